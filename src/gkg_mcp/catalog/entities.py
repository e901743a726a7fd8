"""A mapped node as agents see it."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from gkg_mcp.catalog.mapping import described
from gkg_mcp.catalog.ontology import Entity, Property, Style
from gkg_mcp.catalog.table_edges import MappedEdge
from gkg_mcp.catalog.table_nodes import MappedNode
from gkg_mcp.catalog.types import Kind

_MOST_DEFAULT_COLUMNS = 8
_LONG_TEXT = 100  # characters, on average
_LABEL_FIELDS = ("name", "title", "username")
_PROSE = re.compile(r"(^|_)(description|body|content|text|message|comment|notes?|bio)$", re.I)
_REFERENCE = re.compile(r"._(id|ID)$|[a-z]I[dD]$")


def entity_of(node: MappedNode, edges: Iterable[MappedEdge]) -> Entity:
    entry = node.entry
    properties = {
        name: described(name, value, entry) for name, value in node.mapped.properties.items()
    }
    label_field = _label_field(node, properties)
    if entry.default_columns is None:
        last = _long_text(node) | _foreign_keys(node, edges)
        default_columns = _default_columns(properties, label_field, last)
    else:
        default_columns = tuple(
            dict.fromkeys(filter(properties.__contains__, entry.default_columns))
        )
    return Entity(
        name=entry.label,
        key=tuple(replace(part.type, nullable=False) for part in node.key),
        properties=properties,
        default_columns=default_columns,
        key_properties=_key_properties(node),
        label_field=label_field,
        domain=entry.domain,
        description=entry.description.strip(),
        style=Style(entry.style.color, entry.style.size) if entry.style else Style(),
    )


def _key_properties(node: MappedNode) -> tuple[str, ...]:
    properties = node.mapped.properties
    names = [
        name
        for written, part in zip(node.entry.node_id, node.key, strict=True)
        if (name := node.mapped.property_behind(written)) and properties[name] == part
    ]
    return tuple(names) if len(names) == len(node.key) else ()


def _label_field(node: MappedNode, properties: Mapping[str, Property]) -> str | None:
    if written := node.entry.label_field:
        return node.mapped.property_behind(written)
    public = {name.lower(): name for name, one in properties.items() if not one.admin_only}
    return next((public[guess] for guess in _LABEL_FIELDS if guess in public), None)


def _default_columns(
    names: Iterable[str], label_field: str | None, last: Collection[str]
) -> tuple[str, ...]:
    ranked = sorted(names, key=lambda name: (name != label_field, name in last))
    return tuple(ranked[:_MOST_DEFAULT_COLUMNS])


def _long_text(node: MappedNode) -> set[str]:
    """Measured in a snapshot, and told by the name too."""
    properties, inspector = node.mapped.properties, node.mapped.table.inspector
    long = {name for name, one in properties.items() if one.type.kind in (Kind.LIST, Kind.JSON)}
    texts = {name: one for name, one in properties.items() if one.type.kind is Kind.STRING}
    if texts and inspector.snapshot:
        checks = ", ".join(f"avg(lengthUTF8({one.sql})) > {_LONG_TEXT}" for one in texts.values())
        answers = inspector.measure(checks, node.mapped.rows)
        long |= {name for name, is_long in zip(texts, answers, strict=True) if is_long}
    return long | set(filter(_PROSE.search, texts))


def _foreign_keys(node: MappedNode, edges: Iterable[MappedEdge]) -> set[str]:
    ends = {
        part
        for edge in edges
        if edge.rows.table == node.mapped.rows.table
        for part in (*edge.entry.from_id, *edge.entry.to_id)
    }
    return {
        name
        for name, value in node.mapped.properties.items()
        if value not in node.key
        and (not ends.isdisjoint({name, node.entry.mapped(name)}) or _REFERENCE.search(name))
    }
