"""A float that a response prints, given back as a filter's value, finds its row."""

import json
import random
import re

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import yaml

from gkg_mcp import encode, open_graph

_DICE = random.Random(1)
NUMBERS = [0.1, 0.1 + 0.2, 1e23, 2.0**53 + 2, 1e-7, -97.6698989868164, 1 / 3]
NUMBERS += [_DICE.uniform(-1, 1) * 10.0 ** _DICE.randint(-30, 30) for _ in range(8)]
EXTREMES = [5e-324, 2.2250738585072014e-308, 1.7976931348623157e308]


@pytest.fixture(scope="module", params=["csv", "float64", "float32"])
def stored(request, tmp_path_factory):
    folder, kind = tmp_path_factory.mktemp("floats"), request.param
    numbers = NUMBERS if kind == "float32" else NUMBERS + EXTREMES
    if kind == "csv":
        (folder / "t").write_text("id,x\n" + "".join(f"{n},{x!r}\n" for n, x in enumerate(numbers)))
    else:
        pq.write_table(
            pa.table({"id": range(len(numbers)), "x": pa.array(numbers, kind)}), folder / "t"
        )
    node = {"label": "T", "table": "t", "source": "t", "node_id": "id"}
    node["property_mappings"] = {"x": "x"}
    path = folder / "graph.yaml"
    path.write_text(yaml.safe_dump({"name": "floats", "graph_schema": {"nodes": [node]}}))
    with open_graph(path) as graph:
        yield graph, kind, numbers


def printed(graph, filters="{}"):
    query = f'{{"node": {{"id": "t", "entity": "T", "filters": {filters}}}}}'
    return dict(re.findall(r"^(\d+) x=(\S+)$", encode(graph.query(query).response), re.M))


def test_a_printed_float_finds_its_row(stored):
    graph, kind, numbers = stored
    rows = printed(graph)
    assert len(rows) == len(numbers)
    if kind != "float32":
        assert [json.loads(text) for text in rows.values()] == numbers
    assert printed(graph, f'{{"x": [{",".join(rows.values())}]}}') == rows
    for key, text in rows.items():
        assert printed(graph, f'{{"x": {text}}}') == {key: text}
        assert printed(graph, f'{{"x": {{"gte": {text}, "lte": {text}}}}}') == {key: text}
