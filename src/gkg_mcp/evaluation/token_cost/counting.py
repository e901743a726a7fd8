"""Run a suite, and count each response in every encoding and each task beside the SQL tool."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache

from gkg_mcp.errors import GkgError
from gkg_mcp.evaluation.encodings import BASELINE, write
from gkg_mcp.evaluation.token_cost.suite import Case
from gkg_mcp.evaluation.token_cost.tokenizers import Count
from gkg_mcp.evaluation.token_cost.whole_task import (
    Conversation,
    Database,
    count_conversation,
    count_question,
    fixed_cost,
)
from gkg_mcp.pipeline.stages import QueryResult
from gkg_mcp.response.goon.layouts import LAYOUTS

LARGE = 50


class Shape(StrEnum):
    TABLE = "Tables, from Cypher"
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
class Counts:
    """By a query's id, `failed` says why it gave no response, and `unmatched` why it is in no task.

    `fixed_cost` is summed over the databases.
    """

    queries: tuple[Counted, ...]
    failed: Mapping[str, str]
    fixed_cost: Mapping[str, int]
    conversations: tuple[Conversation, ...]
    unmatched: Mapping[str, str]


@dataclass(frozen=True)
class TokenRun(Counts):
    graph: str
    suite: str
    tokenizer: str
    encodings: tuple[str, ...]
    notes: tuple[str, ...]


def count_suite(
    databases: Iterable[Database],
    encodings: Sequence[str],
    count: Count,
    advance: Callable[[], None] = lambda: None,
) -> Counts:
    """`advance` is called after each query. If every query fails, the first error is raised."""
    counted, conversations, errors, unmatched = [], [], {}, {}
    fixed: Counter[str] = Counter()
    for database in databases:
        questions = []
        for case in database.cases:
            try:
                result = database.graph.query(case.query)
            except GkgError as error:
                errors[case.id] = error
            else:
                counted.append(_counted(case, result, encodings, cache(count)))
                if case.sql:
                    cost = count_question(database, case, case.sql, count)
                    if isinstance(cost, str):
                        unmatched[case.id] = cost
                    else:
                        questions.append(cost)
            advance()
        fixed.update(own := fixed_cost(database, count))
        if questions:
            conversations.append(count_conversation(database, own, questions, count))
    if not counted:
        raise next(iter(errors.values()))
    failed = {id: str(error) for id, error in errors.items()}
    return Counts(tuple(counted), failed, dict(fixed), tuple(conversations), unmatched)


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
        case "table":
            return Shape.TABLE
        case "aggregation":
            return Shape.AGGREGATION
        case "path_finding":
            return Shape.PATHS
        case "neighbors":
            return Shape.NEIGHBORS
    if not result.response.edges:
        return Shape.NODES
    return Shape.LARGE_TRAVERSAL if result.row_count >= LARGE else Shape.TRAVERSAL
