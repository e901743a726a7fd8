import json
from contextlib import ExitStack

import pytest

from gkg_mcp import open_graph


@pytest.fixture
def load(tmp_path_factory):
    """Opens a draft's text as a graph, in a folder of its own."""
    with ExitStack() as stack:

        def load(text, **more):
            path = tmp_path_factory.mktemp("draft") / "graph.yaml"
            path.write_text(text, encoding="utf-8")
            return stack.enter_context(open_graph(path, **more))

        yield load


@pytest.fixture
def count():
    """The nodes of an entity, or its edges of a type to another entity."""

    def count(graph, entity, relationship=None, other=None):
        query = {"nodes": [{"id": "a", "entity": entity}], "limit": 1000}
        if relationship:
            query["nodes"].append({"id": "b", "entity": other})
            query["relationships"] = [{"type": relationship, "from": "a", "to": "b"}]
        answer = json.loads(graph.query(query, format="raw").text)
        return len(answer["edges" if relationship else "nodes"])

    return count
