"""JSON text or Python objects as plain JSON values, within the limits. A fraction is a Decimal."""

import json
from collections.abc import Mapping, Set
from datetime import date
from decimal import Decimal
from enum import Enum
from ipaddress import IPv4Address, IPv6Address
from numbers import Integral, Real
from typing import Any
from uuid import UUID

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.plan import limits
from gkg_mcp.plan.problems import clip, inside, shown
from gkg_mcp.plan.values.numbers import FromFloat

_TOO_LARGE = f"A request is at most {limits.REQUEST_BYTES // 1024} KiB. Split it into several."
_TOO_DEEP = f"A request is nested at most {limits.NESTING} deep. Flatten it."
_TOO_LONG = f"A number has at most {limits.NUMBER_DIGITS} digits."
_GREATEST = 10**limits.NUMBER_DIGITS


def plain(value: object, at: str = "", depth: int = 0) -> Any:
    """A copy of `value`, which stands at `at`, inside `depth` lists and objects."""
    return _Copier(at).copy(value, depth)


def parse(text: str, at: str = "", depth: int = 0) -> Any:
    return plain(decode(text, at), at, depth)


def decode(text: str, at: str = "") -> Any:
    """As `parse`, but of the limits only the text's length is checked."""
    if len(text) > limits.REQUEST_BYTES:
        raise QueryError.of(Code.LIMIT_EXCEEDED, _TOO_LARGE)
    try:
        return json.loads(
            text.removeprefix("\ufeff"),
            parse_float=Decimal,
            object_pairs_hook=_object,
            strict=False,
        )
    except json.JSONDecodeError as error:
        raise QueryError.of(Code.INVALID_JSON, _syntax_fault(error), at or None) from None
    except RecursionError:
        raise QueryError.of(Code.LIMIT_EXCEEDED, _TOO_DEEP) from None
    except (ValueError, ArithmeticError):
        raise QueryError.of(Code.LIMIT_EXCEEDED, _TOO_LONG, at or None) from None


def opened(value: Any, at: str, depth: int = 0) -> Any:
    """The list or object that `value` holds as JSON text, however often quoted; else `value`."""
    held = value
    while isinstance(held, str) and held.lstrip(' \t\r\n"\\').startswith(("{", "[")):
        held = parse(held, at, depth)
    return held if isinstance(held, list | dict) else value


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        for key, value in pairs:
            if found[key] != value:
                raise QueryError.of(
                    Code.INVALID_JSON,
                    f"The key {shown(key)} stands twice in one object, with different values. "
                    'Write it once: operators combine as {"gte": 1, "lt": 5}, values as a list.',
                )
    return found


def _syntax_fault(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos :]
    if not error.doc.lstrip().startswith(("{", "[", '"')):
        return (
            f"A query is a JSON object, not Cypher, SQL or prose, and this is {shown(error.doc)}. "
            'Start from {"nodes": [{"id": "n", "entity": ...}]}; get_schema has examples.'
        )
    where = f"at {shown(rest)}" if rest.strip() else "at its end, where a bracket may be missing"
    return (
        f"Not valid JSON {where}: {error.msg.removesuffix(' at')} (character {error.pos}). "
        "Use double quotes, and no comments or trailing commas."
    )


class _Copier:
    def __init__(self, at: str) -> None:
        self._at = at
        self._steps: list[str | int] = []
        self._room = limits.REQUEST_BYTES

    def copy(self, value: object, depth: int) -> Any:
        if isinstance(value, str):
            return self._text(value)
        if value is None or isinstance(value, bool):
            self._spend(5)
            return value
        if isinstance(value, (int, Decimal, float)):
            return self._number(value)
        if isinstance(value, (dict, Mapping)):
            keys = [self._key(key) for key in value]
            return dict(zip(keys, self._members(keys, value.values(), depth), strict=True))
        if isinstance(value, (list, tuple, Set)):
            if len(value) > limits.LIST_VALUES:
                message = f"A list holds at most {limits.LIST_VALUES:,} values. Split the query."
                raise self._error(Code.LIMIT_EXCEEDED, message)
            return self._members(range(len(value)), value, depth)
        return self.copy(self._foreign(value), depth)

    def _members(self, steps: Any, values: Any, depth: int) -> list[Any]:
        if depth >= limits.NESTING:
            raise QueryError.of(Code.LIMIT_EXCEEDED, _TOO_DEEP)
        self._spend(2)
        copies = []
        for step, value in zip(steps, values, strict=True):
            self._steps.append(step)
            copies.append(self.copy(value, depth + 1))
            self._steps.pop()
        return copies

    def _key(self, key: object) -> str:
        if not isinstance(key, str):
            raise self._error(Code.INVALID_QUERY, "The keys of an object must be text.")
        return self._text(key)

    def _text(self, text: str) -> str:
        try:
            self._spend(len(text[: limits.REQUEST_BYTES].encode()) + 3)
        except UnicodeEncodeError:
            message = "This text holds half of a surrogate pair. Send the whole character."
            raise self._error(Code.INVALID_VALUE, message) from None
        return str.__str__(text)

    def _number(self, number: int | Decimal | float) -> int | Decimal:
        if isinstance(number, int) and abs(number) >= _GREATEST:
            raise self._error(Code.LIMIT_EXCEEDED, _TOO_LONG)
        text = str(int(number) if isinstance(number, int) else number)
        self._spend(len(text) + 1)
        if isinstance(number, int):
            return int(number)
        exact = FromFloat(text) if isinstance(number, float | FromFloat) else Decimal(text)
        return Decimal("NaN") if exact.is_nan() else exact  # a signalling one cannot be compared

    def _foreign(self, value: object) -> object:
        match value:
            case Enum():
                return value.value
            case date():
                return value.isoformat()
            case UUID() | IPv4Address() | IPv6Address():
                return str(value)
            case Integral():
                return int(value)
            case Real():
                return float(value)
        message = f"A query holds JSON values, and this is a Python {clip(type(value).__name__)}."
        raise self._error(Code.INVALID_QUERY, message)

    def _spend(self, size: int) -> None:
        self._room -= size
        if self._room < 0:
            raise QueryError.of(Code.LIMIT_EXCEEDED, _TOO_LARGE)

    def _error(self, code: Code, message: str) -> QueryError:
        place = self._at
        for step in self._steps:
            if place or step != "query":
                place = inside(place, step)
        return QueryError.of(code, message, place or None)
