"""From tables to a graph file, step by step."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from gkg_mcp.discovery.column_stats import profile_of, sample_rows
from gkg_mcp.discovery.graph_data.declared_graph import declared_graph
from gkg_mcp.discovery.hide_secrets import secrets_note, without_secrets
from gkg_mcp.discovery.nodes_and_edges import (
    Drafted,
    describe,
    doubtful_edges,
    edges_of,
    labels_of,
    node_of,
)
from gkg_mcp.discovery.row_numbers import as_stored, is_numbered, with_origins, without_lossy_keys
from gkg_mcp.discovery.secret_columns import find_secrets
from gkg_mcp.discovery.table_metadata import Table
from gkg_mcp.discovery.yaml_output import graph_text, printable
from gkg_mcp.engine.protocol import Engine

_ROWS_SHOWN = 3


@dataclass(frozen=True)
class SeenTable:
    """`columns` are ClickHouse types by name, and `samples` the first rows, as text.

    `key_in_doubt`: some rows repeat its key or have none, or not all were read.
    `relation` and `place` are those of its `Table`. `secrets` are columns that no model may see.
    """

    name: str
    columns: Mapping[str, str]
    samples: Sequence[Mapping[str, str | None]]
    key_in_doubt: bool = False
    relation: str = ""
    place: Mapping[str, object] = field(default_factory=dict)
    secrets: Sequence[str] = ()


@dataclass(frozen=True)
class Draft:
    """`text` is the graph file. `notes` say what was left out of it, and why.

    Each of `relationships` is a type, and the labels that it leaves and reaches.
    """

    text: str
    entities: tuple[str, ...]
    relationships: tuple[tuple[str, str, str], ...]
    notes: tuple[str, ...]
    tables: tuple[SeenTable, ...]
    name: str
    nodes: tuple[Drafted, ...]
    edges: tuple[Drafted, ...]

    @property
    def summary(self) -> str:
        lines = [f"Entities ({len(self.entities)}): {', '.join(self.entities)}"]
        lines += [f"Relationships ({len(self.relationships)}){':' * bool(self.relationships)}"]
        lines += [f"  {source} -{name}-> {target}" for name, source, target in self.relationships]
        return "\n".join(map(printable, [*lines, *self.notes]))


def draft_graph(
    name: str,
    tables: Sequence[Table],
    engine: Engine,
    progress: Callable[[str], None],
    notes: Sequence[str] = (),
) -> Draft:
    """Every table becomes a node or an edge. Nothing is written to the engine."""
    profiles = []
    for number, table in enumerate(tables, 1):
        progress(f"Measuring table {number} of {len(tables)}: {printable(table.name)}")
        profiles.append(profile_of(table, engine))
    declared = declared_graph(profiles, engine)
    structure = without_lossy_keys(declared.structure(engine, progress), engine)
    labels = declared.labels(labels_of(structure))
    nodes = [node_of(profile, structure, label) for profile, label in labels.items()]
    listed_nodes, listed_edges = declared.entries(nodes, engine)
    secrets = find_secrets(declared.with_lists(structure), engine)
    nodes = [without_secrets(one, secrets) for one in (*nodes, *listed_nodes)]
    edges = [without_secrets(one, secrets) for one in (*edges_of(structure, labels), *listed_edges)]
    notes = [*notes, *secrets_note(secrets)]
    named = {table.name: table for table in tables}
    labelled = {one.keys["table"] for one in nodes}
    nodes = [_described(one, named[str(one.keys["table"])], is_the_row=True) for one in nodes]
    edges = [
        _described(one, named[str(one.keys["table"])], is_the_row=one.keys["table"] not in labelled)
        for one in edges
    ]
    numbered = {one.keys["table"] for one in (*nodes, *edges) if is_numbered(one)}
    stored = {one.name: as_stored(one, numbered=one.name in numbered) for one in tables}
    nodes = [with_origins(one, stored[str(one.keys["table"])]) for one in nodes]
    edges = [with_origins(one, stored[str(one.keys["table"])]) for one in edges]
    unmapped = [f"No edge, as it is not to the key: {describe(one)}" for one in structure.unmapped]
    doubts = [f"Doubtful, so no edge: {describe(one)}" for one in structure.doubtful]
    if offered := list(doubtful_edges(structure, labels, edges)):
        doubts.append("To accept a doubtful edge, uncomment it at the end of the graph file.")
    signatures = (
        (str(one.keys["type"]), str(one.keys["from_node"]), str(one.keys["to_node"]))
        for one in edges
    )
    doubted = {profile.table.name for profile, key in structure.keys.items() if key.flawed}
    return Draft(
        text=graph_text(name, nodes, edges, [*notes, *unmapped, *doubts], doubtful=offered),
        entities=tuple(dict.fromkeys(str(one.keys["label"]) for one in nodes)),
        relationships=tuple(dict.fromkeys(signatures)),
        notes=(*notes, *unmapped, *doubts),
        tables=tuple(
            SeenTable(
                one.name,
                one.columns,
                sample_rows(one, engine, _ROWS_SHOWN),
                one.name in doubted,
                one.relation,
                one.place,
                secrets.get(one.name, ()),
            )
            for one in stored.values()
        ),
        name=name,
        nodes=tuple(nodes),
        edges=tuple(edges),
    )


def _described(entry: Drafted, table: Table, *, is_the_row: bool) -> Drafted:
    """With the comments and enums that the table's database declares."""
    if not (table.description or table.property_info):
        return entry
    keys: dict[str, Any] = dict(entry.keys)
    info = dict(keys.get("property_info", {}))
    for name, column in keys.get("property_mappings", {}).items():
        if declared := {
            key: one for key, one in table.property_info.get(column, {}).items() if one
        }:
            info[name] = declared if "enum" in declared else declared | info.get(name, {})
    described = {"description": table.description} if is_the_row and table.description else {}
    return replace(entry, keys=keys | described | {"property_info": info})
