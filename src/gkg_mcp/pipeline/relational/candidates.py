"""Asking the authorizer about the nodes that a pattern could match, before it is matched.

With more nodes in sight a pattern only has more matches. So the nodes of its matches before any
decision include all that can be in a match afterwards.
"""

from collections import defaultdict
from collections.abc import Callable

from gkg_mcp.compiler.relational.joins import JoinGraph
from gkg_mcp.compiler.relational.patterns import PatternScans
from gkg_mcp.compiler.relational.statements import statement
from gkg_mcp.compiler.scans import Scans
from gkg_mcp.pipeline.authorization import MOST_DECISIONS, too_many_decisions
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.relational.extraction import column_values
from gkg_mcp.response.model import Key, NodeRef


def authorize(reader: Reader, joins: Callable[[Scans], JoinGraph], pattern: PatternScans) -> None:
    screened = [
        node
        for node in pattern.new_nodes
        if node not in pattern.outer
        and any(reader.screens(entity.name) for entity in pattern.match.nodes[node])
    ]
    if not screened:
        return
    inputs = joins(reader.unredacted).inputs
    holders = [next(one.rows for one in inputs if node in one.rows.values) for node in screened]
    queries = [
        statement(rows, [rows.values[node]], limit=MOST_DECISIONS + 1, distinct=True)
        for node, rows in zip(screened, holders, strict=True)
    ]
    keys: dict[str, list[Key]] = defaultdict(list)
    tables = reader.run_all(query for query, _ in queries)
    for node, (_, shapes), table in zip(screened, queries, tables, strict=True):
        if len(table) > MOST_DECISIONS:
            raise too_many_decisions()
        for found in column_values(table, shapes, [node.type])[0]:
            assert isinstance(found, NodeRef)
            keys[found.type].append(found.id)
    for entity, candidates in keys.items():
        reader.screen(entity, candidates)
