"""Matching each end of an edge to the key of its node."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from gkg_mcp.catalog.graph_file.entries import WrittenEnd
from gkg_mcp.catalog.graph_file.problems import Findings, problem
from gkg_mcp.catalog.graph_file.sql_expressions import all_of, is_steady
from gkg_mcp.catalog.mapping.mapped_entry import Mapped
from gkg_mcp.catalog.mapping.nodes import MappedNode, NodeRows
from gkg_mcp.catalog.relations import EdgeEnd, TableRows
from gkg_mcp.catalog.tables.introspection import errors_at, select
from gkg_mcp.catalog.type_conversion import Value, as_key, comparable
from gkg_mcp.catalog.types import Kind, ValueType
from gkg_mcp.errors import GraphFileError


@dataclass(frozen=True)
class MappedEnd:
    """`hosts` are the parts of the node that have this very key in the edge's table.

    `host` is the one of them that holds the edge, if that is certain.
    """

    node: MappedNode
    key: tuple[str, ...]
    hosts: tuple[NodeRows, ...]
    host: NodeRows | None
    at: str

    @property
    def owner(self) -> NodeRows | None:
        """The host, if the row is the node's own and does not just mention it."""
        return self.host if self.host and not self.host.entry.side else None


def key_value(mapped: Mapped, part: str, hosts: Sequence[NodeRows], at: str) -> Value:
    """A column, a property of the edge or of a node in its table, or else an expression."""
    if part in mapped.table.columns:
        is_another = mapped.entry.mapped(part) != part
        return mapped.table.value(part, at) if is_another else mapped.key_part(part, part, at)
    owners = [mapped, *(host.mapped for host in hosts)]
    owner = next((one for one in owners if part in one.entry.property_mappings), mapped)
    return owner.key_part(owner.entry.mapped(part), part, at)


def can_hold(end: WrittenEnd, value: Value, key: ValueType, mapped: Mapped) -> bool:
    # The types of a snapshot's columns were guessed from its files, one file at a time.
    guessed = mapped.table.inspector.from_files
    holds_all_kinds = bool(end.label_column) and value.type.kind is Kind.STRING
    return guessed or holds_all_kinds or comparable(value.type, key)


def edge_end(
    mapped: Mapped, end: WrittenEnd, node: MappedNode | None, hosts: Sequence[NodeRows]
) -> MappedEnd | None:
    """None when the node has a problem, which is reported elsewhere."""
    at = mapped.entry.at(f"{end.side}_id")
    # A property of a denormalized node is another column on each side.
    hosts = sorted(
        hosts,
        key=lambda one: (
            one.entry.side is not None and one.entry.label != end.label,
            one.entry.side not in (None, end.side),
        ),
    )
    values = [key_value(mapped, part, hosts, at) for part in end.key]
    if not node or len(node.key) != len(values):
        return None
    own = [host for host in hosts if host.entry.label == node.label]
    key = []
    for position, (part, value, wanted) in enumerate(zip(end.key, values, node.key, strict=True)):
        # Where it is the same column, the type declared for the node holds here too.
        read = next((one.key[position] for one in own if one.key_texts[position] == part), value)
        if not can_hold(end, read, wanted, mapped):
            message = (
                f"`{part}` has the type {read.type.kind}, but the key of `{node.label}` "
                f"has the type {wanted.kind}. Name the column that holds that key, or convert "
                f"this one with `property_types: {{{part}: {wanted.kind}}}`."
            )
            raise GraphFileError(problem(message, at))
        key.append(as_key(read, wanted))
    table = _whole(mapped.rows)
    same = [
        one for one in own if node.key_in(one) == tuple(key) and _whole(one.mapped.rows) == table
    ]
    # Several entries of a label may share out a table's rows, and then none of them owns the edge.
    is_shared = len(same) > 1 and not same[0].entry.side
    return MappedEnd(node, tuple(key), tuple(same), same[0] if same and not is_shared else None, at)


def _whole(rows: TableRows) -> TableRows:
    return replace(rows, condition=None, scopes=())


def with_facts(end: MappedEnd, mapped: Mapped, findings: Findings) -> EdgeEnd:
    """The rows of `mapped` have the scopes of the end's host."""
    if end.host:
        condition = end.host.mapped.rows.condition
        steady = is_steady(" ".join([condition or "", *end.key]))
        if end.owner:
            return EdgeEnd(
                end.key, on_node_row=not end.node.merged, always_exists=steady, in_scope=True
            )
        if condition in (None, mapped.rows.condition):
            return EdgeEnd(end.key, always_exists=steady, embedded=True, in_scope=True)
    found = _always_found(end, mapped, findings)
    in_scope = found and _always_in_scope(end, mapped)
    return EdgeEnd(end.key, always_exists=found, embedded=end.host is not None, in_scope=in_scope)


def _always_in_scope(end: MappedEnd, mapped: Mapped) -> bool:
    """Measured: whether each row has the very path, or organization, of the node that it names."""
    part, *others = end.node.relation.parts
    if others or not part.rows.scopes:
        return False
    here, there = list(end.key), list(part.key)
    for scope in part.rows.scopes:
        if not (own := next((one for one in mapped.rows.scopes if one.implies(scope)), None)):
            return False
        here.append(own.column)
        there.append(scope.column)
    if not is_steady(" ".join([*here, *there])):
        return False
    keyed = all_of(mapped.rows.condition, *(f"isNotNull({one})" for one in end.key))
    with errors_at("The scope cannot be read", end.at):
        count, alike = mapped.table.inspector.measure(
            f"count(), countIf(({', '.join(here)}) IN ({select(', '.join(there), part.rows)}))",
            replace(mapped.rows, condition=keyed),
        )
    return bool(count == alike)


def _always_found(end: MappedEnd, mapped: Mapped, findings: Findings) -> bool:
    inspector, parts = mapped.table.inspector, end.node.relation.parts
    keyed = all_of(mapped.rows.condition, *(f"isNotNull({part})" for part in end.key))
    read = [keyed, *(sql for part in parts for sql in (part.rows.condition, *part.key))]
    if not inspector.snapshot or not is_steady(" ".join(filter(None, read))):
        return False
    keys = " UNION ALL ".join(select(", ".join(part.key), part.rows) for part in parts)
    with errors_at("The key cannot be read", end.at):
        count, found = inspector.measure(
            f"count(), countIf(({', '.join(end.key)}) IN ({keys}))",
            replace(mapped.rows, condition=keyed),
        )
    if count and not found:
        message = f"No value here is the key of a `{end.node.label}`, so there are no such edges."
        findings.warnings.append(problem(message, end.at))
    return bool(count == found)
