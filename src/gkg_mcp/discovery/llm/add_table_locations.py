"""Add to a model's validated reply what it may not write: sources and example values."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gkg_mcp.catalog.graph_file.entries import ANY, EdgeEntry, Entry
from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.discovery.draft_graph_file import Draft
from gkg_mcp.discovery.llm.validate_reply import ENTRY_KEYS
from gkg_mcp.discovery.nodes_and_edges import Drafted
from gkg_mcp.discovery.yaml_output import graph_text

_KEYS = ("node_id", "from_id", "to_id", "edge_id")
_IDENTITY = (
    "table",
    "node_id",
    "from_id",
    "to_id",
    "filter",
    "label_column",
    "from_label_values",
    "to_label_values",
)


def completed(reply: GraphFile, draft: Draft, notes: Sequence[str]) -> str:
    """The text is written anew from the allowed keys, so nothing else of the reply is in it."""
    placed: set[str] = set()
    schema = reply.graph_schema
    nodes, edges = (
        [_drafted(entry, reply, draft, placed) for entry in entries]
        for entries in (schema.nodes, schema.edges)
    )
    return graph_text(draft.name, nodes, edges, notes, reply.description.strip())


def _drafted(entry: Entry, reply: GraphFile, draft: Draft, placed: set[str]) -> Drafted:
    written: dict[str, Any] = entry.model_dump(exclude_defaults=True) | {
        "property_info": _info(entry, draft)
    }
    if isinstance(entry, EdgeEntry):
        written |= dict(_label_values(entry, reply, draft))
    place = next(one.place for one in draft.tables if one.name == entry.table)
    keys: dict[str, object] = {}
    for key in ENTRY_KEYS:
        if (value := written.get(key)) and value != ANY:
            keys[key] = value[0] if key in _KEYS and len(value) == 1 else value
        if key == "table" and (entry.table not in placed or "source" not in place):
            keys |= place
    placed.add(entry.table)
    # The draft's evidence holds only for the same columns between the same tables.
    ours = _identity(keys, {node.label: node.table for node in reply.graph_schema.nodes})
    tables = _tables_of(draft)
    alike = (one for one in (*draft.nodes, *draft.edges) if _identity(one.keys, tables) == ours)
    same = next(alike, Drafted({}, ("The model's own.",)))
    left_out = {n: text for n, text in same.left_out.items() if n not in entry.property_names}
    if left_out:
        keys.setdefault("property_mappings", {})
    return Drafted(keys, same.comments, left_out)


def _tables_of(draft: Draft) -> dict[object, object]:
    return {node.keys["label"]: node.keys["table"] for node in draft.nodes}


def _identity(keys: Mapping[str, object], tables: Mapping[object, object]) -> list[object]:
    ends = (tables.get(keys.get(side)) for side in ("from_node", "to_node"))
    values = (*map(keys.get, _IDENTITY), *ends)
    return [list(value) if isinstance(value, tuple) else value for value in values]


def _info(entry: Entry, draft: Draft) -> dict[str, object]:
    """Examples are measured. A model's `enum`, from three rows, would refuse right queries."""
    measured: dict[str, Any] = {}
    for drafted in (*draft.nodes, *draft.edges):
        keys: Mapping[str, Any] = drafted.keys
        if keys["table"] == entry.table:
            for name, examples in keys.get("property_info", {}).items():
                measured[keys["property_mappings"][name]] = examples
    info = {}
    for name in entry.property_names:
        told = entry.property_info.get(name)
        description = {"description": told.description} if told and told.description else {}
        if both := description | measured.get(entry.mapped(name), {}):
            info[name] = both
    return info


def _label_values(edge: EdgeEntry, reply: GraphFile, draft: Draft) -> Iterator[tuple[str, object]]:
    """What a polymorphic column holds for a table, which a model without samples cannot know."""
    drafted_tables = _tables_of(draft)
    tables = {node.label: node.table for node in reply.graph_schema.nodes}
    for end in edge.ends:
        if not end.label_column or end.label_values or end.label not in tables:
            continue
        for keys in (one.keys for one in draft.edges):
            column, label = keys.get(f"{end.side}_label_column"), keys[f"{end.side}_node"]
            found = keys["table"], column, drafted_tables[label]
            if found == (edge.table, end.label_column, tables[end.label]):
                yield f"{end.side}_label_values", keys[f"{end.side}_label_values"]
