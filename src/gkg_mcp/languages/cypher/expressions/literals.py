"""Constants, parameters, and lists and maps that are written out."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import count

from gkg_mcp.errors import Code
from gkg_mcp.languages.cypher import limits, syntax
from gkg_mcp.languages.cypher.errors import CypherError, too_large, wrong_type
from gkg_mcp.languages.cypher.expressions.times import time_literal
from gkg_mcp.plan.problems import advice, clip
from gkg_mcp.plan.relational import types
from gkg_mcp.plan.relational.expressions import NOTHING, Construct, Expression, Literal
from gkg_mcp.plan.relational.types import ListType, MapType, NoCommonType, TupleType, common

_MOST_DIGITS = 76  # of ClickHouse's widest decimal, and well within its widest integer
_MOST_PLACES = 30


def literal(value: bool | int | Decimal | str | None, at: syntax.Syntax) -> Literal:
    match value:
        case bool():
            return Literal(types.BOOLEAN, value)
        case int() if abs(value) >= 10**_MOST_DIGITS:
            raise wrong_type(f"An integer has at most {_MOST_DIGITS} digits. Write it as 1e80.", at)
        case int():
            return Literal(types.INTEGER, value)
        case Decimal():
            return NOTHING if value.is_nan() else Literal(types.FLOAT, value)
        case str():
            return Literal(types.TEXT, value)
    return NOTHING


def parameter(written: syntax.Parameter, given: Mapping[str, object]) -> Expression:
    if written.name not in given:
        told = advice(written.name, given, "Given") if given else "Write its value in the query."
        message = f"The parameter ${clip(written.name)} has no value in params. {told}"
        raise CypherError(Code.INVALID_QUERY, message, written)
    counter = count(1)

    def read(value: object, depth: int) -> Expression:
        if next(counter) > limits.PARAMETER_VALUES or depth > limits.BRACKETS:
            most = f"{limits.PARAMETER_VALUES:,} values, nested {limits.BRACKETS} deep"
            raise too_large(f"A parameter has at most {most}.", written)
        match value:
            case list() | tuple():
                return list_of([read(item, depth + 1) for item in value])
            case Mapping():
                return map_of({str(key): read(item, depth + 1) for key, item in value.items()})
            case float():
                return literal(Decimal(repr(value)), written)
            case date():
                return time_literal(value.isoformat(), written)
            case bool() | int() | Decimal() | str() | None:
                return literal(value, written)
        raise wrong_type(f"A parameter is a JSON value, not a {type(value).__name__}.", written)

    return read(given[written.name], 0)


def list_of(items: Sequence[Expression]) -> Construct:
    items = beside_decimals(items)
    try:
        return Construct(ListType(common(item.type for item in items)), tuple(items))
    except NoCommonType:
        return Construct(TupleType(tuple(item.type for item in items)), tuple(items))


def map_of(entries: Mapping[str, Expression], sparse: bool = False) -> Construct:
    of = MapType(tuple((key, value.type) for key, value in entries.items()), sparse)
    return Construct(of, tuple(entries.values()))


def beside_decimals(values: Sequence[Expression]) -> list[Expression]:
    """Beside a decimal, 0.1 is read as the decimal that was written, so the result stays exact."""
    if all(value.type != types.DECIMAL for value in values):
        return list(values)
    return [_as_decimal(value) for value in values]


def _as_decimal(value: Expression) -> Expression:
    if isinstance(value, Literal) and isinstance(number := value.value, Decimal):
        exponent = number.as_tuple().exponent
        if isinstance(exponent, int) and -exponent <= _MOST_PLACES >= number.adjusted():
            return Literal(types.DECIMAL, number)
    return value
