"""SQL for a relationship of variable length: the rows for one step of its search."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self, cast

from gkg_mcp.catalog.types import STRING
from gkg_mcp.compiler.column_ids import ColumnRole
from gkg_mcp.compiler.edge_scans import EdgeScan, scans_of
from gkg_mcp.compiler.relational.element_scans import edge_rows, node_rows, stored_properties
from gkg_mcp.compiler.relational.expressions.comparisons import join_keys
from gkg_mcp.compiler.relational.expressions.compile_expression import predicate
from gkg_mcp.compiler.relational.expressions.elements import (
    IDENTITY,
    SOURCE,
    TARGET,
    key_fields,
    node_value,
)
from gkg_mcp.compiler.relational.expressions.values import Record, Role
from gkg_mcp.compiler.relational.rows import Rows
from gkg_mcp.compiler.relational_algebra import Relation
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.sql import sql
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.relational.expressions import Variable
from gkg_mcp.plan.relational.operators import Hop, VariableLength
from gkg_mcp.plan.relational.properties import Required
from gkg_mcp.plan.relational.types import NULL, ListType, NodeType, RelationshipType, Type

# What a step's rows hold: its two nodes, its relationship, and its number.
FROM, TO, EDGE, STEP = (Variable(NULL) for _ in range(4))


@dataclass(frozen=True)
class PathScans:
    required: Required
    hop: Hop
    path: VariableLength
    ways: Sequence[EdgeScan]

    @classmethod
    def of(cls, scans: Scans, required: Required, hop: Hop) -> Self:
        assert hop.path
        return cls(required, hop, hop.path, scans_of(scans, hop.steps))

    @property
    def is_undirected(self) -> bool:
        return any(step.opposite in self.hop.steps for step in self.hop.steps)

    def passing(
        self, scans: Scans, way: EdgeScan, start: Nodes, end: Nodes, *, identified: bool
    ) -> Relation:
        """The steps that meet the path's conditions, with the columns that a level has."""
        on_nodes = [isinstance(item.type, NodeType) for item, _ in self.path.conditions]
        with_ends = not all(on_nodes) and self.required.ends(self.relationship)
        rows = self.steps(scans, way, (start, end), identified, any(on_nodes), with_ends)
        for (item, condition), on_node in zip(self.path.conditions, on_nodes, strict=True):
            rows = rows.having(predicate(condition, {item: rows.values[TO if on_node else EDGE]}))
        return Relation(rows.source, step_columns(scans, way, rows), rows.where)

    @property
    def relationship(self) -> RelationshipType:
        return cast(RelationshipType, item_type(self.hop.variable))

    def steps(
        self,
        scans: Scans,
        way: EdgeScan,
        ends: tuple[Nodes, Nodes],
        identified: bool,
        with_node: bool,
        with_ends: bool,
    ) -> Rows:
        """`with_node` gives the node that is reached its properties, and `with_ends` both nodes."""
        names = self.required.properties(self.relationship)
        rows, edge, keys = edge_rows(scans, way, ends, names, identified)
        fields = {at: one for at, one in edge.fields.items() if at.role is not Role.ROW}
        rows = rows.holding({EDGE: Record(fields)})
        names = self.required.properties(cast(NodeType, item_type(self.path.nodes)))
        for node, nodes, key in zip((FROM, TO), ends, keys, strict=True):
            rows = rows.holding({node: node_value(scans.entity(nodes.entity), key, names)})
        for node, nodes in zip((FROM, TO), ends, strict=True):
            wanted = with_ends or (with_node and node is TO)
            if wanted and stored_properties(scans.entity(nodes.entity), names):
                whole = node_rows(scans, STEP, nodes, names)
                rows = rows.join(whole, join_keys(rows.values[node], whole.values[STEP]))
                rows = rows.holding({node: rows.values[STEP]}).keeping([FROM, TO, EDGE])
        if with_ends:
            roles = (TARGET, SOURCE) if way.step.reversed else (SOURCE, TARGET)
            whole_ends = dict(zip(roles, (rows.values[FROM], rows.values[TO]), strict=True))
            edge = cast(Record, rows.values[EDGE])
            rows = rows.holding({EDGE: Record({**edge.fields, **whole_ends})})
        return rows


def step_columns(scans: Scans, way: EdgeScan, rows: Rows) -> dict[object, Column]:
    ends = (ColumnRole.START, FROM, way.step.leaves), (ColumnRole.END, TO, way.step.reaches)
    columns: dict[object, Column] = {
        (role, at): cast(Column, cast(Record, rows.values[node]).fields[part])
        for role, node, entity in ends
        for at, part in enumerate(key_fields(scans.entity(entity)))
    }
    if isinstance(identity := cast(Record, rows.values[EDGE]).fields.get(IDENTITY), Column):
        # It holds the edge's properties, which may be any bytes.
        columns[ColumnRole.IDENTITY] = Column(sql("hex(materialize({}))", identity.sql), STRING)
    return columns


def item_type(listed: Variable) -> Type:
    return cast(ListType, listed.type).element
