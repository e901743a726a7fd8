"""Taking a part of a value: `x.name`, `x[0]` and `x[1..3]`."""

from collections.abc import Mapping

from gkg_mcp.errors import Code
from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.environment import Environment
from gkg_mcp.languages.cypher.errors import CypherError, unsupported, wrong_type
from gkg_mcp.languages.cypher.expressions.elements import Element, element_property, entries
from gkg_mcp.languages.cypher.expressions.temporal import temporal_part
from gkg_mcp.plan.problems import advice, clip, shown
from gkg_mcp.plan.relational.expressions import (
    NOTHING,
    Call,
    Expression,
    Literal,
    Property,
    integer,
    test,
)
from gkg_mcp.plan.relational.types import (
    DURATION,
    INTEGER,
    NULL,
    TEXT,
    TIMES,
    ListType,
    MapType,
    NoCommonType,
    TupleType,
    Type,
    common,
)

_PAST_ANY_LIST = 2**31 - 1


def lookup(target: Expression, name: syntax.Name) -> Expression:
    of = target.type
    if isinstance(of, Element):
        return element_property(target, of, name)
    if isinstance(of, MapType):
        known = dict(of.entries)
        if name.text not in known:
            message = f"The map has no key {shown(name.text)}. {advice(name.text, known, 'It has')}"
            raise CypherError(Code.UNKNOWN_PROPERTY, message, name)
        return Property(known[name.text], target, name.text)
    if of in (*TIMES, DURATION):
        return temporal_part(target, name)
    if of == NULL:
        return NOTHING
    key = clip(name.text)
    told = f" For each item's, write [x IN list | x.{key}]." if isinstance(of, ListType) else ""
    told = f" If it holds a date, write date(x).{key}." if of == TEXT else told
    raise wrong_type(f"This is {of}, which has no property {shown(name.text)}.{told}", name)


def index(
    written: syntax.Index, target: Expression, position: Expression, env: Environment
) -> Expression:
    constant = position.value if isinstance(position, Literal) else None
    if NULL in (target.type, position.type):
        return NOTHING
    if not isinstance(target.type, ListType | TupleType):
        if isinstance(constant, str):
            return lookup(target, syntax.Name(constant, start=written.index.start))
        if position.type == TEXT:
            return _by_key(written, entries(target, written), position, env)
        raise wrong_type(f"Only a list has items, not {target.type}.", written)
    _check_position(position, written.index)
    if isinstance(target.type, ListType):
        return Call(target.type.element, "[]", (target, position))
    items = target.type.items
    if not isinstance(constant, int):
        raise unsupported("The index into a list of mixed types is a constant.", written.index)
    if not -len(items) <= constant < len(items):
        return NOTHING
    return Property(items[constant], target, constant % len(items))


def _by_key(
    written: syntax.Index, values: Mapping[str, Expression], key: Expression, env: Environment
) -> Expression:
    """`x[key]` with a key that varies is a `CASE` over every key that `x` has."""
    try:
        of = common(value.type for value in values.values())
    except NoCommonType as error:
        target, name = env.written(written.target), env.written(written.index)
        first = clip(next(iter(values)))
        message = (
            f"A key that varies needs values of one type, and these hold both {error}. "
            f"Write CASE {name} WHEN '{first}' THEN toString({target}.{first}) ... END."
        )
        raise unsupported(message, written.index) from None
    branches = [
        part for name, one in values.items() for part in (test("=", key, Literal(TEXT, name)), one)
    ]
    return Call(of, "CASE", (*branches, NOTHING)) if branches else NOTHING


def sliced(
    written: syntax.Slice,
    target: Expression,
    first: Expression | None = None,
    last: Expression | None = None,
) -> Expression:
    item_type(target, written.target)
    ends = first or integer(0), last or integer(_PAST_ANY_LIST)
    for end in ends:
        _check_position(end, written)
    if any(one.type == NULL for one in (target, *ends)):
        return NOTHING
    return Call(target.type, "[..]", (target, *ends))


def item_type(source: Expression, at: syntax.Syntax) -> Type:
    """That of the items of a list, which is what `source` must be."""
    if isinstance(source.type, ListType):
        return source.type.element
    if isinstance(source.type, TupleType):
        told = "Use toString()."
        if all(isinstance(item, MapType) for item in source.type.items):
            told = "Give each map the same keys, with null where it has no value."
        raise unsupported(f"This needs a list whose items have one type. {told}", at)
    if source.type != NULL:
        told = " For part of a text, use substring()." if source.type == TEXT else ""
        raise wrong_type(f"This needs a list, not {source.type}.{told}", at)
    return NULL


def _check_position(position: Expression, at: syntax.Syntax) -> None:
    if position.type not in (INTEGER, NULL):
        raise wrong_type(f"A list's index is an integer, not {position.type}. Use toInteger().", at)
