"""The nodes of each label, from all the tables that hold them or embed them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from gkg_mcp.catalog.graph_file.entries import EdgeEntry, NodeEntry
from gkg_mcp.catalog.graph_file.problems import Findings, problem
from gkg_mcp.catalog.graph_file.sql_expressions import is_steady
from gkg_mcp.catalog.mapping.mapped_entry import Mapped, map_entry, shared_property
from gkg_mcp.catalog.mapping.statistics import count_keys
from gkg_mcp.catalog.ontology import Property
from gkg_mcp.catalog.relations import NodePart, NodeRelation
from gkg_mcp.catalog.tables.introspection import errors_at
from gkg_mcp.catalog.tables.open_tables import Table
from gkg_mcp.catalog.type_conversion import Value, as_key, comparable, converted, widened
from gkg_mcp.catalog.types import STRING, Kind, ValueType, common_type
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
    inspector = node.mapped.table.inspector
    count, distinct = count_keys(inspector, replace(rows, condition=condition), node.key_sql)
    if condition and not count:
        message = f"No row of the table `{entry.table_name}` is a `{entry.label}`."
        findings.warnings.append(
            problem(message, entry.at("label_column" if entry.label_column else "filter"))
        )
    repeated = count > distinct
    if repeated and condition == rows.condition:
        message = (
            f"The key of `{entry.label}` is not unique: {count:,} rows hold {distinct:,} keys. "
            "Rows with one key are one node, with the least value of each property."
        )
        findings.warnings.append(problem(message, entry.at("node_id")))
    return repeated


@dataclass(frozen=True)
class MappedNode:
    """`key` and `properties` have the types that hold the values of all the `parts`."""

    label: str
    parts: tuple[NodeRows, ...]
    key: tuple[ValueType, ...]
    properties: Mapping[str, Property]
    merged: bool

    def key_in(self, part: NodeRows) -> tuple[str, ...]:
        return tuple(map(as_key, part.key, self.key))

    @cached_property
    def relation(self) -> NodeRelation:
        parts: list[NodePart] = []
        for part in self.parts:
            properties = {
                name: widened(value, self.properties[name].type).sql
                for name, value in part.mapped.properties.items()
            }
            # A node that is reached by one edge and left by another is the same on both sides.
            if (found := NodePart(part.mapped.rows, self.key_in(part), properties)) not in parts:
                parts.append(found)
        types = {name: one.type for name, one in self.properties.items()}
        return NodeRelation(tuple(parts), types, self.merged, _fixed_rows(parts))


def _fixed_rows(parts: Sequence[NodePart]) -> int | None:
    count = 0
    for part in parts:
        read = [part.rows.condition or "", *part.key, *(one.column for one in part.rows.scopes)]
        # Only a snapshot's tables have a size.
        if part.rows.size is None or not is_steady(" ".join(read)):
            return None
        count += part.rows.size
    return count


def mapped_nodes(
    entries: Sequence[tuple[NodeEntry, Table]], edges: Sequence[EdgeEntry], findings: Findings
) -> dict[str, MappedNode]:
    """A label whose key has a problem is left out."""
    labels: dict[str, list[NodeRows]] = {}
    for entry, table in entries:
        for reading in _readings(entry, edges, findings):
            if reading.lacking_key_parts:
                continue  # `check_structure` reports it
            with findings.collecting():
                rows = node_rows(reading, table, findings)
                labels.setdefault(entry.label, []).append(rows)
    everyone = [part for parts in labels.values() for part in parts]
    nodes = {}
    for label, parts in labels.items():
        if len({len(part.key) for part in parts}) > 1:
            continue  # `check_structure` reports it
        holders = [part.mapped for part in parts]
        names = dict.fromkeys(name for one in holders for name in one.properties)
        properties = {name: shared_property(name, holders) for name in names}
        with findings.collecting():
            merged = len(parts) > 1 or _repeats(parts[0], everyone, findings)
            nodes[label] = MappedNode(label, tuple(parts), _key_types(parts), properties, merged)
    return nodes


def _readings(
    entry: NodeEntry, edges: Sequence[EdgeEntry], findings: Findings
) -> tuple[NodeEntry, ...]:
    """ClickGraph lets a node with a table of its own name the copies that its edges keep."""
    tables = {edge.table_name for edge in edges if entry.label in (edge.from_node, edge.to_node)}
    has_own_key = all(part in entry.property_mappings for part in entry.node_id)
    if not (entry.sides and has_own_key and tables) or entry.table_name in tables:
        return entry.readings
    for side, mappings in entry.sides.items():
        for name in mappings.keys() - entry.property_mappings.keys():
            message = (
                f"`{name}` is left out, since no edge of `{entry.label}` is in the table "
                f"`{entry.table_name}`. List the label again for the table that holds it."
            )
            findings.warnings.append(problem(message, entry.at(f"{side}_node_properties", name)))
    return (entry,)


def _repeats(part: NodeRows, everyone: Sequence[NodeRows], findings: Findings) -> bool:
    """Whether a key may stand in several rows."""
    if part.entry.side:
        return True
    if part.mapped.table.inspector.from_files:
        with errors_at("The key cannot be read", part.entry.at("node_id")):
            return has_repeated_keys(part, findings)
    # Where one row is two nodes, such as an order and its customer, nothing says whose row it is.
    return any(
        not other.entry.side
        and replace(other.mapped.rows, scopes=()) == replace(part.mapped.rows, scopes=())
        and other.key != part.key
        for other in everyone
    )


def _key_types(parts: Sequence[NodeRows]) -> tuple[ValueType, ...]:
    first = parts[0]
    for part in parts[1:]:
        for text, value, wanted in zip(part.key_texts, part.key, first.key, strict=True):
            # The types of a snapshot's columns were guessed from its files, one file at a time.
            guessed = part.mapped.table.inspector.from_files
            if not comparable(value.type, wanted.type) and not guessed:
                message = (
                    f"`{text}` has the type {value.type.kind}, but the key of `{part.entry.label}` "
                    f"has the type {wanted.type.kind} at {first.entry.at('node_id')}. "
                    "Give them one type with `property_types`."
                )
                raise GraphFileError(problem(message, part.entry.at("node_id")))
    return tuple(
        replace(common_type([value.type for value in values]), nullable=False)
        for values in zip(*(part.key for part in parts), strict=True)
    )
