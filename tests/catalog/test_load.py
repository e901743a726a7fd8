import json
from datetime import date
from decimal import Decimal

import pytest

from gkg_mcp.catalog.tables.introspection import select
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement

USER = "label: User, table: users, node_id: id"
POST = "label: Post, table: posts, node_id: id"
WROTE = "type: WROTE, table: posts, from_node: User, to_node: Post, from_id: author, to_id: id"
KINDS = [
    f"label: {label}, table: things, node_id: id, label_column: kind" for label in ("User", "Post")
]


def values(rows, *sqls):
    found = embedded_engine().select(Statement(select(", ".join(sqls), rows)))
    return sorted(map(tuple, found), key=repr)


def edge_of(catalog):
    ((edge,),) = catalog.edges.values()
    return edge


def pairs(edge):
    return values(edge.rows, *edge.source.key, *edge.target.key)


def facts(end):
    return {name for name in ("on_node_row", "always_exists") if getattr(end, name)}


@pytest.fixture
def users(table):
    table("users", "id Int64, `full name` String, age Int8", "(1, 'Ada', 36), (2, 'Bob', 9)")


@pytest.mark.parametrize(
    ("authors", "narrowing", "snapshot", "exists"),
    [
        ("(7, 1), (8, NULL)", "", True, True),
        ("(7, 1), (8, NULL)", "", False, False),
        ("(7, 1), (8, 3)", "", True, False),
        ("(7, 1), (8, 2)", ", filter: age > 18", True, False),
        ("(7, 1), (8, 1)", ", filter: age > 18", True, True),
        ("(7, 1), (8, 2)", ", filter: age < toYear(now())", True, False),
    ],
)
def test_a_key_always_exists_only_when_that_is_certain(
    users, table, load, authors, narrowing, snapshot, exists
):
    table("posts", "id Int64, author Nullable(Int64)", authors)
    edge = edge_of(load([USER + narrowing, POST], [WROTE], snapshot=snapshot))
    assert facts(edge.source) == ({"always_exists"} if exists else set())
    assert facts(edge.target) == {"on_node_row", "always_exists"}


def test_a_repeated_key_merges_its_rows_and_warns(users, table, load):
    table("posts", "id Int64, author Int64", "(7, 1), (7, 2)")
    catalog = load([USER, POST], [WROTE])
    assert (catalog.nodes["User"].merged, catalog.nodes["Post"].merged) == (False, True)
    assert facts(edge_of(catalog).target) == {"always_exists"}
    assert ["2 rows hold 1 keys" in one.message for one in catalog.warnings] == [True]


def test_a_key_that_changes_with_time_is_never_taken_as_unique(users, load):
    catalog = load(["label: User, table: users, node_id: id + toYear(today())"])
    assert catalog.nodes["User"].merged


def test_a_foreign_key_counts_only_in_a_row_of_its_own_kind(table, load):
    rows = "('User', 1, 2), ('User', 2, 2), ('Post', 1, 1)"
    table("things", "kind String, id Int64, author Int64", rows)
    catalog = load(KINDS, [WROTE.replace("posts", "things")])
    assert not any(node.merged for node in catalog.nodes.values())
    assert pairs(edge_of(catalog)) == [(1, 1)]


def test_one_row_is_never_the_own_row_of_two_kinds(table, load):
    table("things", "kind String, id Int64", "('User', 1), ('Post', 1), ('User', 2)")
    edge = edge_of(load(KINDS, [WROTE.replace("posts", "things").replace("author", "id")]))
    assert (facts(edge.source), facts(edge.target)) == ({"always_exists"}, set())
    assert (1, 1) in pairs(edge)


@pytest.mark.parametrize(
    ("column", "same", "other"),
    [("UInt64", "1", str(2**64 - 1)), ("String", "'1'", "'01'"), ("Float64", "1", "1.5")],
)
def test_a_key_of_another_type_matches_only_the_very_same_value(
    users, table, load, column, same, other
):
    table("posts", f"id Int64, author {column}", f"(7, {same}), (8, {other})")
    assert pairs(edge_of(load([USER, POST], [WROTE]))) == [(1, 7), (None, 8)]


def test_a_filter_with_or_stays_within_its_label(table, load):
    table("things", "kind String, id Int64", "('User', 1), ('Post', 2), ('User', 3)")
    (part,) = load([KINDS[0] + ", filter: id = 1 OR id = 2 -- few"]).nodes["User"].parts
    assert values(part.rows, *part.key) == [(1,)]


