"""Building the ontology's entity from a mapped node."""

import re
from collections.abc import Collection, Iterable, Sequence

from gkg_mcp.catalog.graph_file.entries import LABEL_FIELDS
from gkg_mcp.catalog.mapping.edges import MappedEdge
from gkg_mcp.catalog.mapping.nodes import MappedNode, NodeRows
from gkg_mcp.catalog.mapping.statistics import node_count
from gkg_mcp.catalog.ontology import Entity, Style
from gkg_mcp.catalog.types import Kind

_MOST_DEFAULT_COLUMNS = 8
_LONG_TEXT = 100  # characters, on average
_PROSE = re.compile(r"(^|_)(description|body|content|text|message|comment|notes?|bio)$", re.I)
_REFERENCE = re.compile(r"._(id|ID)$|[a-z]I[dD]$")


def entity_of(node: MappedNode, edges: Sequence[MappedEdge]) -> Entity:
    """Where a label has several entries, the first that sets a key wins."""
    entries = [part.entry for part in node.parts]
    label_field, table = _label_field(node), node.parts[0].mapped.table
    written = next(
        (one.default_columns for one in entries if one.default_columns is not None), None
    )
    if written is None:
        last = {name for one in node.parts for name in _long_text(one) | _foreign_keys(one, edges)}
        default_columns = _default_columns(node.properties, label_field, last)
    else:
        default_columns = tuple(dict.fromkeys(filter(node.properties.__contains__, written)))
    return Entity(
        name=node.label,
        key=node.key,
        properties=node.properties,
        default_columns=default_columns,
        key_properties=_key_properties(node),
        key_columns=_key_columns(node),
        count=None if table.inspector.secured else node_count(node.relation, table),
        label_field=label_field,
        domain=next(filter(None, (one.domain for one in entries)), ""),
        description=next(filter(None, (one.description.strip() for one in entries)), ""),
        style=next(
            (Style(one.style.color, one.style.size) for one in entries if one.style), Style()
        ),
        ability=next(filter(None, (one.ability for one in entries)), None),
    )


def _key_properties(node: MappedNode) -> tuple[str, ...]:
    first, *others = (
        tuple(
            name
            for written, value in zip(part.entry.node_id, part.key, strict=True)
            if (name := part.mapped.property_behind(written))
            and name in node.properties
            and part.mapped.properties[name] == value
        )
        for part in node.parts
    )
    return first if len(first) == len(node.key) and all(one == first for one in others) else ()


def _key_columns(node: MappedNode) -> tuple[str, ...]:
    names = tuple(node.parts[0].entry.node_id)
    return names if all(name.replace(" ", "_").isidentifier() for name in names) else ()


def _label_field(node: MappedNode) -> str | None:
    if written := next(filter(None, (part.entry.label_field for part in node.parts)), None):
        name = next(filter(None, (one.mapped.property_behind(written) for one in node.parts)), None)
        if name is None or name in node.properties:
            return name
    public = {name.lower(): name for name, one in node.properties.items() if not one.admin_only}
    return next((public[guess] for guess in LABEL_FIELDS if guess in public), None)


def _default_columns(
    names: Iterable[str], label_field: str | None, last: Collection[str]
) -> tuple[str, ...]:
    ranked = sorted(names, key=lambda name: (name != label_field, name in last))
    return tuple(ranked[:_MOST_DEFAULT_COLUMNS])


def _long_text(node: NodeRows) -> set[str]:
    """Properties that are long by their name, or by measure in an unsecured snapshot."""
    properties, inspector = node.mapped.properties, node.mapped.table.inspector
    long = {name for name, one in properties.items() if one.type.kind in (Kind.LIST, Kind.JSON)}
    texts = {name: one for name, one in properties.items() if one.type.kind is Kind.STRING}
    if texts and inspector.may_disclose:
        checks = ", ".join(f"avg(lengthUTF8({one.sql})) > {_LONG_TEXT}" for one in texts.values())
        answers = inspector.measure(checks, node.mapped.rows)
        long |= {name for name, is_long in zip(texts, answers, strict=True) if is_long}
    return long | set(filter(_PROSE.search, texts))


def _foreign_keys(node: NodeRows, edges: Iterable[MappedEdge]) -> set[str]:
    ends = {
        part
        for edge in edges
        if edge.mapped.rows.table == node.mapped.rows.table
        for part in (*edge.entry.from_id, *edge.entry.to_id)
    }
    return {
        name
        for name, value in node.mapped.properties.items()
        if value not in node.key
        and (not ends.isdisjoint({name, node.entry.mapped(name)}) or _REFERENCE.search(name))
    }
