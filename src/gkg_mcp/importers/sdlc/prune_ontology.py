"""Drop from the built-in ontology whatever an import has no data for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.engine.protocol import Engine, Statement
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.importers.sdlc.columns import COLUMNS, nullable
from gkg_mcp.importers.sdlc.row_writer import row_file, select_rows
from gkg_mcp.locations import SDLC

Entry = dict[str, Any]

_HEADING = """\
# The built-in ontology of software work, less what this graph has no data for.
# Edit it freely: a running server follows, and the next import keeps your version.
"""

# Columns that the demo leaves empty, and so the built-in file does not map.
_EXTRA: Mapping[object, tuple[str, ...]] = {"File": ("deleted",)}


@dataclass(frozen=True)
class ColumnUse:
    """`filled` has the columns and mapped expressions that are not null in every row.

    `common` has the most frequent values of those for which the ontology gives examples.
    """

    columns: Mapping[str, str]
    rows: int = 0
    filled: frozenset[str] = frozenset()
    common: Mapping[str, list[str]] = field(default_factory=dict)


def column_use(engine: Engine, folder: Path, table: str, ontology: GraphFile) -> ColumnUse:
    declared = COLUMNS[table]
    if not row_file(folder, table).stat().st_size:
        return ColumnUse(declared)
    entries = [entry for entry in ontology.entries if entry.table == table]
    mapped = [text for entry in entries for text in entry.property_mappings.values()]
    counted = list(dict.fromkeys([*declared, *mapped]))
    sampled = [
        entry.mapped(name)
        for entry in entries
        for name, info in entry.property_info.items()
        if info.examples
    ]
    counts = ", ".join(f"count({text})" for text in counted)
    samples = "".join(f", topK(3, 100)({text})" for text in sampled)
    source = select_rows(folder, table, {name: nullable(kind) for name, kind in declared.items()})
    [[rows, values, *common]] = engine.select(
        Statement(f"SELECT count(), [{counts}]{samples} FROM ({source})")
    )
    found = dict(zip(counted, values, strict=True))
    return ColumnUse(
        {name: kind if found[name] == rows else nullable(kind) for name, kind in declared.items()},
        rows,
        frozenset(text for text in counted if found[text]),
        dict(zip(sampled, map(list, common), strict=True)),
    )


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True


def pruned_graph_file(name: str, description: str, use: Mapping[str, ColumnUse]) -> str:
    ontology = yaml.safe_load(SDLC.read_bytes())
    schema = ontology["graph_schema"]
    nodes = [node for node in schema["nodes"] if use[node["table"]].rows]
    if not nodes:
        raise GkgError.of(Code.INVALID_SOURCE, "There is nothing to import. Nothing was changed.")
    labels = {node["label"] for node in nodes}
    edges = [
        edge
        for edge in schema["edges"]
        if {edge["from_node"], edge["to_node"]} <= labels
        and {edge["from_id"], edge["to_id"]} <= use[edge["table"]].filled
    ]
    ontology |= {"name": name, "description": description}
    ontology["graph_schema"] = {
        kind: [_fitted(entry, use[entry["table"]]) for entry in entries]
        for kind, entries in (("nodes", nodes), ("edges", edges))
    }
    return graph_file_text(ontology)


def graph_file_text(document: Entry) -> str:
    return _HEADING + yaml.dump(
        document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None
    )


def _fitted(entry: Entry, use: ColumnUse) -> Entry:
    mapped = entry.get("property_mappings", {})
    kept = {name: text for name, text in mapped.items() if text in use.filled}
    extra = {name: name for name in _EXTRA.get(entry.get("label"), ()) if name in use.filled}
    shown = [name for name in entry.get("default_columns", ()) if name in kept]
    fitted = entry | {
        "label_field": entry.get("label_field") if entry.get("label_field") in kept else None,
        "default_columns": [*shown, *extra],
        "property_mappings": kept | extra,
        "property_info": {
            name: info | {"examples": use.common[kept[name]]} if "examples" in info else info
            for name, info in entry.get("property_info", {}).items()
            if name in kept
        },
    }
    return {key: value for key, value in fitted.items() if value}
