"""Two relationships that are stored in one row."""

from gkg_mcp import open_graph

GRAPH_FILE = """
graph_schema:
  nodes:
    - {label: Client, table: log, source: log.csv, node_id: ip, from_node_properties: {ip: client}}
    - {label: Domain, table: log, node_id: name, to_node_properties: {name: domain},
       from_node_properties: {name: domain}}
    - {label: Host, table: log, node_id: ip, to_node_properties: {ip: answer}}
  edges:
    - {type: ASKED, table: log, from_node: Client, to_node: Domain, from_id: client, to_id: domain,
       edge_id: request}
    - {type: GAVE, table: log, from_node: Domain, to_node: Host, from_id: domain, to_id: answer}
"""


def test_an_edge_with_an_id_is_coupled_with_one_that_has_none(tmp_path):
    rows = "request,client,domain,answer\n1,ada,a.org,x\n1,ada,a.org,y\n2,bo,a.org,x\n"
    (tmp_path / "log.csv").write_text(rows)
    (tmp_path / "graph.yaml").write_text(GRAPH_FILE)
    query = "MATCH (c)-[:ASKED]->()-[:GAVE]->(h) RETURN c.ip, h.ip ORDER BY c.ip, h.ip"
    with open_graph(tmp_path / "graph.yaml") as graph:
        found = [tuple(row.values()) for row in graph.query(query).response.rows]
    assert found == [("ada", "x"), ("ada", "y"), ("bo", "x")]
