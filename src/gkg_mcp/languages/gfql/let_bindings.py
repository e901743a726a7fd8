"""Resolves a GFQL message's `Let` bindings and references, before any graph is opened.

No operation has two inputs. So each binding is a line of operations that starts from one whole
graph, and a message's result comes from one graph, under that graph's security alone.
"""

from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.gfql import wire_operations
from gkg_mcp.languages.gfql.wire_base import Message, placing
from gkg_mcp.languages.gfql.wire_operations import (
    Call,
    Chain,
    ChainRef,
    Edge,
    Let,
    Node,
    RemoteGraph,
)
from gkg_mcp.languages.json.normalization.parsing import opened
from gkg_mcp.languages.json.order_and_paging import read_page
from gkg_mcp.languages.json.request_model import Cursor, Display, Model, Whole
from gkg_mcp.plan import limits
from gkg_mcp.plan.pattern import Options, Page
from gkg_mcp.plan.problems import Problems, advice, inside, listing, shown

_NATIVE_KEYS = frozenset({"query_type", "nodes", "node", "entity"})


class Placed(NamedTuple):
    message: Node | Edge | Call
    at: str


@dataclass(frozen=True)
class Line:
    """Each of `runs` is a call, or a chain's nodes and edges, and reads the one before it.

    `dataset` is the graph that the `RemoteGraph` at `at` names.
    """

    runs: tuple[tuple[Placed, ...], ...] = ()
    dataset: str | None = None
    at: str = ""


@dataclass(frozen=True)
class Program:
    """`bindings` are checked, and only `result` runs."""

    result: Line
    bindings: tuple[Line, ...]
    page: Page
    options: Options


class _Beside(Model):
    limit: Annotated[Whole, Field(ge=1)] | None = None
    cursor: Cursor | None = None
    options: Display = Display()


def is_gfql(query: Mapping[str, Any]) -> bool:
    """A `type` beside the keys of the native language is a misspelt `query_type`."""
    if "type" not in query:
        return False
    return str(query["type"]) in wire_operations.OPERATIONS or _NATIVE_KEYS.isdisjoint(query)


def read_program(query: Mapping[str, Any]) -> Program:
    """`query` is plain JSON, within the limits. Raises `QueryError`."""
    quotable = {"chain", "bindings", "filter_dict", "edge_match", "params", *_Beside.model_fields}
    query = {key: opened(one, key, 1) if key in quotable else one for key, one in query.items()}
    message = wire_operations.read_message(query, wire_operations.OPERATIONS, "a GFQL operation")
    with placing():
        beside = _Beside.model_validate({k: query[k] for k in _Beside.model_fields if k in query})
    problems = Problems()
    page = read_page(beside.limit, beside.cursor, problems, limits.GFQL_ROWS)
    problems.refuse()
    return replace(chain_program([(message, "")]), page=page, options=beside.options.resolved())


def chain_program(steps: Sequence[tuple[Message, str]]) -> Program:
    """The program of some operations in a row, each with its place."""
    follower = _Follower()
    result = follower.extended(Line(), steps, ChainMap())
    return Program(result, tuple(follower.lines.values()), Page(), Options())


def members(chain: Sequence[Message], at: str) -> list[tuple[Message, str]]:
    return [(message, inside(at, index)) for index, message in enumerate(chain)]


@dataclass(frozen=True, eq=False)
class _Binding:
    name: str
    message: Message
    at: str
    names: "ChainMap[str, _Binding]"


class _Follower:
    def __init__(self) -> None:
        self.lines: dict[_Binding, Line] = {}
        self._open: list[_Binding] = []
        self._declared = 0

    def extended(
        self, line: Line, steps: Sequence[tuple[Message, str]], names: ChainMap[str, _Binding]
    ) -> Line:
        matching = False
        for message, at in steps:
            if isinstance(message, Node | Edge) and matching:
                line = replace(line, runs=(*line.runs[:-1], (*line.runs[-1], Placed(message, at))))
            elif isinstance(message, Node | Edge | Call):
                line = replace(line, runs=(*line.runs, (Placed(message, at),)))
            elif isinstance(message, Chain):
                if message.where:
                    told = '"where" is not supported. The native language compares nodes by "ref".'
                    raise QueryError.of(Code.INVALID_QUERY, told, inside(at, "where"))
                line = self.extended(line, members(message.chain, inside(at, "chain")), names)
            elif line != Line():
                told = "This brings its own graph, so it can only stand first in a chain."
                raise QueryError.of(Code.INVALID_QUERY, told, at)
            else:
                line = self._source(message, at, names)
            matching = isinstance(message, Node | Edge)
            _check_length(line, at)
        return line

    def _source(self, message: Message, at: str, names: ChainMap[str, _Binding]) -> Line:
        if isinstance(message, RemoteGraph):
            if not message.dataset_id:
                raise QueryError.of(Code.INVALID_QUERY, "Name a graph.", inside(at, "dataset_id"))
            return Line((), message.dataset_id, inside(at, "dataset_id"))
        if isinstance(message, Let):
            return self._let(message, inside(at, "bindings"), names.new_child())
        assert isinstance(message, ChainRef)
        if message.ref not in names:
            told = advice(message.ref, names) if names else "Bind it in a Let."
            cause = f"No binding is called {shown(message.ref)}."
            raise QueryError.of(Code.UNKNOWN_ALIAS, f"{cause} {told}", inside(at, "ref"))
        line = self._bound(names[message.ref], inside(at, "ref"))
        return self.extended(line, members(message.chain, inside(at, "chain")), names)

    def _let(self, let: Let, at: str, names: ChainMap[str, _Binding]) -> Line:
        if not let.bindings:
            raise QueryError.of(Code.INVALID_QUERY, "A Let needs a binding, its result.", at)
        self._declared += len(let.bindings)
        if self._declared > limits.GFQL_BINDINGS:
            told = f"A message has at most {limits.GFQL_BINDINGS} bindings. Split it."
            raise QueryError.of(Code.LIMIT_EXCEEDED, told, at)
        for name, message in let.bindings.items():
            names[name] = _Binding(name, message, inside(at, name), names)
        return [self._bound(names[name], at) for name in let.bindings][-1]

    def _bound(self, binding: _Binding, at: str) -> Line:
        if binding in self._open:
            ring = [one.name for one in (*self._open[self._open.index(binding) :], binding)]
            told = f"These bindings form a cycle: {listing(ring, ' -> ')}. Start one from a Chain."
            raise QueryError.of(Code.INVALID_PATTERN, told, at)
        if binding not in self.lines:
            self._open.append(binding)
            steps = [(binding.message, binding.at)]
            self.lines[binding] = self.extended(Line(), steps, binding.names)
            self._open.pop()
        return self.lines[binding]


def _check_length(line: Line, at: str) -> None:
    steps = [one.message for run in line.runs for one in run]
    edges = sum(isinstance(one, Edge) for one in steps)
    if edges > limits.RELATIONSHIPS or len(steps) > limits.GFQL_STEPS:
        told = (
            f"A result comes from at most {limits.GFQL_STEPS} operations, and "
            f"{limits.RELATIONSHIPS} of them may be edges. Split the query."
        )
        raise QueryError.of(Code.LIMIT_EXCEEDED, told, at)
