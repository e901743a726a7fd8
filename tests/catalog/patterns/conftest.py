import pytest

from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.pipeline.stages import Pipeline
from tests.pipeline.sketch import ask


@pytest.fixture(params=[True, False], ids=["snapshot", "server"])
def snapshot(request):
    return request.param


@pytest.fixture
def answer():
    def answer(catalog, query):
        return ask(Pipeline(catalog, embedded_engine()), query).response

    return answer


@pytest.fixture
def matches(answer):
    """The matches of a pattern, each as its nodes' keys, with `-` for a node that it lacks.

    A relationship is `alias TYPE alias`, or a pair of that and its further keys.
    """

    def matches(catalog, nodes, *relationships, show=None):
        links = []
        for written in relationships:
            text, more = (written, {}) if isinstance(written, str) else written
            links.append(dict(zip(("from", "type", "to"), text.split(), strict=True)) | more)
        aliases = dict(node.split(":") for node in nodes.split())
        shown = list(show or aliases)
        query = {
            "nodes": [{"id": alias, "entity": entity} for alias, entity in aliases.items()],
            "relationships": links,
            "group_by": shown,
            "aggregations": [{"count": "*"}],
        }
        rows = answer(catalog, query).rows
        return {" ".join(str(row[one].id) if row[one] else "-" for one in shown) for row in rows}

    return matches
