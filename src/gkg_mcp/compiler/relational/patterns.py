"""A pattern as the inputs of a join: the rows so far, and a scan for each node and relationship.

A node's own table is read only for its properties. A foreign key is read with its own row.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import starmap
from typing import cast

from gkg_mcp.catalog.relations import EdgeEnd
from gkg_mcp.compiler.edge_scans import EdgeScan, scans_of
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.relational.element_scans import edge_rows, node_rows, stored_properties
from gkg_mcp.compiler.relational.expressions.comparisons import equal
from gkg_mcp.compiler.relational.expressions.conversion import chosen
from gkg_mcp.compiler.relational.expressions.elements import SOURCE, TARGET, node_value
from gkg_mcp.compiler.relational.expressions.values import Record, Value
from gkg_mcp.compiler.relational.joins import JoinGraph, JoinInput
from gkg_mcp.compiler.relational.rows import Rows, stacked
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.plan.relational.derived_conditions import derived
from gkg_mcp.plan.relational.expressions import Expression, Literal, Variable, test
from gkg_mcp.plan.relational.operators import Hop, Match
from gkg_mcp.plan.relational.properties import Required
from gkg_mcp.plan.relational.types import TEXT, NodeType, RelationshipType


@dataclass(frozen=True)
class PatternScans:
    """`outer` nodes belong to an enclosing query's row, with the properties that are read here.

    They are scanned as if they were new, and the join back to that row drops any that it lacks.
    `late` nodes get only their keys, and are not checked: a later join with their table does both.
    """

    scans: Scans
    required: Required
    match: Match
    given: Rows
    outer: Mapping[Variable, Collection[str]] = field(default_factory=dict)
    late: Collection[Variable] = ()

    @property
    def new_nodes(self) -> list[Variable]:
        return [node for node in self.match.nodes if node not in self.given.values]

    def conditions(self) -> Iterator[Expression]:
        for node, entities in self.match.nodes.items():
            if node in self.given.values:
                names = sorted(entity.name for entity in entities)
                yield test("has_label", node, *(Literal(TEXT, name) for name in names))
        derives = Pass.DERIVE_CONDITIONS in self.scans.passes
        yield from derived(self.match.conditions) if derives else self.match.conditions

    def joined_nodes(self) -> list[Variable]:
        """Those whose own table is joined only for their properties, or to check them."""
        hops = self.match.hops
        types = (cast(RelationshipType, hop.variable.type) for hop in hops)
        if any(hop.path for hop in hops) or any(map(self.required.ends, types)):
            return []
        linked = {end for hop in hops for end in (hop.start, hop.end)} - set(map(self.owner, hops))
        return [
            node
            for node in self.new_nodes
            if node in linked and (self._has_stored_properties(node) or self._looks_up(node))
        ]

    def trusts(self, node: Variable) -> bool:
        """Whether some relationship can only reach a node here that exists and may be seen."""
        return any(all(starmap(self.scans.trusts, ends)) for ends in self._ends_at(node))

    def inputs(self) -> list[JoinInput]:
        """All but those of the relationships of variable length, which need a search."""
        hops = [hop for hop in self.match.hops if not hop.path]
        owners = {hop: owner for hop in hops if (owner := self.owner(hop))}
        linked = {end for hop in hops for end in (hop.start, hop.end)}
        elsewhere = {*self.outer, *self.late}
        scanned = [
            node
            for node in self.new_nodes
            if node not in linked
            or node in owners.values()
            or self._has_stored_properties(node)
            or (self.scans.plans_joins and node not in elsewhere and self._looks_up(node))
        ]
        # A key that is only in an edge's row may be dangling or hidden. One scan looks it up.
        unchecked = set(self.new_nodes) - set(scanned) - elsewhere
        unchecked = {node for node in unchecked if not self.trusts(node)}
        found = [JoinInput(self.given)] if self.given != Rows(single=True) else []
        for node in scanned:
            rows = self._nodes(node)
            for hop in (hop for hop, owner in owners.items() if owner is node):
                edges = self._edges(hop, unchecked)
                where = tuple(dict.fromkeys([*rows.where, *edges.where]))
                rows = _meeting(replace(rows, where=where), edges.values, node)
            found.append(self._input(rows, complete={node}))
        found += (self._input(self._edges(hop, unchecked)) for hop in hops if hop not in owners)
        return found

    def with_properties(self, rows: Rows, node: Variable) -> Rows:
        """Rows that hold only the key of this `late` node, joined with its table."""
        joins = JoinGraph(self.scans, [])
        joins.add(JoinInput(rows, frozenset({node})), JoinInput(self._nodes(node)))
        return replace(joins.rows(), partition=rows.partition)

    def with_ends(self, rows: Rows) -> Rows:
        """Where `startNode` or `endNode` is called, a relationship holds its nodes whole."""
        for hop in self.match.hops:
            if isinstance(of := hop.variable.type, RelationshipType) and self.required.ends(of):
                edge, start, end = (rows.values[one] for one in (hop.variable, hop.start, hop.end))
                assert isinstance(edge, Record)
                if len({step.reversed for step in hop.steps}) > 1:
                    along = [equal(edge.fields[SOURCE], start).sql]
                    source, target = chosen(along, [start, end]), chosen(along, [end, start])
                else:
                    # In a self-loop both ends are one node, but each has only what is read of it.
                    source, target = (end, start) if hop.steps[0].reversed else (start, end)
                ends = {SOURCE: source, TARGET: target}
                rows = rows.holding({hop.variable: replace(edge, fields={**edge.fields, **ends})})
        return rows

    def _looks_up(self, node: Variable) -> bool:
        return all(any(starmap(self.scans.looks_up, ends)) for ends in self._ends_at(node))

    def _ends_at(self, node: Variable) -> Iterator[list[tuple[EdgeEnd, str]]]:
        """For each relationship of the node, its tables' ends there, with their entities."""
        for hop in (hop for hop in self.match.hops if not hop.path):
            if hop.start is node:
                yield [(way.start, way.step.leaves) for way in self._ways(hop)]
            if hop.end is node:
                yield [(way.end, way.step.reaches) for way in self._ways(hop)]

    def _properties(self, node: Variable) -> Collection[str]:
        return self.outer.get(node, self.required.properties(cast(NodeType, node.type)))

    def _has_stored_properties(self, node: Variable) -> bool:
        names = () if node in self.late else self._properties(node)
        return any(stored_properties(entity, names) for entity in self.match.nodes[node])

    def _input(self, rows: Rows, complete: Collection[Variable] = ()) -> JoinInput:
        partial = (
            node
            for node in rows.values
            if node in self.match.nodes and node not in complete
            if node in self.given.values or self._has_stored_properties(node)
        )
        return JoinInput(rows, frozenset(partial))

    def _nodes(self, node: Variable) -> Rows:
        names = sorted(entity.name for entity in self.match.nodes[node])
        properties = self._properties(node)
        return stacked([node_rows(self.scans, node, Nodes(name), properties) for name in names])

    def _ways(self, hop: Hop) -> list[EdgeScan]:
        starts, ends = ({one.name for one in self.match.nodes[end]} for end in (hop.start, hop.end))
        fitting = [step for step in hop.steps if step.leaves in starts and step.reaches in ends]
        # Where a later pattern has ruled all out, any step will do: the join then finds nothing.
        return scans_of(self.scans, fitting or hop.steps)

    def owner(self, hop: Hop) -> Variable | None:
        """The new node in whose own row this relationship is a foreign key."""
        way, *others = self._ways(hop)
        sides = (hop.start, way.start, way.step.leaves), (hop.end, way.end, way.step.reaches)
        for node, end, entity in () if others else sides:
            only = [one.name for one in self.match.nodes[node]] == [entity]
            if only and node not in self.given.values and self.scans.folds(end):
                return node
        return None

    def _edges(self, hop: Hop, unchecked: set[Variable]) -> Rows:
        of = cast(RelationshipType, hop.variable.type)
        nodes, arms = (hop.start, hop.end), []
        for way in self._ways(hop):
            entities = way.step.leaves, way.step.reaches
            start, end = (
                Nodes(entity, checked=node not in unchecked)
                for node, entity in zip(nodes, entities, strict=True)
            )
            rows, edge, keys = edge_rows(
                self.scans,
                way,
                (start, end),
                self.required.properties(of),
                self.required.identity(of),
            )
            rows = rows.holding({hop.variable: edge})
            for node, entity, key in zip(nodes, entities, keys, strict=True):
                value = node_value(self.scans.entity(entity), key, self._properties(node))
                rows = _meeting(rows, {node: value})
                if entity not in {one.name for one in self.match.nodes[node]}:
                    rows = rows.having("false")
            arms.append(rows)
        unchecked -= set(nodes)
        return stacked(arms)


def _meeting(rows: Rows, values: Mapping[Variable, Value], owner: Variable | None = None) -> Rows:
    """With these values too. A node that the row holds already must be the same node."""
    for variable, value in values.items():
        if variable not in rows.values:
            rows = rows.holding({variable: value})
        elif variable is not owner:
            rows = rows.having(equal(rows.values[variable], value).sql)
    return rows
