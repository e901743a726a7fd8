"""The questions in queries.yaml, and seeded values for their parameters.

To profile one: `for name, query in our_queries(graph, draws=20): graph.query(query)`.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import cycle, islice
from pathlib import Path
from typing import Any, Literal

import yaml

from gkg_mcp import Graph
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import Rows, Statement
from gkg_mcp.graph import tables_of

Parameters = Mapping[str, Any]

_SEED = 1
_SECONDS_TO_OPEN = 600


@dataclass(frozen=True)
class Step:
    """A statement. Each column that it `gives` is an array parameter of the later ones."""

    sql: str
    gives: tuple[str, ...] = ()


@dataclass(frozen=True)
class Query:
    name: str
    question: str
    kind: Literal["selective", "whole", "scan"]
    parameters: str
    ours: Mapping[str, Any]
    plain: tuple[Step, ...]
    best: tuple[Step, ...]
    cypher: str

    def request(self, parameters: Parameters) -> dict[str, Any]:
        return _filled(self.ours, parameters)


@dataclass(frozen=True)
class Suite:
    """`copy` is what LadybugDB loads."""

    queries: Mapping[str, Query]
    copy: Mapping[str, Any]
    views: Mapping[str, str]


@cache
def load_suite(name: str) -> Suite:
    text = Path(__file__).with_name("queries.yaml").read_text(encoding="utf-8")
    suite = yaml.safe_load(text)[name]
    queries = {
        name: Query(name, **entry | {form: _steps(entry[form]) for form in ("plain", "best")})
        for name, entry in suite["queries"].items()
    }
    return Suite(queries, suite["copy"], suite.get("views", {}))


class Tables:
    """A graph's own tables, through the client that its pipeline uses."""

    def __init__(self, graph: Graph, suite: Suite) -> None:
        with tables_of(graph, Deadline(_SECONDS_TO_OPEN)) as built:
            self.engine, self._database = built.engine, built.database
        self._views = suite.views
        self._graph = graph  # it holds the snapshot

    def resolved(self, sql: str) -> str:
        for name, view in self._views.items():
            sql = sql.replace(f"db.{name}", f"({view})")
        return re.sub(r"\bdb\.", f"{self._database}.", sql)

    def select(self, sql: str, parameters: Parameters | None = None) -> Rows:
        return self.engine.select(Statement(self.resolved(sql), parameters or {}))

    def run(self, steps: tuple[Step, ...], parameters: Parameters) -> Rows:
        for step in steps:
            rows = self.select(step.sql, parameters)
            given = {name: [row[at] for row in rows] for at, name in enumerate(step.gives)}
            parameters = {**parameters, **given}
        return rows

    def draw(self, query: Query, count: int) -> list[Parameters]:
        """The same values on every run. None comes twice until all have come once."""
        names = list(self.engine.describe(self.resolved(query.parameters)))
        rows = self.select(
            f"SELECT DISTINCT * FROM ({query.parameters}) "
            f"ORDER BY sipHash64({', '.join(names)}, {_SEED}) LIMIT {count}"
        )
        return [dict(zip(names, row, strict=True)) for row in islice(cycle(rows), count)]


def our_queries(
    graph: Graph, suite: str = "demo", draws: int = 1
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each question's name and its query for `graph.query`, once for each draw of parameters."""
    tables = Tables(graph, load_suite(suite))
    for query in load_suite(suite).queries.values():
        for parameters in tables.draw(query, draws):
            yield query.name, query.request(parameters)


def _steps(sql: str | list[dict[str, Any]]) -> tuple[Step, ...]:
    if isinstance(sql, str):
        return (Step(sql),)
    return tuple(Step(step["sql"], tuple(step.get("gives", ()))) for step in sql)


def _filled(value: Any, parameters: Parameters) -> Any:
    match value:
        case dict():
            return {key: _filled(one, parameters) for key, one in value.items()}
        case list():
            return [_filled(one, parameters) for one in value]
        case str() if value.startswith("$"):
            return parameters[value[1:]]
    return value
