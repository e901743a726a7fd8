"""A small graph: 60 towns, with a road from each to every other."""

from itertools import pairwise, permutations

GRAPH_FILE = """\
name: {name}
description: Towns and the roads between them.
graph_schema:
  nodes:
    - label: Town
      table: towns
      source: towns.csv
      node_id: id
      property_mappings: {{name: name}}
  edges:
    - type: ROAD
      table: roads
      source: roads.csv
      from_node: Town
      to_node: Town
      from_id: a
      to_id: b
"""

FIRST = {"nodes": [{"id": "t", "entity": "Town", "node_ids": [1]}]}
COUNT = {"nodes": [{"id": "t", "entity": "Town"}], "aggregations": [{"count": "t", "as": "n"}]}
# Some 10^14 matches, and the cycle keeps them from being counted a level at a time.
ENDLESS = {
    "nodes": [{"id": alias, "entity": "Town"} for alias in "abcdefgh"],
    "relationships": [{"type": "ROAD", "from": a, "to": b} for a, b in pairwise("abcdefgha")],
    "aggregations": [{"count": "*"}],
}


def write_towns(folder, name="towns", size=60):
    folder.mkdir(exist_ok=True)
    ids = range(1, size + 1)
    towns = ["id,name", "1,São Paulo", *(f"{id},Town {id}" for id in ids[1:])]
    roads = ["a,b", *(f"{a},{b}" for a, b in permutations(ids, 2))]
    (folder / "towns.csv").write_text("\n".join(towns), encoding="utf-8")
    (folder / "roads.csv").write_text("\n".join(roads))
    (folder / "graph.yaml").write_text(GRAPH_FILE.format(name=name))
    return folder / "graph.yaml"
