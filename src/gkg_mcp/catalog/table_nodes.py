"""Nodes that have a row each: in a table of their own, or told apart by a `label_column`."""

from dataclasses import dataclass, replace

from gkg_mcp.catalog.entries import NodeEntry
from gkg_mcp.catalog.expressions import all_of, is_steady
from gkg_mcp.catalog.inspector import blaming
from gkg_mcp.catalog.mapping import Mapped, map_entry
from gkg_mcp.catalog.problems import Findings, problem
from gkg_mcp.catalog.relations import NodePart, NodeRelation
from gkg_mcp.catalog.tables import Table
from gkg_mcp.catalog.types import STRING, Kind
from gkg_mcp.catalog.values import Value, converted
from gkg_mcp.engine.protocol import literal
from gkg_mcp.errors import GraphFileError


@dataclass(frozen=True)
class MappedNode:
    entry: NodeEntry
    mapped: Mapped
    key: tuple[Value, ...]
    merged: bool

    @property
    def key_sql(self) -> tuple[str, ...]:
        return tuple(part.sql for part in self.key)

    @property
    def relation(self) -> NodeRelation:
        properties = {name: value.sql for name, value in self.mapped.properties.items()}
        return NodeRelation((NodePart(self.mapped.rows, self.key_sql, properties),), self.merged)


def table_node(entry: NodeEntry, table: Table, findings: Findings) -> MappedNode:
    condition = None
    with findings.collecting():
        condition = _label_condition(entry, table)
    mapped = map_entry(entry, table, condition, findings)
    key = tuple(_key_part(mapped, part) for part in entry.node_id)
    node = MappedNode(entry, mapped, key, merged=False)
    if not table.inspector.snapshot:
        return node
    with blaming("The key cannot be read", entry.at("node_id")):
        return replace(node, merged=_has_repeated_keys(node, findings))


def _label_condition(entry: NodeEntry, table: Table) -> str | None:
    if not entry.label_column:
        return None
    column = table.value(entry.label_column, entry.at("label_column"))
    label = converted(Value(literal(entry.stored_label), STRING), column.type)
    return f"({column.sql} = {label.sql})"


def _key_part(mapped: Mapped, part: str) -> Value:
    entry, at = mapped.entry, mapped.entry.at("node_id")
    name = part if part in entry.property_types else mapped.property_behind(part) or part
    value = mapped.key_part(entry.mapped(part), name, at)
    if value.type.kind in (Kind.LIST, Kind.JSON):
        message = f"`{part}` has the type {value.type.kind}, which cannot be a key."
        raise GraphFileError(problem(message, at))
    return value


def _has_repeated_keys(node: MappedNode, findings: Findings) -> bool:
    entry, rows = node.entry, node.mapped.rows
    if not all(map(is_steady, node.key_sql)):
        return True
    condition = rows.condition if is_steady(rows.condition or "") else None
    keyed = all_of(condition, *(f"isNotNull({part})" for part in node.key_sql))
    count, distinct = node.mapped.table.inspector.measure(
        f"count(), uniqExact({', '.join(node.key_sql)})", replace(rows, condition=keyed)
    )
    if condition and not count:
        message = f"No row of the table `{entry.table_name}` is a `{entry.label}`."
        findings.warnings.append(
            problem(message, entry.at("label_column" if entry.label_column else "filter"))
        )
    repeated = bool(count > (distinct or 0))
    if repeated and condition == rows.condition:
        message = (
            f"The key of `{entry.label}` is not unique: {count:,} rows hold {distinct:,} keys. "
            "Rows with one key are one node, with the least value of each property."
        )
        findings.warnings.append(problem(message, entry.at("node_id")))
    return repeated
