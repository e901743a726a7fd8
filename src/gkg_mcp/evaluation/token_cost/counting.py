"""Count the tokens of each response in every encoding, and those that no encoding changes."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import GkgError
from gkg_mcp.evaluation.encodings import BASELINE, write
from gkg_mcp.evaluation.token_cost.suite import Case
from gkg_mcp.evaluation.token_cost.tokenizers import Count
from gkg_mcp.graph import Graph
from gkg_mcp.pipeline.stages import QueryResult
from gkg_mcp.response.goon.layouts import LAYOUTS
from gkg_mcp.server.graphs import ServedGraph
from gkg_mcp.server.tool_definitions import instructions, list_tools
from gkg_mcp.settings import Settings

LARGE = 50


class Shape(StrEnum):
    LARGE_TRAVERSAL = f"Traversals, {LARGE}+ rows"
    TRAVERSAL = "Smaller traversals"
    NODES = "Nodes, no edges"
    NEIGHBORS = "Neighbors"
    PATHS = "Paths"
    AGGREGATION = "Aggregations"


@dataclass(frozen=True)
class Counted:
    """`tokens` has every value whole. `truncated_tokens` has long text cut, as a server cuts it."""

    id: str
    question: str
    query: object
    shape: Shape
    rows: int
    tokens: Mapping[str, int]
    truncated_tokens: Mapping[str, int]


@dataclass(frozen=True)
class TokenRun:
    """`failed` says, by its id, why a query gave no response."""

    graph: str
    suite: str
    tokenizer: str
    encodings: tuple[str, ...]
    queries: tuple[Counted, ...]
    failed: Mapping[str, str]
    fixed_cost: Mapping[str, int]


def count_responses(
    graph: Graph,
    cases: Sequence[Case],
    encodings: Sequence[str],
    count: Count,
    progress: Callable[[int], None] = lambda _: None,
) -> tuple[tuple[Counted, ...], dict[str, str]]:
    """The counts, and why each query that has none failed. With no counts at all, it raises."""
    counted, errors = [], {}
    for done, case in enumerate(cases, 1):
        try:
            result = graph.query(case.query)
        except GkgError as error:
            errors[case.id] = error
        else:
            counted.append(_counted(case, result, encodings, cache(count)))
        progress(done)
    if not counted:
        raise next(iter(errors.values()))
    return tuple(counted), {id: str(error) for id, error in errors.items()}


def share(queries: Iterable[Counted], encoding: str, *, truncated: bool = False) -> float:
    """An encoding's tokens over the baseline's, each summed over the queries."""
    own = baseline = 0
    for query in queries:
        own += (query.truncated_tokens if truncated else query.tokens)[encoding]
        baseline += query.tokens[BASELINE]
    return own / baseline


def _counted(case: Case, result: QueryResult, encodings: Sequence[str], count: Count) -> Counted:
    whole = {name: count(write(name, result.response)) for name in encodings}
    cut = {
        name: count(write(name, result.response, full_text=False))
        for name in encodings
        if name in LAYOUTS
    }
    return Counted(
        case.id, case.question, case.query, _shape(result), result.row_count, whole, whole | cut
    )


def _shape(result: QueryResult) -> Shape:
    match result.query_type:
        case "aggregation":
            return Shape.AGGREGATION
        case "path_finding":
            return Shape.PATHS
        case "neighbors":
            return Shape.NEIGHBORS
    if not result.response.edges:
        return Shape.NODES
    return Shape.LARGE_TRAVERSAL if result.row_count >= LARGE else Shape.TRAVERSAL


def fixed_cost(graph: Graph, settings: Settings, count: Count) -> dict[str, int]:
    """What a conversation pays before its first query."""
    prompts = Prompts()
    tools = [
        {"name": tool.name, "description": tool.description, "input_schema": tool.input_schema}
        for tool in list_tools([graph.name], prompts)
    ]
    served = ServedGraph(settings.graph, settings, prompts, False)
    return {
        "Tool definitions": count(json.dumps(tools, separators=(",", ":"), ensure_ascii=False)),
        "Server instructions": count(instructions({graph.name: served}, prompts)),
        "get_schema": count(graph.schema(max_tokens=settings.max_tokens)),
    }
