"""The questions in queries.yaml and tpch_queries.yaml, and seeded values for their parameters.

To profile one: `for name, query, params in our_queries(graph): graph.query(query, params=params)`.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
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
Language = Literal["json", "cypher"]

_SEED = 1
_SECONDS_TO_OPEN = 600
_TPCH_TABLE = re.compile(
    r"\b(FROM|JOIN) (customer|lineitem|nation|orders|part|partsupp|region|supplier)\b"
)
# LadybugDB reserves `Order`, and has no `.year` and no chains of comparisons.
_LADYBUG_SPELLINGS = {
    r":Order\b": ":`Order`",
    r"(\w+\.\w+)\.year\b": r"date_part('year', \1)",
    r"(<=?) (\w+\.\w+) (<=?) ": r"\1 \2 AND \2 \3 ",
}


@dataclass(frozen=True)
class Step:
    """A statement. Each column that it `gives` is an array parameter of the later ones."""

    sql: str
    gives: tuple[str, ...] = ()


@dataclass(frozen=True)
class Query:
    """One question, in each form that it has."""

    name: str
    question: str
    cypher: str
    ladybug: str
    parameters: str = ""
    json: Mapping[str, Any] = field(default_factory=dict)
    plain: tuple[Step, ...] = ()
    best: tuple[Step, ...] = ()
    duckdb: str = ""

    def request(self, parameters: Parameters) -> dict[str, Any]:
        return _filled(self.json, parameters)

    def written_in(
        self, language: Language, parameters: Parameters
    ) -> tuple[object, Parameters | None]:
        """The query and the `params` for `Graph.query`."""
        return (self.request(parameters), None) if language == "json" else (self.cypher, parameters)


@dataclass(frozen=True)
class Suite:
    """`copy` is what LadybugDB loads."""

    queries: Mapping[str, Query]
    copy: Mapping[str, Any] = field(default_factory=dict)
    views: Mapping[str, str] = field(default_factory=dict)


@cache
def load_suite(name: str) -> Suite:
    if name == "tpch":
        queries = [_tpch_query(*one) for one in _read("tpch_queries.yaml").items()]
        return Suite({query.name: query for query in queries})
    suite = _read("queries.yaml")[name]
    return Suite(**suite | {"queries": {one[0]: _query(*one) for one in suite["queries"].items()}})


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
        if not query.parameters:
            return [{}] * count
        names = list(self.engine.describe(self.resolved(query.parameters)))
        rows = self.select(
            f"SELECT DISTINCT * FROM ({query.parameters}) "
            f"ORDER BY sipHash64({', '.join(names)}, {_SEED}) LIMIT {count}"
        )
        return [dict(zip(names, row, strict=True)) for row in islice(cycle(rows), count)]


def our_queries(
    graph: Graph, suite: str = "demo", draws: int = 1, language: Language = "cypher"
) -> Iterator[tuple[str, object, Parameters | None]]:
    """Each question's name, query and `params`, once for each draw of parameters."""
    tables = Tables(graph, load_suite(suite))
    for query in load_suite(suite).queries.values():
        for parameters in tables.draw(query, draws):
            yield query.name, *query.written_in(language, parameters)


@cache
def _read(file: str) -> dict[Any, Any]:
    return yaml.safe_load(Path(__file__).with_name(file).read_text(encoding="utf-8"))


def _query(name: str, entry: dict[str, Any]) -> Query:
    sql = {form: _steps(entry[form]) for form in ("plain", "best") if form in entry}
    return Query(name, **{"ladybug": entry["cypher"]} | entry | sql)


def _tpch_query(number: int, entry: dict[str, Any]) -> Query:
    cypher, sql = entry["cypher"], entry["sql"]
    ladybug = cypher
    for ours, theirs in entry.get("ladybug", {}).items():
        if ours not in ladybug:
            raise ValueError(f"The Cypher of TPC-H's query {number} has no {ours!r} to replace.")
        ladybug = ladybug.replace(ours, theirs)
    for pattern, theirs in _LADYBUG_SPELLINGS.items():
        ladybug = re.sub(pattern, theirs, ladybug)
    by_hand = _steps(_TPCH_TABLE.sub(r"\1 db.\2", sql))
    return Query(f"q{number}", entry["name"], cypher, ladybug, plain=by_hand, duckdb=sql)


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