def test_a_property_is_a_column_or_an_expression_with_its_metadata(users, load):
    catalog = load(
        [
            USER + ", property_mappings: {months: age * 12, name: full name}, domain: core, "
            "property_info: {months: {description: Age, examples: [12]}, name: {enum: [Ada, Bob]}}"
        ]
    )
    user, (part,) = catalog.ontology.entities["User"], catalog.nodes["User"].parts
    months = user.properties["months"]
    assert values(part.rows, *part.properties.values()) == [(108, "Bob"), (432, "Ada")]
    assert (months.type.kind, months.description, months.examples) == ("integer", "Age", (12,))
    assert (user.domain, user.properties["name"].enum) == ("core", ("Ada", "Bob"))
    assert (user.label_field, user.default_columns) == ("name", ("name", "months"))


def test_eight_columns_are_shown_with_long_text_and_foreign_keys_last(users, table, load):
    table("posts", "id Int64, author Int64, a String", f"(7, 1, '{'x' * 200}')")
    short = ", ".join(f"p{number}: id + {number}" for number in range(7))
    mappings = f", property_mappings: {{long: a, by: author, {short}, title: a}}"
    post = load([USER, POST + mappings], [WROTE]).ontology.entities["Post"]
    assert post.default_columns == ("title", *(f"p{number}" for number in range(7)))


@pytest.mark.parametrize(
    ("declared", "text", "value"),
    [
        ("Integer", "0171", 171),
        ("decimal", "0.123456789012", Decimal("0.123456789012")),
        ("date", "1960-02-03", date(1960, 2, 3)),
        ("boolean", "true", True),
        ("UInt8", "255", 255),
    ],
)
def test_a_declared_type_converts_the_value(table, load, declared, text, value):
    table("users", "id Int64, a String", f"(1, '{text}')")
    node = f"{USER}, property_mappings: {{a: a}}, property_types: {{a: {declared}}}"
    (part,) = load([node]).nodes["User"].parts
    assert values(part.rows, part.properties["a"]) == [(value,)]


@pytest.mark.parametrize(
    ("declared", "text"),
    [
        ("integer", "1.5"),
        ("UInt8", "300"),
        ("date", "01/02/2024"),
        ("date", "2024-02-31"),
        ("integer", "9223372036854775808"),
    ],
)
def test_a_value_that_does_not_fit_its_type_is_named(table, load, refusal, declared, text):
    table("users", "id Int64, a String", f"(1, '{text}')")
    node = f"{USER}, property_mappings: {{a: a}}, property_types: {{a: {declared}}}"
    (found,) = refusal(load, [node])
    assert found.startswith(f"3: The value '{text}' cannot be read as {declared}")


@pytest.mark.parametrize(
    "text",
    [
        "age) OR (1",
        "age, id",
        "age AS id",
        "arrayJoin([1])",
        "max(age)",
        "1; SELECT 2",
        "nope(id)",
        "intDiv(1, age - 9)",
        "{a:Int8}",
        "*",
    ],
)
def test_a_mapping_must_give_one_value_for_each_row(users, load, refusal, text):
    (found,) = refusal(load, [f'{USER}, property_mappings: {{a: "{text}"}}'])
    assert found.startswith("3: ")
    assert text in found


def test_every_problem_is_told_at_once_with_its_line(users, load, refusal):
    nodes = [USER + ", property_mappings: {a: agee}, filter: full name, doman: x", POST]
    edge = "type: KNOWS, table: users, from_node: User, to_node: Usr, from_id: id, to_id: friend"
    found = refusal(load, nodes, [edge])
    wanted = [(3, "`age`?"), (3, "true or false"), (3, "`domain`?"), (4, "`posts`")]
    wanted += [(6, "`User`?"), (6, "no column `friend`")]
    assert len(found) == len(wanted)
    for line, words in wanted:
        assert any(one.startswith(f"{line}: ") and words in one for one in found), words


def test_the_tables_of_one_variant_share_a_type_for_each_property(users, table, load):
    table("a", "x Int64, y Int64, w Int8", "(1, 2, 3)")
    table("b", "x Int64, y Int64, w Float64", "(2, 1, 0.5)")
    edge = (
        "type: K, from_node: User, to_node: User, from_id: x, to_id: y, property_mappings: {w: w}"
    )
    catalog = load([USER], [f"{edge}, table: {name}" for name in "ab"])
    weights = [values(one.rows, one.properties["w"]) for one in catalog.edges["K", "User", "User"]]
    assert (repr(weights), len(catalog.ontology.variants)) == ("[[(3.0,)], [(0.5,)]]", 1)


def test_stored_facts_load_a_snapshot_with_no_engine(users, table, load):
    table("posts", "id Int64, author Int64", "(7, 1), (7, 3)")
    kept = {}
    first = load([USER, POST], [WROTE], facts=kept)
    again = load([USER, POST], [WROTE], facts=json.loads(json.dumps(kept)), engine=object())
    assert (again.nodes, again.edges) == (first.nodes, first.edges)
