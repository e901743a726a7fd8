"""A graph with the names of the protocol's examples. Its keys differ, so a key names a node."""

import json

import pytest

from gkg_mcp import open_graph

TABLES = {
    "people": """id,age,status,active,customer_id,type,seen,born,motto
Alice,34,active,true,C123,admin,2024-01-01T03:30:00Z,1960-03-31,Apple pie
Bob,17,active,true,C2,guest,2024-02-29T14:30:00Z,1900-01-01,"apple
tart"
Cy,45,purchased,true,C3,guest,2023-12-31T23:59:59Z,2000-07-01,a.b
Di,18,vip,true,C4,guest,1969-12-31T14:30:00Z,1999-04-30,BANANA
Ed,,gone,false,C5,guest,,,
""",
    "servers": """id,ip,critical
1,192.168.1.100,false
2,10.0.0.2,false
3,10.0.0.3,true
4,10.0.0.4,true
5,10.0.0.5,false
""",
    "friends": "a,b,weight\nAlice,Bob,0.9\nAlice,Cy,0.8\nCy,Alice,0.1\nDi,Di,0.2\nBob,Nobody,1.0\n",
    "transactions": "a,b\nAlice,Bob\nBob,Cy\nCy,Di\nDi,Ed\nEd,Alice\n",
    "purchases": """a,b,timestamp
Alice,1,2024-01-01T00:00:00Z
Alice,2,2024-03-01T00:00:00Z
Bob,3,2024-03-01T00:00:00Z
""",
    "links": "a,b,port\n1,2,22\n1,2,80\n2,3,3389\n2,5,22\n1,4,443\n",
}
NODES = {"Person": "people", "Server": "servers"}
EDGES = {
    "friend": ("friends", "Person", "Person"),
    "transaction": ("transactions", "Person", "Person"),
    "purchase": ("purchases", "Person", "Server"),
    "link": ("links", "Server", "Server"),
}


def mapped(table, skipped):
    columns = TABLES[table].partition("\n")[0].split(",")[skipped:]
    return {"table": table, "source": f"{table}.csv", "property_mappings": {c: c for c in columns}}


@pytest.fixture(scope="session")
def network(tmp_path_factory):
    folder = tmp_path_factory.mktemp("network")
    for table, rows in TABLES.items():
        (folder / f"{table}.csv").write_text(rows)
    nodes = [{"label": name, "node_id": "id", **mapped(table, 1)} for name, table in NODES.items()]
    edges = [
        {"type": name, "from_node": one, "to_node": other, "from_id": "a", "to_id": "b"}
        | mapped(table, 2)
        for name, (table, one, other) in EDGES.items()
    ]
    document = {"name": "fraud-network-2024", "graph_schema": {"nodes": nodes, "edges": edges}}
    (folder / "graph.yaml").write_text(json.dumps(document))
    with open_graph(folder / "graph.yaml") as graph:
        yield graph


@pytest.fixture(scope="session")
def found(network):
    """A message's nodes and edges, as sorted words: `Alice Bob`, `Alice>Bob`."""

    def words(message):
        response = network.query(message).response
        nodes = sorted(str(node.id) for node in response.nodes)
        edges = sorted(f"{edge.source.id}>{edge.target.id}" for edge in response.edges)
        return " ".join(nodes), " ".join(edges)

    return words


@pytest.fixture(scope="session")
def added(network):
    """The values of one property, by node in the order of the rows, or by edge."""

    def values(message, name):
        response = network.query(message).response
        held = [(node.id, node.properties) for node in response.nodes]
        held += [(f"{one.source.id}>{one.target.id}", one.properties) for one in response.edges]
        return {owner: values[name] for owner, values in held if name in values}

    return values
