"""Checks a GFQL program against the caller's ontology, and makes its plan."""

import sys
from collections.abc import Sequence
from datetime import datetime

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.catalog.types import FLOAT, INTEGER, Kind, ValueType
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.gfql.allowed_calls import (
    Algorithm,
    Degree,
    Degrees,
    Filtering,
    read_parameters,
)
from gkg_mcp.languages.gfql.filters import Filters, both
from gkg_mcp.languages.gfql.let_bindings import Line, Placed, Program
from gkg_mcp.languages.gfql.plan import (
    EdgeStep,
    Keep,
    Markers,
    Match,
    Measure,
    NodeStep,
    Operation,
    Plan,
    Score,
)
from gkg_mcp.languages.gfql.wire_operations import Call, Edge, Node, Tests
from gkg_mcp.plan import limits
from gkg_mcp.plan.keywords import Direction
from gkg_mcp.plan.ontology_paths import steps_of
from gkg_mcp.plan.problems import Problems, clip, inside, shown

_FLAG = ValueType(Kind.BOOLEAN, "Bool")
_DIRECTIONS = {
    "forward": Direction.OUTGOING,
    "reverse": Direction.INCOMING,
    "undirected": Direction.BOTH,
}


def plan(program: Program, ontology: Ontology, now: datetime) -> Plan:
    """Raises `QueryError`. A server has already followed any `RemoteGraph` to another graph."""
    problems = Problems()
    lines = *program.bindings, program.result
    for line in lines:
        if line.dataset is not None and line.dataset.casefold() != ontology.name.casefold():
            message = (
                f"There is no graph {shown(line.dataset)} here, only {clip(ontology.name)}. "
                "A RemoteGraph reaches the other graphs of a server."
            )
            raise QueryError.of(Code.UNKNOWN_GRAPH, message, line.at)
    planned = [_Planner(ontology, problems, now).operations(line) for line in _longest(lines)]
    problems.refuse()
    return Plan(planned[-1], program.page, program.options)


def _longest(lines: Sequence[Line]) -> list[Line]:
    """The last line, after those others that no later one goes on from."""
    return [
        line
        for at, line in enumerate(lines, 1)
        if not any(later.runs[: len(line.runs)] == line.runs for later in lines[at:])
    ]


