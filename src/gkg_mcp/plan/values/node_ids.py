"""Reads a node's id, in any form that a response shows or a caller writes."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from gkg_mcp.catalog.ontology import Entity
from gkg_mcp.catalog.types import TIMES, Kind, ValueType
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.plan.conditions import Constant
from gkg_mcp.plan.problems import clip, listing, shown
from gkg_mcp.plan.values.constants import read_exact
from gkg_mcp.plan.values.times import time_text
from gkg_mcp.response.model import Key
from gkg_mcp.response.node_key_text import split_key


def read_id(value: object, entity: Entity, now: datetime) -> Iterator[tuple[Constant, ...]]:
    """The keys that `value` may name, part by part. One outside its type's range names none."""
    for reading in readings(value, entity):
        parts = _parts(reading, entity)
        try:
            found = [read_exact(part, of, now) for part, of in zip(parts, entity.key, strict=True)]
        except QueryError as error:
            label = entity.label_field
            told = f' To find it by name, use "filters": {{{shown(label)}: ...}}.' if label else ""
            message = f"Not an id of {clip(entity.name)}. {error}{told}"
            raise QueryError.of(Code.INVALID_VALUE, message) from None
        if len(held := tuple(part for part in found if part is not None)) == len(found):
            yield held


def readings(value: object, entity: Entity) -> list[object]:
    """`value` without its `Entity:`, and also with it if a key could start so."""
    if isinstance(value, str):
        size = len(entity.name) + 1
        if value[:size].casefold() == f"{entity.name}:".casefold():
            return [value[size:], value] if entity.key[0].kind is Kind.STRING else [value[size:]]
    return [value]


def key_of(parts: Sequence[Constant], entity: Entity) -> Key:
    key = tuple(_as_shown(part, of) for part, of in zip(parts, entity.key, strict=True))
    return key if len(key) > 1 else key[0]


def _parts(value: object, entity: Entity) -> Sequence[object]:
    size = len(entity.key)
    if size == 1:
        return [value]
    parts = split_key(value) if isinstance(value, str) else value
    if isinstance(parts, list) and len(parts) == size:
        return parts
    form = listing(entity.key_properties or ["part"] * size, "|", 80)
    message = f'An id of {clip(entity.name)} has {size} parts. Write "{form}", not {shown(value)}.'
    raise QueryError.of(Code.INVALID_VALUE, message)


def _as_shown(part: Constant, of: ValueType) -> int | str:
    if isinstance(part, bool):
        return str(part).lower()
    if isinstance(part, int):
        return time_text(part, of) if of.kind in TIMES else part
    if isinstance(part, Decimal):
        return f"{part:f}".rstrip("0").rstrip(".") if of.scale else f"{part:f}"
    return str(part)
