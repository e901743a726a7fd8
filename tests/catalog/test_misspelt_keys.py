"""A misspelt or misplaced key never shows what it was to hide, and the file still opens."""

import pytest

from gkg_mcp import open_graph
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.loading.check import check_file, check_tables
from gkg_mcp.locations import find
from gkg_mcp.settings import load_settings

HIDE = "\"state != 'draft'\""
SECURITY = "security: {jwt: {issuer: a, audience: b, secret_env: C}}"
OTHER = "{label: U, table: u, node_id: id, property_mappings: {n: n}}"


def written(node="", top="", schema="", mappings="", more=""):
    return f"""{top}
graph_schema:
  {schema}
  nodes:
    - {{label: T, table: t, node_id: id, property_mappings: {{state: state, {mappings}}}, {node}}}
    {more and "- " + more}
"""


@pytest.fixture
def catalog_of(read, table, database):
    rows = "(1, 'open', 'T'), (2, 'draft', 'T'), (3, 'done', 'X')"
    table("t", "id UInt8, state String, kind String", rows)
    table("u", "id UInt8, n UInt8", "(1, 1)")
    return lambda text: load_catalog(read(text), embedded_engine(), database=database)


def ids(catalog, database):
    (rows,) = catalog.nodes["T"].parts
    sql = f"SELECT id FROM {database}.t WHERE {rows.rows.condition or 1} ORDER BY id"
    return [row[0] for row in embedded_engine().select(Statement(sql))]


@pytest.mark.parametrize(
    ("parts", "shown"),
    [
        *(
            ({"node": f"{key}: {HIDE}"}, [1, 3])
            for key in ("filters", "Filter", "fitler", "filtr", "row-filter", "where")
        ),
        ({"node": f"filters: [{HIDE}, id = 2 OR id = 3]"}, [3]),
        ({"node": f"filter: id = 1 OR id = 2, filters: {HIDE}"}, [1]),
        ({"node": "filters: {state: [open, draft], id: 1}"}, [1]),
        ({"node": "filters: {state: {op: ne}}"}, []),
        ({"node": 'filters: "state != \'draft"'}, []),
        ({"node": f"style: {{filter: {HIDE}}}"}, [1, 3]),
        ({"node": f"options: {{rows: {{filters: {HIDE}}}}}"}, [1, 3]),
        ({"node": f"property_info: {{state: {{filter: {HIDE}}}}}"}, [1, 3]),
        ({"mappings": f"filter: {HIDE}"}, [1, 3]),
        ({"top": f"filter: {HIDE}"}, [1, 3]),
        ({"top": f"filters: {HIDE}", "more": OTHER}, [1, 3]),
        ({"schema": "filter: kind = 'X'"}, [3]),
        ({"node": "label_colum: kind"}, [1, 2]),
        ({"node": "labelValue: X, labelColumn: kind"}, [3]),
        ({"top": SECURITY, "node": "access: {public: true}, path_colum: kind"}, []),
    ],
    ids=str,
)
def test_a_near_miss_hides_its_rows_with_a_warning(catalog_of, read, database, parts, shown):
    catalog, file = catalog_of(written(**parts)), read(written(**parts))
    assert ids(catalog, database) == shown
    assert file.near_misses
    assert not any(
        "is ignored" in one.message for one in file.warnings if "options" not in str(one)
    )
    assert set(file.near_misses) <= set(catalog.warnings)


@pytest.mark.parametrize(
    "parts",
    [
        {"node": f"x-filter: {HIDE}"},
        {"node": "filter_note: all of them, file: t.csv, label_colour: red, filtered: false"},
        {"mappings": "filter: kind"},
        {"node": "ui: {filters: [state, kind]}", "top": "notes: {where: Europe}"},
        {"top": "shared: {filters: {some: &f id > 0}}", "node": "filter: *f"},
        {"top": "shared: &s {filter: id > 0}", "node": "<<: *s"},
        {"top": "filter: &f id > 0", "node": "filter: *f"},
    ],
    ids=str,
)
def test_other_keys_are_left_alone(catalog_of, read, database, parts):
    assert ids(catalog_of(written(**parts)), database) == [1, 2, 3]
    assert read(written(**parts)).near_misses == ()


@pytest.mark.parametrize("key", ["exclude_column", "excluded_columns", "excludeColumns", "exclude"])
def test_a_near_miss_of_exclude_columns_leaves_the_column_out(catalog_of, key):
    catalog = catalog_of(written(f"auto_discover_columns: true, {key}: [kind]"))
    assert set(catalog.ontology.entities["T"].properties) - {"id"} == {"state"}


def test_admin_only_holds_when_it_and_its_map_are_both_misspelt(catalog_of):
    node = "access: {public: true}, propery_info: {state: {adminOnly: true}}"
    catalog = catalog_of(written(node, SECURITY))
    assert "state" in catalog.ontology.entities["T"].properties
    assert "state" not in catalog.restricted.ontology.entities["T"].properties


def test_an_edge_is_filtered_and_constrained_too(read):
    edge = "type: E, table: t, from_node: T, to_node: T, from_id: id, to_id: id"
    slips = "filters: id > 1, constraint: from.id < to.id, type_colum: kind"
    (entry,) = read(f"{written()}  edges: [{{{edge}, {slips}}}]").graph_schema.edges
    assert (entry.filter, entry.constraints, entry.type_column) == (
        "id > 1",
        "from.id < to.id",
        "kind",
    )


def test_a_filter_that_fits_no_entry_says_that_it_hides_nothing(read):
    (found,) = read(written(top="filter: colour = 1", more=OTHER)).near_misses
    assert "`filter` is out of place, and hides nothing" in found.message


@pytest.mark.parametrize("slip", ["filters: colour = 1", "label_colum: colour"])
def test_a_near_miss_that_does_not_fit_the_table_opens_with_no_rows(tmp_path, slip):
    (tmp_path / "t.csv").write_text("id,state\n1,open\n2,draft\n")
    (file := tmp_path / "graph.yaml").write_text(written(f"source: t.csv, {slip}"))
    with open_graph(file) as graph:
        text = graph.query({"nodes": [{"id": "t", "entity": "T", "columns": "*"}]}).text
        assert any("shows no rows" in str(one) and "colour" in str(one) for one in graph.warnings)
    assert ("open" in text, "draft" in text) == (False, False)


def test_the_graph_answers_without_the_rows_and_check_fails(tmp_path):
    (tmp_path / "t.csv").write_text("id,state\n1,open\n2,draft\n")
    (file := tmp_path / "graph.yaml").write_text(written(f"source: t.csv, filters: {HIDE}"))
    with open_graph(file) as graph:
        text = graph.query({"nodes": [{"id": "t", "entity": "T", "columns": "*"}]}).text
    assert ("open" in text, "draft" in text) == (True, False)
    settings = load_settings()
    place = find(file, settings)
    for verdict in check_file(place, settings), check_tables(place, settings, print):
        (error,) = verdict.errors
        assert "`filters` is not a key here, and is read as `filter`" in error.message
        assert (verdict.warnings, verdict.ontology) == ((), None)
