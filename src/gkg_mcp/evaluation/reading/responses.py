"""Running a suite's queries through the real pipeline, at nodes drawn by the seed."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from random import Random
from typing import Any

from gkg_mcp.errors import Code, GkgError, QueryError
from gkg_mcp.evaluation.reading.suite import Source
from gkg_mcp.graph import Graph
from gkg_mcp.response.keys import key_text
from gkg_mcp.response.model import GraphResponse, NodeRef

_CANDIDATES = 1000
_TOO_MUCH = (Code.TOO_BROAD, Code.TIMEOUT, Code.OUT_OF_MEMORY)


def fetch(
    graph: Graph, source: Source, dice: Random, place: str, warn: Callable[[str], None]
) -> list[GraphResponse]:
    """The source's different responses. An error in its query is reported at `place`."""
    responses: list[GraphResponse] = []
    try:
        for query in _queries(graph, source, dice):
            # Only this layout makes the pipeline fill in the hints. The others ignore them.
            response = graph.query(query, layout="hints").response
            if response not in responses:
                responses.append(response)
    except GkgError as error:
        # One query that is too much for a large graph should not cost all the others.
        if all(problem.code in _TOO_MUCH for problem in error.problems):
            warn(f"warning: {place} is left out: {error}")
            return []
        if not isinstance(error, QueryError):
            raise
        problems = (replace(it, at=f"{place}.{it.at or 'query'}") for it in error.problems)
        raise GkgError(*problems) from None
    return responses


def _queries(graph: Graph, source: Source, dice: Random) -> Iterator[dict[str, Any]]:
    if not source.draw:
        yield source.query
        return
    candidates = {alias: _candidates(graph, source, alias) for alias in source.draw}
    for _ in range(source.times if all(candidates.values()) else 0):
        nodes = source.nodes
        for alias, keys in candidates.items():
            drawn = dice.sample(keys, min(source.draw[alias], len(keys)))
            nodes[alias] = {**nodes[alias], "node_ids": drawn}
        yield {**source.query, "nodes": list(nodes.values())}


def _candidates(graph: Graph, source: Source, alias: str) -> list[str]:
    """The keys of nodes that fill the alias in some match, so that few draws come back empty."""
    pattern = {"nodes": [source.nodes[alias]]}
    if relationships := source.query.get("relationships"):
        pattern = {"nodes": source.query["nodes"], "relationships": relationships}
    counting = {"group_by": [alias], "aggregations": [{"count": "*"}], "limit": _CANDIDATES}
    rows = graph.query(pattern | counting, format="raw").response.rows
    return [key_text(cell.id) for row in rows if isinstance(cell := row[alias], NodeRef)]
