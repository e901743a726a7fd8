"""The built-in ontology, less the entities, relationships and properties that have no data."""

from collections.abc import Mapping
from typing import Any

import yaml

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.importers.sdlc.census import Census
from gkg_mcp.locations import SDLC

Entry = dict[str, Any]

_HEADING = """\
# The built-in ontology of software work, less what this graph has no data for.
# Edit it freely: a running server follows, and the next import keeps your version.
"""

# Columns that the demo leaves empty, and so the built-in file does not map.
_EXTRA: Mapping[object, tuple[str, ...]] = {"File": ("deleted",)}


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True


def fitted_graph_file(name: str, description: str, census: Mapping[str, Census]) -> str:
    ontology = yaml.safe_load(SDLC.read_bytes())
    schema = ontology["graph_schema"]
    nodes = [node for node in schema["nodes"] if census[node["table"]].rows]
    if not nodes:
        raise GkgError.of(Code.INVALID_SOURCE, "There is nothing to import. Nothing was changed.")
    labels = {node["label"] for node in nodes}
    edges = [
        edge
        for edge in schema["edges"]
        if {edge["from_node"], edge["to_node"]} <= labels
        and {edge["from_id"], edge["to_id"]} <= census[edge["table"]].filled
    ]
    ontology |= {"name": name, "description": description}
    ontology["graph_schema"] = {
        kind: [_fitted(entry, census[entry["table"]]) for entry in entries]
        for kind, entries in (("nodes", nodes), ("edges", edges))
    }
    return _HEADING + yaml.dump(
        ontology, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None
    )


def _fitted(entry: Entry, census: Census) -> Entry:
    mapped = entry.get("property_mappings", {})
    kept = {name: text for name, text in mapped.items() if text in census.filled}
    extra = {name: name for name in _EXTRA.get(entry.get("label"), ()) if name in census.filled}
    shown = [name for name in entry.get("default_columns", ()) if name in kept]
    fitted = entry | {
        "label_field": entry.get("label_field") if entry.get("label_field") in kept else None,
        "default_columns": [*shown, *extra],
        "property_mappings": kept | extra,
        "property_info": {
            name: info | {"examples": census.common[kept[name]]} if "examples" in info else info
            for name, info in entry.get("property_info", {}).items()
            if name in kept
        },
    }
    return {key: value for key, value in fitted.items() if value}
