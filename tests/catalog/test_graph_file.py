import pytest

from gkg_mcp.catalog.graph_file.offline_check import check_offline
from gkg_mcp.catalog.graph_file.source_tables import sourced_tables

PLAIN = """\
graph_schema:
  nodes:
    - label: Town
      source: towns.csv
      node_id: id
      description: Zürich
  edges:
    - type: NEAR
      table: towns
      from_node: Town
      to_node: Town
      from_id: id
      to_id: near
"""


def with_line(number, text):
    lines = PLAIN.splitlines()
    lines.insert(number - 1, text)
    return "\n".join(lines)


def test_maps_and_older_names_mean_the_same_as_lists(read):
    older = """
    graph_schema:
      nodes:
        Town: {source: towns.csv, id_column: [id], description: Zürich}
      relationships:
        NEAR: {table: towns, from_node: Town, to_node: Town, from_column: id, to_column: near}
    """
    assert read(older).model_dump() == read(PLAIN).model_dump()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_a_file_saved_on_windows_is_read(read, encoding):
    graph_file = read(PLAIN.replace("\n", "\r\n").encode(encoding))
    assert (graph_file.name, graph_file.entries[0].description) == ("shop", "Zürich")


def test_text_is_never_read_as_something_else(read):
    info = "      property_info: {a: {enum: [NO, 0171, 1.10, null, 2024-01-02]}}"
    values = read(with_line(6, info)).entries[0].property_info["a"].enum
    assert values == ("NO", "0171", "1.10", "null", "2024-01-02")


def test_an_unknown_key_warns_with_its_line_and_the_nearest(read):
    (warning,) = read(with_line(6, "      lable_field: id\n      x-mine: 1")).warnings
    assert warning.at.endswith("shop.yaml:6")
    assert "Did you mean `label_field`?" in warning.message


@pytest.mark.parametrize(
    ("line", "text"),
    [
        (1, "security: {jwt: {issuer: a, audience: b, secret_env: C}, roles: [a]}"),
        (1, "security:"),
        (1, "Security: {roles: [a]}"),
        (1, "securty: {roles: [a]}"),
        (2, "  security: {roles: [a]}"),
        (6, "      access: {}"),
        (6, "      property_info: {a: {adminonly: true}}"),
    ],
)
def test_what_would_be_ignored_unsafely_is_an_error(read, refusal, line, text):
    (found,) = refusal(read, with_line(line, text))
    assert found.startswith(f"{line}: ")


def test_a_feature_that_is_turned_off_is_accepted(read):
    assert read(with_line(9, "      polymorphic: false")).warnings == ()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "1: The file is empty"),
        ("id,name\n1,a", "1: The file is not a graph file"),
        (with_line(4, "\ttable: a"), "4: This is not YAML"),
        (with_line(6, "      node_id: b"), "6: `node_id` is already given on line 5"),
        (with_line(6, "      filter: [a]"), "6: `filter` must be text"),
        (with_line(6, "      use_final: maybe"), "6: `use_final` must be true or false"),
        (with_line(6, "      filter: !a"), "6: YAML reads !a as a tag"),
        (PLAIN + "---\nname: b", "15: A second YAML document"),
        (with_line(14, "\u00a0\u00a0filter: a"), "14: This line is indented with no-break"),
        (
            with_line(6, "      description: Город").encode("cp1251", "replace"),
            "6: This is not UTF-8",
        ),
        ("a: " + "[" * 100 + "]" * 100, "1: This is nested over"),
    ],
    ids=range(11),
)
def test_a_wrong_file_gets_its_line_and_cause(read, refusal, text, said):
    assert refusal(read, text)[0].startswith(said)


@pytest.mark.parametrize(
    ("text", "fix"),
    [(f"```yaml\n{PLAIN}```", "Remove the ```"), (f"name:\u00a0a\n{PLAIN}", "no-break spaces")],
    ids=["fence", "space"],
)
def test_a_slip_of_pasting_is_named(read, refusal, text, fix):
    assert fix in refusal(read, text)[0]


def test_every_fault_of_form_is_told_at_once(read, refusal):
    text = PLAIN.replace("node_id", "nodeid").replace("to_id: near", "to_id: []")
    assert refusal(read, text) == [
        "3: `node_id` is missing.",
        "5: `nodeid` is not a key here, and is ignored. Did you mean `node_id`?",
        "13: `to_id` is empty.",
    ]


def test_the_file_alone_shows_wrong_labels_and_expressions(read):
    text = with_line(6, "      filter: sum(a) > 1").replace("to_node: Town", "to_node: Twon")
    filtered, label = check_offline(read(text))
    assert (filtered.at[-2:], label.at[-3:]) == (":6", ":12")
    assert "Did you mean `Town`?" in label.message


def test_entries_share_a_table_that_is_sorted_for_each_key(read):
    (towns,) = sourced_tables(read(PLAIN))
    assert (towns.name, towns.source, towns.lookups) == ("towns", "towns.csv", (("id",), ("near",)))


def test_one_table_cannot_have_two_sources(read, refusal):
    (found,) = refusal(sourced_tables, read(with_line(9, "      source: roads.csv")))
    assert found.startswith("9: The table `towns` has another `source`")


def test_one_table_cannot_be_read_in_two_ways(read, refusal):
    text = with_line(6, "      source_options: {header_line: 2}")
    text += "\n      source_options: {header_line: 3}"
    (found,) = refusal(sourced_tables, read(text))
    assert found.startswith("15: The table `towns` has other `source_options`")