class _Planner:
    def __init__(self, ontology: Ontology, problems: Problems, now: datetime) -> None:
        self._problems = problems
        self._nodes = Filters.on_nodes(ontology, problems, now)
        self._edges = Filters.on_edges(ontology, problems, now)
        # What the current operation adds, which its own filters cannot see.
        self._for_nodes: dict[str, ValueType] = {}
        self._for_edges: dict[str, ValueType] = {}

    def operations(self, line: Line) -> tuple[Operation, ...]:
        found = []
        for run in line.runs:
            first, at = run[0]
            with self._problems.at(at):
                found.append(self._call(first, at) if isinstance(first, Call) else self._match(run))
            self._nodes.added.update(self._for_nodes)
            self._edges.added.update(self._for_edges)
            self._for_nodes, self._for_edges = {}, {}
        return tuple(found)

    def _match(self, run: Sequence[Placed]) -> Match:
        stops, legs = [NodeStep(self._nodes.everything)], []
        for step, at in run:
            if isinstance(step, Edge):
                legs.append(self._edge_step(step, at))
                stops.append(NodeStep(self._nodes.everything))
            elif isinstance(step, Node):
                places = inside(at, "filter_dict"), inside(at, "query")
                nodes = self._nodes.read(step.filter_dict, places[0], step.query, places[1])
                name = self._add(self._for_nodes, step.name, _FLAG, inside(at, "name"))
                names = (*stops[-1].names, name) if name else stops[-1].names
                stops[-1] = NodeStep(both(stops[-1].nodes, nodes), names)
        return Match(tuple(stops), tuple(legs))

    def _edge_step(self, edge: Edge, at: str) -> EdgeStep:
        def tests(prefix: str) -> tuple[Tests | None, str, str | None, str]:
            match, query = f"{prefix}_match", f"{prefix}_query"
            return getattr(edge, match), inside(at, match), getattr(edge, query), inside(at, query)

        def marker(added: dict[str, ValueType], key: str, of: ValueType) -> str | None:
            return self._add(added, getattr(edge, key), of, inside(at, key))

        edges = self._edges.read(*tests("edge"))
        first = edge.output_min_hops or 0
        last = sys.maxsize if edge.output_max_hops is None else edge.output_max_hops + 1
        return EdgeStep(
            tuple(steps_of(edges, _DIRECTIONS[edge.direction])),
            edges,
            self._nodes.read(*tests("source_node")),
            self._nodes.read(*tests("destination_node")),
            *self._hops(edge, at),
            range(first, last) if first or last < sys.maxsize else None,
            Markers(
                marker(self._for_edges, "name", _FLAG),
                marker(self._for_edges, "label_edge_hops", INTEGER),
                marker(self._for_nodes, "label_node_hops", INTEGER),
                bool(edge.label_seeds),
            ),
        )

    def _hops(self, edge: Edge, at: str) -> tuple[int, int | None]:
        key = "hops" if edge.max_hops is None else "max_hops"
        written = 1 if getattr(edge, key) is None else getattr(edge, key)
        most = None if edge.to_fixed_point else written
        least = edge.min_hops if edge.min_hops is not None else 0 if most == 0 else 1
        for name, count in ((key, most or 0), ("min_hops", least)):
            if count > limits.HOPS:
                message = f'"{name}" is at most {limits.HOPS}. "to_fixed_point" has no bound.'
                self._problems.add(Code.LIMIT_EXCEEDED, message, inside(at, name))
        if most is not None and most < least <= limits.HOPS:
            message = f'"min_hops" is above the most hops, {most}. Write "max_hops": {least}.'
            self._problems.add(Code.INVALID_QUERY, message, inside(at, "min_hops"))
        if edge.output_max_hops is not None and (edge.output_min_hops or 0) > edge.output_max_hops:
            message = '"output_min_hops" is above "output_max_hops", which leaves nothing.'
            self._problems.add(Code.INVALID_QUERY, message, inside(at, "output_min_hops"))
        return least, most

    def _call(self, call: Call, at: str) -> Operation:
        given, at = read_parameters(call, at), inside(at, "params")
        nodes, edges = self._nodes.everything, self._edges.everything
        match given:
            case Edge():
                return self._match([Placed(given, at)])
            case Filtering() if call.function == "filter_nodes_by_dict":
                return Keep(self._nodes.read(given.filter_dict, inside(at, "filter_dict")), edges)
            case Filtering():
                return Keep(nodes, self._edges.read(given.filter_dict, inside(at, "filter_dict")))
            case Degrees():
                names = given.col or "degree", given.degree_in, given.degree_out
                kinds = Measure.DEGREE, Measure.DEGREE_IN, Measure.DEGREE_OUT
                return Score(self._measures(names, kinds, at))
            case Degree():
                kind = Measure.DEGREE_IN if call.function == "get_indegrees" else Measure.DEGREE_OUT
                return Score(self._measures([given.col or kind.value], [kind], at))
            case Algorithm():
                measures = self._measures([given.out_col or given.alg], [given.measure], at)
                damping = given.damping if given.alpha is None else given.alpha
                return Score(measures, given.directed, damping, given.normalized)
        return Keep(nodes, edges, loops=False)

    def _measures(
        self, names: Sequence[str], measures: Sequence[Measure], at: str
    ) -> dict[str, Measure]:
        if len(set(names)) < len(names):
            raise QueryError.of(Code.INVALID_QUERY, "Each degree needs a name of its own.", at)
        found = dict(zip(names, measures, strict=True))
        for name, measure in found.items():
            fractional = measure in (Measure.PAGERANK, Measure.BETWEENNESS)
            self._add(self._for_nodes, name, FLOAT if fractional else INTEGER, at)
        return found

    def _add(
        self, added: dict[str, ValueType], name: str | None, of: ValueType, at: str
    ) -> str | None:
        if name is None:
            return None
        readable = name.strip() and name.isprintable() and len(name) <= limits.NAME_LENGTH
        if not readable or name.rstrip("_") in ("id", "type"):
            message = f"{shown(name)} cannot name a property. Use a short name, not id or type."
            self._problems.add(Code.INVALID_QUERY, message, at)
        elif added.setdefault(name, of) != of:
            message = f"{shown(name)} names both a step and hop numbers. Rename one."
            self._problems.add(Code.INVALID_QUERY, message, at)
        return name
