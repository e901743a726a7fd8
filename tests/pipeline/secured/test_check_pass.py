"""A scan that loses its guard stops the query before it reaches the engine."""

import sys
from dataclasses import replace

import pytest

from gkg_mcp.compiler.scans import Scans
from gkg_mcp.compiler.sql import Guard
from gkg_mcp.engine.embedded.engine import embedded_engine
from tests.pipeline.secured.asking import BY_PATH, link, node, said

TABLES = {
    "docs": ("(id UInt8, path String, up UInt8)", "(1, 'a/', 2), (2, 'a/', 3), (3, 'a/', 0)"),
    "cites": ("(a UInt8, b UInt8, path String)", "(1, 2, 'a/'), (2, 3, 'a/')"),
}
DOC = f"label: Doc, table: docs, node_id: id, property_mappings: {{up: up}}, {BY_PATH}"
ENDS = "from_node: Doc, to_node: Doc"
EDGES = [
    f"type: CITES, table: cites, {ENDS}, from_id: a, to_id: b, {BY_PATH}",
    f"type: UNDER, table: docs, {ENDS}, from_id: id, to_id: up",
    f"type: BEFORE, table: cites, {ENDS}, from_id: a, to_id: b, {BY_PATH}, "
    "constraints: from.up < to.up",
]
FIRST, ANY = node("a", "Doc", node_ids=[1]), node("b", "Doc")
COUNT = {"group_by": ["a"], "aggregations": [{"count": "b", "as": "n"}]}


def over(kind, **more):
    return {"nodes": [FIRST, ANY], "relationships": [link(kind, **more)]}


QUERIES = {
    "a lone node": {"nodes": [ANY]},
    "nodes and hydration": {"nodes": [ANY], "cursor": {"offset": 0}},
    "an edge table": over("CITES"),
    "a foreign key": over("UNDER"),
    "a constraint": over("BEFORE"),
    "optional": over("CITES", match="optional"),
    "absent": over("CITES", match="absent"),
    "hops": over("CITES", hops=[1, 2]),
    "aggregation": over("CITES") | COUNT,
    "neighbors": {"nodes": [FIRST], "neighbors": {"node": "a", "rel_types": ["CITES"]}},
    "a path": {
        "nodes": [FIRST, node("b", "Doc", node_ids=[3])],
        "path": {"type": "shortest", "from": "a", "to": "b", "rel_types": ["CITES"]},
    },
}


class Recording:
    """The embedded engine, which answers a statement that it has had before from memory."""

    def __init__(self):
        self.answers = {}

    def select(self, statement, deadline=None):
        if repr(statement) not in self.answers:
            self.answers[repr(statement)] = embedded_engine().select(statement, deadline)
        return self.answers[repr(statement)]


def kind_of_scan():
    """The chain of the compiler's calls that led here, and the stage that began it."""
    frames = [sys._getframe(2)]
    while "compiler" in frames[-1].f_code.co_filename:
        frames.append(frames[-1].f_back)
    return tuple((frame.f_code.co_name, frame.f_lineno) for frame in frames)


@pytest.mark.parametrize("query", QUERIES.values(), ids=QUERIES)
def test_any_one_kind_of_scan_without_its_guard_is_refused(secured, monkeypatch, query):
    graph = replace(secured(TABLES, [DOC], EDGES), engine=Recording())
    door, kinds, unguarded = Scans.rows, set(), None

    def rows(scans, table):
        found = door(scans, table)
        kinds.add(kind := kind_of_scan())
        if kind != unguarded:
            return found
        return replace(found, where=tuple(one for one in found.where if type(one) is not Guard))

    monkeypatch.setattr(Scans, "rows", rows)
    answer, sent = said(graph, query, "a/"), set(graph.engine.answers)
    assert not answer.startswith("error")
    refused = 0
    for unguarded in sorted(kinds):
        text = said(graph, query, "a/")
        refused += "outside your scope" in text
        # Some scans only lend their columns to another, and are in no statement themselves.
        assert "outside your scope" in text or text == answer, unguarded
        assert set(graph.engine.answers) == sent, "a statement with no guard reached the engine"
    assert refused >= min(2, len(sent)) > 0
