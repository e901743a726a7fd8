"""No row is lost unsaid, and an import's summary counts what queries find."""

import json

import pyarrow as pa
import pytest
from pyarrow import parquet

from gkg_mcp import open_graph
from gkg_mcp.cli.importing.count_summary import count_lines
from gkg_mcp.errors import GraphFileError
from gkg_mcp.importers.files.importer import files_importer
from gkg_mcp.importers.named.run_import import Target, run_import
from gkg_mcp.settings import Settings

FILES = {
    "sales.csv": "item,price\ntea,3\ntea,3\n,\nitem,price\nbun,2\nTotal,8\n",
    "orders_2023.csv": "id,total\n1,10\n2,20\n",
    "orders_2024.csv": "id,total\n1,10\n2,40\n",
    "tickets.csv": "id,seat\n" + "".join(f"{n},s\n" for n in [*range(1, 21), 20, ""]),
    "pings.json": json.dumps([{"host": "a"}] * 3),
    "users.csv": "id,name,team_id\n1,Ada,1\n2,Bo,2\n3,Cy,9\n4,Di,\n",
    "teams.csv": "id,name\n1,Red\n2,Blue\n",
    "user_teams.csv": "user_id,team_id\n1,1\n1,1\n2,2\n3,2\n3,7\n",
}
WRITTEN = """
graph_schema:
  nodes:
    - {label: P, source: p.csv, node_id: id, filter: age < 90, property_mappings: {age: age}}
  edges:
    - {type: OLDER, source: k.csv, from_node: P, to_node: P, from_id: a, to_id: b, edge_id: n,
       constraints: from.age > to.age}
"""


def imported_from(folder, files, path=""):
    for name, text in files.items():
        (folder / name).write_text(text)
    settings = Settings(home=folder.with_name(f"{folder.name}-home"))
    importer = files_importer([str(folder / path)], {})
    imported = run_import(importer, Target(name="g"), settings, lambda _: None)
    return imported, open_graph("g", settings=settings)


def rows(graph, query):
    return [tuple(row.values()) for row in graph.query(query).response.rows]


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shop")
    for day, levels in {"2024-01-31": [5, 5], "2024-02-01": [5, 7, 7]}.items():
        parquet.write_table(pa.table({"level": levels}), folder / f"tides-{day}.parquet")
    exported = pa.table({"_file": ["x", "x"], "_row_number": [1, 1]})
    parquet.write_table(exported, folder / "exports.parquet")
    imported, graph = imported_from(folder, FILES)
    with graph:
        yield imported, graph


def test_a_table_with_no_key_keeps_its_equal_rows(shop):
    assert rows(shop[1], "MATCH (s:Sale) RETURN count(*), sum(s.price)") == [(3, 8)]
    assert rows(shop[1], "MATCH (p:Ping) RETURN p.id ORDER BY p.id") == [(1,), (2,), (3,)]


def test_a_key_that_nothing_refers_to_gives_way_if_it_would_lose_rows(shop):
    query = "MATCH (t:Ticket) RETURN count(*), count(t.ticket_id), max(t.ticket_id)"
    assert rows(shop[1], query) == [(22, 21, 20)]


def test_yearly_files_keep_the_ids_that_they_share_and_each_node_names_its_file(shop):
    query = "MATCH (o:Order) RETURN o.source_file, o.source_year, o.order_id, o.total ORDER BY o.id"
    assert rows(shop[1], query) == [
        ("orders_2023.csv", 2023, 1, 10),
        ("orders_2023.csv", 2023, 2, 20),
        ("orders_2024.csv", 2024, 1, 10),
        ("orders_2024.csv", 2024, 2, 40),
    ]


def test_the_rows_of_parquet_files_are_numbered_through_the_series(shop):
    query = "MATCH (t:Tide) RETURN t.id, t.level, t.source_date.month ORDER BY t.id"
    assert rows(shop[1], query) == [(1, 5, 1), (2, 5, 1), (3, 5, 2), (4, 7, 2), (5, 7, 2)]
    assert rows(shop[1], "MATCH (e:Export) RETURN count(*)") == [(2,)]


def test_the_summary_counts_what_queries_find(shop):
    counts, graph = shop[0].counts, shop[1]
    assert counts.nodes == dict(rows(graph, "MATCH (n) RETURN labels(n)[0], count(*)"))
    found = rows(graph, "MATCH ()-[r]->() RETURN type(r), count(*)")
    assert counts.relationships == dict(found)
    assert counts.relationships.total() == 2 + 4


def test_the_summary_says_which_rows_and_references_are_not_in_the_graph(shop):
    said = "\n".join(count_lines(shop[0]))
    assert "sales: 1 blank, 1 repeating the header, 1 holding totals" in said
    assert "user_teams: 1 with an end of " in said
    assert shop[0].counts.left_out.total() == 4
    assert shop[0].counts.dangling.total() == 1


def test_each_row_under_a_written_graph_file_is_accounted_for(tmp_path):
    files = {
        "graph.yaml": WRITTEN,
        "p.csv": "id,age\n1,50\n2,30\n2,60\n,20\n3,99\n",
        "k.csv": "a,b,n\n1,2,1\n1,2,1\n1,2,2\n2,1,3\n1,,4\n1,3,5\n",
    }
    imported, graph = imported_from(tmp_path, files, "graph.yaml")
    with graph:
        assert rows(graph, "MATCH ()-[r:OLDER]->() RETURN count(*)") == [(2,)]
    assert list(count_lines(imported)) == [
        "Nodes (2): P 2",
        "Relationships (2):",
        "  OLDER 2 (P → P)",
        "Rows that are no node or relationship of their own (7):",
        "  p: 1 with no key, 1 merged into another P with the same key, "
        "1 matched by no entry of the graph file",
        "  k: 1 with a null at an end of OLDER, 1 with an end of OLDER that is no node, "
        "1 merged into another OLDER with the same id, 1 against the constraints of OLDER",
    ]


def test_an_added_column_may_not_hide_one_of_the_source(tmp_path):
    node = "{label: P, source: p.csv, source_options: {row_number_column: id}, node_id: id}"
    files = {"graph.yaml": f"graph_schema: {{nodes: [{node}]}}", "p.csv": "id\n1\n"}
    with pytest.raises(GraphFileError, match="has a column 'id' already"):
        imported_from(tmp_path, files, "graph.yaml")
