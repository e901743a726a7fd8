"""The rows of one table that hold a label's nodes, and their keys."""

from dataclasses import dataclass, replace

from gkg_mcp.catalog.graph_file.entries import NodeEntry
from gkg_mcp.catalog.graph_file.problems import Findings, problem
from gkg_mcp.catalog.graph_file.sql_expressions import all_of, is_steady
from gkg_mcp.catalog.mapping.mapped_entry import Mapped, map_entry
from gkg_mcp.catalog.tables.open_tables import Table
from gkg_mcp.catalog.type_conversion import Value, converted
from gkg_mcp.catalog.types import STRING, Kind
from gkg_mcp.engine.protocol import literal
from gkg_mcp.errors import GraphFileError


@dataclass(frozen=True)
class NodeRows:
    """One reading of a node's entry, over its table."""

    entry: NodeEntry
    mapped: Mapped
    key: tuple[Value, ...]

    @property
    def key_sql(self) -> tuple[str, ...]:
        return tuple(part.sql for part in self.key)

    @property
    def key_texts(self) -> tuple[str, ...]:
        """The key's columns or expressions, as they are written."""
        return tuple(map(self.entry.mapped, self.entry.node_id))


def node_rows(entry: NodeEntry, table: Table, findings: Findings) -> NodeRows:
    condition = None
    with findings.collecting():
        condition = _label_condition(entry, table)
    mapped = map_entry(entry, table, condition, findings)
    return NodeRows(entry, mapped, tuple(_key_part(mapped, one, findings) for one in entry.node_id))


def _label_condition(entry: NodeEntry, table: Table) -> str | None:
    if not entry.label_column:
        return None
    column = table.value(entry.label_column, entry.at("label_column"))
    label = converted(Value(literal(entry.stored_label), STRING), column.type)
    return f"({column.sql} = {label.sql})"


def _key_part(mapped: Mapped, part: str, findings: Findings) -> Value:
    entry, at = mapped.entry, mapped.entry.at("node_id")
    name = part if part in entry.property_types else mapped.property_behind(part) or part
    value = mapped.key_part(entry.mapped(part), name, at)
    if value.type.kind is Kind.LIST and isinstance(entry, NodeEntry) and entry.side:
        # ClickGraph's schemas for DNS logs do this.
        message = f"`{entry.mapped(part)}` is a list, and each whole list is one `{entry.label}`."
        hint = "For a node of each member, map a table or view that has a row for each."
        findings.warnings.append(problem(f"{message} {hint}", at))
        return Value(f"nullIf(toJSONString({value.sql}), '[]')", replace(STRING, nullable=True))
    if value.type.kind in (Kind.LIST, Kind.JSON):
        message = f"`{part}` has the type {value.type.kind}, which cannot be a key."
        raise GraphFileError(problem(message, at))
    return value


def has_repeated_keys(node: NodeRows, findings: Findings) -> bool:
    """Measured, so only for a snapshot."""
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
