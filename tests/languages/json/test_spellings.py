import copy
import json
import re

import pytest

from gkg_mcp.graph import find
from gkg_mcp.languages.dispatch import read_query
from gkg_mcp.loading.hot_reload import LiveGraph
from gkg_mcp.settings import load_settings
from tests.languages.json.forge import link, node, query, read

TAUGHT = query(
    "u",
    node("c", filters={"cost": {"gte": 1}}),
    link("u", "AUTHORED", "c", hops=[1, 2]),
    query_type="aggregation",
    group_by=["u", "c.state"],
    aggregations=[{"sum": "c.cost", "as": "n"}],
    order_by="n",
    limit=5,
)
LONG = {"function": "SUM", "target": "c", "property": "cost", "alias": "n"}

SPELLINGS = [
    json.dumps(TAUGHT),
    json.dumps(TAUGHT).encode(),
    {"query": json.dumps(json.dumps({"query": TAUGHT}))},
    {"query": TAUGHT | {"limit": None}, "limit": 5},
    TAUGHT | {"query": None, "query_type": None, "path": None, "having": {}},
    {key: json.dumps(value) if isinstance(value, list) else value for key, value in TAUGHT.items()},
    TAUGHT | {"nodes": ("""{"id": "u", "entity": "USER", "columns": null}""", TAUGHT["nodes"][1])},
    TAUGHT | {"relationships": [{"types": ["authored"], "from": "u", "to": "c", "max_hops": 2}]},
    TAUGHT | {"group_by": ["u"], "aggregations": [LONG | {"group_by": ["u", "c.state"]}]},
    TAUGHT | {"group_by": [{"kind": "node", "node": "u"}, {"node": "c", "property": "state"}]},
    TAUGHT | {"order_by": None, "aggregation_sort": {"agg_index": 0, "direction": "ASC"}},
    TAUGHT | {"order_by": {"column": "n"}},
]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_another_spelling_is_the_same_query_and_is_left_unchanged(spelling):
    before = copy.deepcopy(spelling)
    assert repr(read(spelling)) == repr(read(TAUGHT))
    assert spelling == before


def test_every_catalog_query_reads_as_written(shared):
    catalog = (shared / "reference/pipeline-and-query-catalog.md").read_text()
    section = catalog[catalog.index("## 9. ") : catalog.index("## 10. ")]
    texts = re.findall(r"\*\*Query:\*\*\s*```json(.*?)```", section, re.S)
    ontology = LiveGraph(find("demo", load_settings()), lambda _: None).latest.catalog.ontology
    kinds = [type(read_query(text, ontology)).__name__ for text in texts]
    assert (
        kinds == ["Traversal"] * 7 + ["Aggregation"] * 2 + ["PathSearch"] * 3 + ["Neighborhood"] * 2
    )
