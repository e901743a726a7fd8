"""Take the columns that hold secrets out of a draft's nodes and edges."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from gkg_mcp.discovery.nodes_and_edges import Drafted
from gkg_mcp.discovery.secret_columns import Secrets
from gkg_mcp.engine.protocol import quote

_KEYS = ("node_id", "from_id", "to_id", "edge_id")


def hashed(column: str) -> str:
    """SQL that stands in for a key that is a secret, and keeps its rows apart and joined."""
    return f"cityHash64(toString({quote(column)}))"


def without_secrets(entry: Drafted, secrets: Secrets) -> Drafted:
    keys: dict[str, Any] = dict(entry.keys)
    columns = secrets.get(keys["table"], ())
    if not columns:
        return entry
    mappings = keys.get("property_mappings", {})
    left_out = {name: text for name, text in mappings.items() if text in columns}
    for key in keys.keys() & {"property_mappings", "property_info", "property_types"}:
        keys[key] = {name: one for name, one in keys[key].items() if name not in left_out}
    if "property_types" in keys:
        keys["property_types"] = {
            n: t for n, t in keys["property_types"].items() if n not in columns
        }
    if keys.get("label_field") in left_out:
        del keys["label_field"]
    shown = {key: _hidden(keys[key], columns) for key in _KEYS if key in keys}
    for side in keys.keys() & {"from_node_properties", "to_node_properties"}:
        shown[side] = {name: _hidden(column, columns) for name, column in keys[side].items()}
    is_hashed = any(shown[key] != keys[key] for key in shown)
    comments = (*entry.comments, *["A hash stands in for a key that is a secret."] * is_hashed)
    return replace(entry, keys=keys | shown, comments=comments, left_out=left_out)


def _hidden(key: str | Iterable[str], columns: Collection[str]) -> object:
    if isinstance(key, str):
        return hashed(key) if key in columns else key
    return [_hidden(part, columns) for part in key]


def secrets_note(secrets: Secrets) -> list[str]:
    """For the summary. Empty if there are none."""
    names = ", ".join(f"{table}.{name}" for table, columns in secrets.items() for name in columns)
    advice = "To add one back, uncomment its line in the graph file."
    return [f"Left out, as they look like secrets: {names}. {advice}"] if names else []
