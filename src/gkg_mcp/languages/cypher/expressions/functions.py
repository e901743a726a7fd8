"""The functions that a query can call on a row: what each takes, and the type that it gives."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.errors import invalid, too_large, unsupported, wrong_type
from gkg_mcp.languages.cypher.expressions.casts import CAST_FUNCTIONS
from gkg_mcp.languages.cypher.expressions.comparisons import comparison
from gkg_mcp.languages.cypher.expressions.elements import ELEMENT_FUNCTIONS, path_part, unless_null
from gkg_mcp.languages.cypher.expressions.literals import beside_decimals, list_of
from gkg_mcp.languages.cypher.expressions.signatures import (
    ANY_LIST,
    ANYTHING,
    INTEGER,
    NUMBER,
    TEXT,
    Function,
    Invocation,
    Takes,
    signature,
)
from gkg_mcp.languages.cypher.expressions.temporal import TEMPORAL_FUNCTIONS
from gkg_mcp.languages.cypher.expressions.times import as_time
from gkg_mcp.languages.cypher.expressions.unknown_functions import instead_of
from gkg_mcp.plan.problems import shown
from gkg_mcp.plan.relational import types
from gkg_mcp.plan.relational.expressions import (
    LONGEST_RANGE,
    NOTHING,
    Call,
    Expression,
    Literal,
    Property,
    integer,
    test,
)
from gkg_mcp.plan.relational.types import (
    ListType,
    MapType,
    NoCommonType,
    PathType,
    TupleType,
    Type,
    common,
)

_SIZED = Takes("a list or text", (ListType, TupleType, PathType, types.TEXT), "toString")
_SEQUENCE = Takes("a list or text", (ListType, TupleType, types.TEXT), "toString")
_CONTAINER = Takes("a list, a map or text", (ListType, TupleType, MapType, types.TEXT))
_DELIMITERS = Takes("text or a list of texts", (types.TEXT, ListType), "toString")
NORMAL_FORMS = ("NFC", "NFD", "NFKC", "NFKD")
_ROUNDING_MODES = ("UP", "DOWN", "CEILING", "FLOOR", "HALF_UP", "HALF_DOWN", "HALF_EVEN")
_OF_A_FLOAT = (
    *("sqrt", "exp", "log", "log10", "degrees", "radians"),
    *("sin", "cos", "tan", "cot", "asin", "acos", "atan", "haversin"),
)


def function_call(invocation: Invocation) -> Expression:
    call = invocation.call
    if call.name not in FUNCTIONS:
        told = instead_of(call.name, FUNCTIONS)
        raise unsupported(f"There is no function {shown(invocation.name)}. {told}", call)
    if call.distinct or call.star or call.over:
        raise invalid(f"DISTINCT, * and OVER are for aggregates, and {call.name} is none.", call)
    return FUNCTIONS[call.name](invocation)


def alternatives(values: Sequence[Expression], at: syntax.Syntax) -> tuple[Type, list[Expression]]:
    """Values of which any may be the result, and the type that holds them all."""
    found = beside_decimals(values)
    if any(value.type in types.TIMES for value in found):
        found = [as_time(one, at) if isinstance(one, Literal) else one for one in found]
    try:
        return common(value.type for value in found), found
    except NoCommonType as error:
        message = (
            f"One column cannot hold both {error}. Convert them, for instance with toString()."
        )
        raise unsupported(message, at) from None


def _coalesce(invocation: Invocation) -> Expression:
    if not invocation.arguments:
        invocation.checked(ANYTHING)
    result, values = alternatives(invocation.arguments, invocation.call)
    return Call(result, "coalesce", tuple(values))


def _size(invocation: Invocation) -> Expression:
    (value,) = invocation.checked(_SIZED)
    if isinstance(value.type, PathType):
        return path_part(value, "length")
    return NOTHING if invocation.has_null else Call(types.INTEGER, "size", (value,))


def _null_if(invocation: Invocation) -> Expression:
    value, other = invocation.checked(ANYTHING, ANYTHING)
    written = syntax.Operation("=", invocation.call.arguments, start=invocation.call.start)
    equal = comparison(written, value, other, invocation.env)
    return Call(value.type, "CASE", (equal, NOTHING, value))


def _is_empty(invocation: Invocation) -> Expression:
    (value,) = invocation.checked(_CONTAINER)
    if value.type == types.NULL:
        return Literal(types.BOOLEAN, None)
    if isinstance(value.type, MapType):
        value = ELEMENT_FUNCTIONS["keys"](invocation)
    return test("=", Call(types.INTEGER, "size", (value,)), integer(0))


def _item(position: int) -> Function:
    def resolve(invocation: Invocation) -> Expression:
        (items,) = invocation.checked(ANY_LIST)
        if isinstance(items.type, ListType):
            return Call(items.type.element, "[]", (items, integer(position)))
        return NOTHING if invocation.has_null else _mixed_items(items)[position]

    return resolve


def _tail(invocation: Invocation) -> Expression:
    (items,) = invocation.checked(ANY_LIST)
    if isinstance(items.type, TupleType):
        return unless_null(items, list_of(_mixed_items(items)[1:]))
    return NOTHING if invocation.has_null else Call(items.type, "tail", (items,))


def _reverse(invocation: Invocation) -> Expression:
    (value,) = invocation.checked(_SEQUENCE)
    if isinstance(value.type, TupleType):
        return unless_null(value, list_of(_mixed_items(value)[::-1]))
    if value.type == types.TEXT:
        return Call(types.TEXT, "reverse_text", (value,))
    return NOTHING if invocation.has_null else Call(value.type, "reverse", (value,))


def _range(invocation: Invocation) -> Expression:
    """What would be null on every row is refused here."""
    result = signature(ListType(types.INTEGER), INTEGER, INTEGER, INTEGER, optional=1)(invocation)
    known = (one.value if isinstance(one, Literal) else None for one in invocation.arguments)
    match [*known, 1][:3]:
        case _, _, 0:
            raise wrong_type("The step of range() cannot be 0.", invocation.call.arguments[2])
        case int(first), int(last), int(step) if (last - first) // step >= LONGEST_RANGE:
            raise too_large(f"A range has at most {LONGEST_RANGE:,} items.", invocation.call)
    return result


def _mixed_items(items: Expression) -> list[Expression]:
    found = items.type.items if isinstance(items.type, TupleType) else ()
    return [Property(of, items, at) for at, of in enumerate(found)]


def _part_of_text(*parameters: Takes, optional: int = 0) -> Function:
    """A date or a datetime is read as its ISO text."""
    function = signature(types.TEXT, TEXT, *parameters, optional=optional)

    def resolve(invocation: Invocation) -> Expression:
        arguments = list(invocation.arguments)
        if arguments and arguments[0].type in types.TIMES:
            arguments[0] = Call(types.TEXT, "tostring", (arguments[0],))
        return function(replace(invocation, arguments=arguments))

    return resolve


def _split(invocation: Invocation) -> Expression:
    _, delimiters = invocation.checked(TEXT, _DELIMITERS)
    if isinstance(delimiters.type, ListType) and not TEXT.accepts(delimiters.type.element):
        message = f"A delimiter is text, not {delimiters.type.element}. Use toStringList()."
        raise wrong_type(message, invocation.call.arguments[1])
    return signature(ListType(types.TEXT), TEXT, _DELIMITERS)(invocation)


def _normalize(invocation: Invocation) -> Expression:
    text, *given = invocation.checked(TEXT, TEXT, optional=1)
    (form,) = given or [Literal(types.TEXT, "NFC")]
    name = str(form.value).upper() if isinstance(form, Literal) else None
    if name not in NORMAL_FORMS:
        message = f"The form is one of {', '.join(NORMAL_FORMS)}, as in normalize(text, NFD)."
        raise wrong_type(message, invocation.call.arguments[1])
    return Literal(types.TEXT, None) if invocation.has_null else Call(types.TEXT, name, (text,))


def _rounding(*parameters: Takes) -> Function:
    """A decimal stays exact. Any other number gives a float, as in Neo4j."""

    def resolve(invocation: Invocation) -> Expression:
        number, *others = invocation.checked(NUMBER, *parameters, optional=len(parameters))
        result = types.DECIMAL if number.type == types.DECIMAL else types.FLOAT
        if invocation.has_null:
            return Literal(result, None)
        if len(others) == 2:
            mode = str(others[1].value).upper() if isinstance(others[1], Literal) else None
            if mode not in _ROUNDING_MODES:
                message = f"The mode is a constant, and one of {'|'.join(_ROUNDING_MODES)}."
                raise (wrong_type if mode else unsupported)(message, invocation.call.arguments[2])
            others[1] = Literal(types.TEXT, mode)
        return Call(result, invocation.call.name, (number, *others))

    return resolve


def _constant(value: float) -> Function:
    def resolve(invocation: Invocation) -> Expression:
        invocation.checked()
        # As a literal it would be taken for an exact number beside a decimal.
        return Call(types.FLOAT, "tofloat", (Literal(types.FLOAT, Decimal(repr(value))),))

    return resolve


FUNCTIONS: Mapping[str, Function] = {
    "coalesce": _coalesce,
    "nullif": _null_if,
    # Lists
    "size": _size,
    "length": _size,
    "isempty": _is_empty,
    "head": _item(0),
    "last": _item(-1),
    "tail": _tail,
    "reverse": _reverse,
    "range": _range,
    # Text
    **dict.fromkeys(
        ("char_length", "character_length"), signature(types.INTEGER, TEXT, name="size")
    ),
    **dict.fromkeys(("tolower", "lower"), signature(types.TEXT, TEXT, name="tolower")),
    **dict.fromkeys(("toupper", "upper"), signature(types.TEXT, TEXT, name="toupper")),
    **dict.fromkeys(("trim", "btrim"), signature(types.TEXT, TEXT, TEXT, optional=1, name="trim")),
    **dict.fromkeys(("ltrim", "rtrim"), signature(types.TEXT, TEXT, TEXT, optional=1)),
    "substring": _part_of_text(INTEGER, INTEGER, optional=1),
    "left": _part_of_text(INTEGER),
    "right": _part_of_text(INTEGER),
    "replace": signature(types.TEXT, TEXT, TEXT, TEXT),
    "split": _split,
    "normalize": _normalize,
    # Numbers
    "abs": signature(None, NUMBER),
    "sign": signature(types.INTEGER, NUMBER),
    "ceil": _rounding(),
    "floor": _rounding(),
    "round": _rounding(INTEGER, TEXT),
    "isnan": signature(types.BOOLEAN, NUMBER),
    "pi": _constant(math.pi),
    "e": _constant(math.e),
    "atan2": signature(types.FLOAT, NUMBER, NUMBER),
    **dict.fromkeys(_OF_A_FLOAT, signature(types.FLOAT, NUMBER)),
    **CAST_FUNCTIONS,
    **ELEMENT_FUNCTIONS,
    **TEMPORAL_FUNCTIONS,
}
