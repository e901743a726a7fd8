"""Field names in a RAW node, where `type` and `id` are reserved."""

from collections.abc import Iterable

from gkg_mcp.response.lengths import find_length_name
from gkg_mcp.response.model import AggregateColumn, Row, Value

_RESERVED = ("type", "id")


def field_name(property: str) -> str:
    """The property `type` is the field `type_`, and so `type_` is `type__`."""
    return f"{property}_" if property.rstrip("_") in _RESERVED else property


def property_name(field: str) -> str:
    return field.removesuffix("_") if field.rstrip("_") in _RESERVED else field


def aggregate_cells(fields: Row, columns: Iterable[AggregateColumn]) -> dict[str, Value]:
    """The fields that hold an aggregate, or the length of one that was cut short."""
    names = (name for it in columns for name in (it.name, find_length_name(it.name, fields)))
    return {name: fields[name] for name in names if name is not None and name in fields}
