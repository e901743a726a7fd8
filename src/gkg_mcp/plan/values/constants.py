"""A JSON value as a constant that a field's type holds exactly."""

from datetime import UTC, datetime
from decimal import Decimal
from ipaddress import IPv4Address, IPv6Address, ip_address
from math import isinf
from uuid import UUID

from gkg_mcp.catalog.types import TIMES, Kind, ValueType
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.plan.conditions import Constant
from gkg_mcp.plan.problems import shown
from gkg_mcp.plan.values.numbers import Span, number_span, read_number, refuse_if_rounded
from gkg_mcp.plan.values.times import time_span

# The kinds whose values are whole steps between two bounds.
STEPPED = frozenset({Kind.INTEGER, Kind.DECIMAL, *TIMES})
TEXTS = frozenset({Kind.STRING, Kind.UUID, Kind.IP, Kind.JSON})


def read_span(value: object, of: ValueType, now: datetime) -> Span:
    if of.kind in TIMES:
        return time_span(value, of, now)
    if type(value) is int and of.kind is Kind.INTEGER:
        return Span(value, value)
    return number_span(read_number(value), of.scale)


def at_step(step: int, of: ValueType) -> Constant:
    return Decimal(f"{step}e-{of.scale}") if of.kind is Kind.DECIMAL else step


def read_constant(value: object, of: ValueType) -> Constant | None:
    """For a kind that is not stepped. None is a number too large for a float."""
    match of.kind:
        case Kind.FLOAT:
            number = read_number(value)
            return None if number.is_finite() and isinf(float(number)) else float(number)
        case Kind.BOOLEAN:
            return read_boolean(value)
        case Kind.UUID:
            return _uuid(value)
        case Kind.IP:
            return _address(value, of.clickhouse)
    return read_text(value)


def read_exact(value: object, of: ValueType, now: datetime) -> Constant | None:
    """One value of any type. None is one that the type does not hold."""
    if of.kind not in STEPPED:
        return read_constant(value, of)
    (first, last), (least, greatest) = read_span(value, of, now), of.bounds
    refuse_if_rounded(value, of.scale)
    if first < last:
        raise QueryError.of(Code.INVALID_VALUE, "Expected a whole timestamp, not a date.")
    return at_step(first, of) if least <= first == last <= greatest else None


def read_boolean(value: object) -> bool:
    if isinstance(value, bool):
        return value
    if isinstance(value, str) and value.lower() in ("true", "false"):
        return value.lower() == "true"
    raise _expected("true or false", value)


def read_text(value: object) -> str:
    if isinstance(value, str) or type(value) is int:
        return str(value)
    raise _expected("text in quotes", value)


def _uuid(value: object) -> str:
    try:
        return str(UUID(value.strip() if isinstance(value, str) else ""))
    except ValueError:
        raise _expected("a whole UUID (starts_with takes part of one)", value) from None


def _address(value: object, version: str) -> str:
    try:
        address = ip_address(value.strip() if isinstance(value, str) and "%" not in value else "")
    except ValueError:
        raise _expected("one IP address (starts_with takes part of one)", value) from None
    short = address if isinstance(address, IPv4Address) else address.ipv4_mapped
    if version == "IPv4":
        if short is None:
            raise _expected("an IPv4 address", value)
        return str(short)
    if short is not None:
        return f"::ffff:{short}"
    # ClickHouse also writes the last 32 bits as IPv4 when the first 96 are zero.
    number = int(address)
    return f"::{IPv4Address(number)}" if 2**16 <= number < 2**32 else str(IPv6Address(number))


def _expected(what: str, value: object) -> QueryError:
    return QueryError.of(Code.INVALID_VALUE, f"Expected {what}, not {shown(value)}.")


def claimed(claim: object, of: ValueType) -> Constant | None:
    """None if the type cannot hold it: bound as it is, 300 would pass for the `UInt8` 44."""
    try:
        return None if claim is None else read_exact(claim, of, datetime.now(UTC))
    except QueryError:
        return None
