"""The field names that RAW reserves: in a node, and in the objects of a table's cells."""

from collections.abc import Collection, Iterable
from typing import Literal

from gkg_mcp.response.lengths import find_length_name
from gkg_mcp.response.model import AggregateColumn, Value, ValueRow

_RESERVED = ("type", "id")
_EDGE = {"type", "from", "from_id", "to", "to_id"}


def field_name(property: str) -> str:
    """The property `type` is the field `type_`, and so `type_` is `type__`."""
    return f"{property}_" if property.rstrip("_") in _RESERVED else property


def property_name(field: str) -> str:
    return field.removesuffix("_") if field.rstrip("_") in _RESERVED else field


def aggregate_cells(fields: ValueRow, columns: Iterable[AggregateColumn]) -> dict[str, Value]:
    """The fields that hold an aggregate, or the length of one that was cut short."""
    names = (name for it in columns for name in (it.name, find_length_name(it.name, fields)))
    return {name: fields[name] for name in names if name is not None and name in fields}


def object_kind(fields: Collection[str]) -> Literal["node", "edge", "path", "map"] | None:
    """A map that has the fields of one of these is written inside `{"map": ...}`."""
    names = set(fields)
    if names == {"type", "id"}:
        return "node"
    if names - {"properties"} == _EDGE:
        return "edge"
    if names == {"nodes", "edges"}:
        return "path"
    return "map" if names == {"map"} else None
