import pytest

from gkg_mcp.assets import Prompts
from gkg_mcp.schema import describe
from tests.pipeline.sketch import edge_lines

NODES = [
    "label: Client, table: log, node_id: k, from_node_properties: {k: client}",
    "label: Domain, table: log, node_id: k, to_node_properties: {k: domain}",
    "label: Host, table: log, node_id: k, to_node_properties: {k: host}",
    "label: Land, table: log, node_id: k, to_node_properties: {k: land}",
]
ASKED = (
    "type: ASKED, table: log, from_node: Client, to_node: Domain, from_id: client, to_id: domain, "
    "edge_id: uid, property_mappings: {ms: ms}"
)
GAVE = "type: GAVE, table: log, from_node: Domain, to_node: Host, from_id: domain, to_id: host"
IN = "type: IN, table: log, from_node: Host, to_node: Land, from_id: host, to_id: land"
CDH = "c:Client d:Domain h:Host"
ONE_ROW = {"ada x h1", "bob x h2", "bob y h1"}


@pytest.fixture
def logged(table, load):
    table(
        "log",
        "uid Int64, client String, domain String, host Nullable(String), land Nullable(String), "
        "ms Int64",
        "(1, 'ada', 'x', 'h1', 'no', 10), (2, 'ada', 'x', 'h1', 'no', 20), "
        "(3, 'bob', 'x', 'h2', 'se', 40), (4, 'bob', 'y', 'h1', 'dk', 80), "
        "(5, 'cy', 'x', NULL, NULL, 160), (6, 'ada', 'x', NULL, NULL, 320)",
    )
    return lambda edges=(ASKED, GAVE, IN), nodes=NODES: load(nodes, edges, snapshot=False)


def test_a_pattern_reads_one_row_however_it_is_written(logged, matches):
    catalog, back, both = logged(), {"direction": "incoming"}, {"direction": "both"}
    assert matches(catalog, CDH, "c ASKED d", "d GAVE h") == ONE_ROW
    assert matches(catalog, CDH, ("h GAVE d", back), ("d ASKED c", back)) == ONE_ROW
    assert matches(catalog, CDH, ("d * c", both), ("d * h", both)) == ONE_ROW
    assert matches(catalog, CDH, "c * d", ("d GAVE h", {"hops": [1, 1]})) == ONE_ROW


def test_three_coupled_edges_read_one_row(logged, matches):
    found = matches(logged(), f"{CDH} l:Land", "h IN l", "c ASKED d", "d GAVE h")
    assert found == {"ada x h1 no", "bob x h2 se", "bob y h1 dk"}


def test_an_edge_filter_chooses_the_row_of_the_other_edge(logged, matches):
    slow = ("c ASKED d", {"filters": {"ms": {"gte": 40}}})
    assert matches(logged(), CDH, slow, "d GAVE h") == {"bob x h2", "bob y h1"}


def test_optional_and_absent_look_only_in_the_rows_of_the_match(logged, matches):
    catalog = logged()
    optional, absent = {"match": "optional"}, {"match": "absent"}
    assert matches(catalog, CDH, "c ASKED d", ("d GAVE h", optional)) == ONE_ROW | {"cy x -"}
    assert matches(catalog, CDH, "c ASKED d", ("d GAVE h", absent), show="cd") == {"cy x"}
    # Named, each lookup is an edge of its own, and one of Ada's had no answer.
    named = ("c ASKED d", {"id": "e"})
    assert matches(catalog, CDH, named, ("d GAVE h", absent), show="cd") == {"cy x", "ada x"}
    chain = "c ASKED d", ("d GAVE h", optional), ("h IN l", optional)
    found = matches(catalog, f"{CDH} l:Land", *chain)
    assert found == {"ada x h1 no", "bob x h2 se", "bob y h1 dk", "cy x - -"}


def test_optional_relationships_side_by_side_are_matched_apart(logged, matches):
    optional = {"match": "optional"}
    links = ("c ASKED d", optional), ("d GAVE h", optional)
    assert "x ada h2" in matches(logged(), "d:Domain c:Client h:Host", *links)


def test_a_sum_takes_the_edges_whose_row_matches(logged, answer):
    query = {
        "nodes": [{"id": name[0].lower(), "entity": name} for name in ("Client", "Domain", "Host")],
        "relationships": [
            {"id": "e", "type": "ASKED", "from": "c", "to": "d"},
            {"type": "GAVE", "from": "d", "to": "h"},
        ],
        "group_by": ["h.k"],
        "aggregations": [{"sum": "e.ms"}, {"count": "e"}, {"count": "*"}],
    }
    rows = answer(logged(), query).rows
    assert [tuple(row.values()) for row in rows] == [("h1", 110, 3, 3), ("h2", 40, 1, 1)]


def test_an_edge_meets_itself_across_rows(logged, matches):
    found = matches(logged(), "a:Host d:Domain b:Host", "d GAVE a", "d GAVE b")
    assert found == {"h1 x h1", "h1 x h2", "h2 x h1", "h2 x h2", "h1 y h1"}


def test_hops_and_paths_go_edge_by_edge(logged, matches, answer):
    catalog = logged()
    found = matches(catalog, "c:Client h:Host", ("c * h", {"hops": [2, 2]}))
    assert found == {f"{client} {host}" for client in ("ada", "bob", "cy") for host in ("h1", "h2")}
    nodes = [
        {"id": "c", "entity": "Client", "node_ids": ["ada"]},
        {"id": "h", "entity": "Host", "node_ids": ["h2"]},
    ]
    path = answer(catalog, {"nodes": nodes, "path": {"type": "shortest", "from": "c", "to": "h"}})
    assert edge_lines(path) == {
        "Client:ada ASKED Domain:x step=0.0",
        "Domain:x GAVE Host:h2 step=0.1",
    }
    around = answer(catalog, {"nodes": nodes[1:], "neighbors": {}})
    assert edge_lines(around) == {"Domain:x GAVE Host:h2", "Host:h2 IN Land:se"}


def test_only_the_table_that_is_shared_is_coupled(logged, table, matches):
    table("fixed", "domain String, host String", "('y', 'h2')")
    catalog = logged([ASKED, GAVE, GAVE.replace("log", "fixed")])
    assert matches(catalog, CDH, "c ASKED d", "d GAVE h") == ONE_ROW | {"bob y h2"}


def test_coupling_can_be_turned_off(logged, matches):
    catalog = logged([ASKED, f"{GAVE}, coupled: false"])
    across = {"ada x h2", "bob x h1", "cy x h1", "cy x h2"}
    assert matches(catalog, CDH, "c ASKED d", "d GAVE h") == ONE_ROW | across
    assert "coupled" not in describe(catalog.ontology, Prompts())


def test_the_schema_says_what_is_coupled(logged):
    text = describe(logged().ontology, Prompts())
    assert "(:Domain)-[:GAVE]->(:Host) coupled=ASKED|IN\n" in text
    assert "\ncoupled:" in text
