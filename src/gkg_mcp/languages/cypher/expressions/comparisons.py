"""Comparisons, `IN` and the tests of text: which types may be compared, and how."""

from collections.abc import Callable, Mapping

from gkg_mcp.errors import nearest
from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.environment import Environment
from gkg_mcp.languages.cypher.errors import CypherError, unsupported, wrong_type
from gkg_mcp.languages.cypher.expressions.literals import beside_decimals, list_of
from gkg_mcp.languages.cypher.expressions.times import as_text, as_time
from gkg_mcp.plan.problems import listing, shown
from gkg_mcp.plan.relational.expressions import (
    FALSE,
    Call,
    Construct,
    Expression,
    Iterate,
    Literal,
    Variable,
    test,
)
from gkg_mcp.plan.relational.types import (
    BOOLEAN,
    DURATION,
    INTEGER,
    NULL,
    NUMBERS,
    TEXT,
    TIMES,
    ListType,
    NoCommonType,
    NodeType,
    Primitive,
    TupleType,
    common,
    parts,
)
from gkg_mcp.plan.values.regex import regex_fault

UNKNOWN = Literal(BOOLEAN, None)

_ON_CONSTANT_TEXT: Mapping[str, Callable[..., str]] = {
    "concat": str.__add__,
    "tolower": str.lower,
    "toupper": str.upper,
}


def comparison(
    written: syntax.Operation, left: Expression, right: Expression, env: Environment
) -> Expression:
    """`=`, `<>`, `<`, `<=`, `>` or `>=`."""
    if NULL in (left.type, right.type):
        return UNKNOWN
    # Two labels may have the same key, so the ids of two nodes are compared as the nodes are.
    if (one := _id_of(left)) and (other := _id_of(right)):
        return _compared(written.operator, one, other)
    equality = written.operator in ("=", "<>")
    left, right = _comparable(written, left, right, env, equality)
    ordered = all(isinstance(one, Primitive | ListType | TupleType) for one in parts(left.type))
    if not equality and not isinstance(left.type, NodeType) and not ordered:
        raise unsupported(f"There is no order of {left.type}. Compare a property.", written)
    if not equality and left.type == DURATION:
        return test(f"duration {written.operator}", left, right)
    return _compared(written.operator, left, right)


def membership(
    written: syntax.Operation, value: Expression, source: Expression, env: Environment
) -> Expression:
    if source.type == NULL:
        return UNKNOWN
    if not isinstance(source.type, ListType | TupleType):
        told = "For part of a text, use CONTAINS." if source.type == TEXT else "Write x IN [1, 2]."
        raise wrong_type(f"IN needs a list, not {source.type}. {told}", written.operands[1])
    if isinstance(source, Construct):
        if not source.items:
            return FALSE
        pairs = [_comparable(written, value, item, env, True) for item in source.items]
        if value.type == NULL:
            return UNKNOWN
        items = list_of([item for _, item in pairs])
        constant = all(isinstance(item, Literal) for item in items.items)
        if constant and pairs[0][0] is value and isinstance(value.type, Primitive):
            return test("IN", value, items) if isinstance(items.type, ListType) else UNKNOWN
        return test("OR", *(UNKNOWN if b.type == NULL else test("=", a, b) for a, b in pairs))
    if isinstance(source.type, TupleType):
        raise unsupported("IN needs a list whose items have one type.", written.operands[1])
    item = Variable(source.type.element)
    left, right = _comparable(written, value, item, env, True)
    body = UNKNOWN if NULL in (left.type, right.type) else test("=", left, right)
    return Iterate(BOOLEAN, "any", item, source, body)


def text_test(
    written: syntax.Operation, text: Expression, wanted: Expression, env: Environment
) -> Expression:
    """`CONTAINS`, `STARTS WITH`, `ENDS WITH` or `=~`."""
    text, wanted = as_text(text), as_text(wanted)
    for value, place in zip((text, wanted), written.operands, strict=True):
        if value.type not in (TEXT, NULL):
            name = env.written(place)
            told = f"x IN {name}" if isinstance(value.type, ListType) else f"toString({name})"
            raise wrong_type(
                f"{written.operator} needs text, not {value.type}. Write {told}.", place
            )
    if NULL in (text.type, wanted.type):
        return UNKNOWN
    if written.operator == "=~":
        place = written.operands[1]
        if (pattern := _constant_text(wanted)) is None:
            raise unsupported("The pattern of =~ is a constant. Otherwise use CONTAINS.", place)
        if fault := regex_fault(pattern):
            raise wrong_type(f"The regular expression is not valid: {fault}.", place)
        wanted = Literal(TEXT, pattern)
    return test(written.operator, text, wanted)


def _constant_text(value: Expression) -> str | None:
    """What an expression such as `'(?i)' + $name` gives, if that is known without a row."""
    match value:
        case Literal(_, str(text)) | Call(_, "tostring", (Literal(_, str(text)),)):
            return text
        case Call(_, "tostring", (Literal(of, int(number)),)) if of == INTEGER:
            return str(number)
        case Call(_, function, arguments) if function in _ON_CONSTANT_TEXT:
            texts = [_constant_text(one) for one in arguments]
            return None if None in texts else _ON_CONSTANT_TEXT[function](*texts)
    return None


def _compared(operator: str, left: Expression, right: Expression) -> Expression:
    return test("NOT", test("=", left, right)) if operator == "<>" else test(operator, left, right)


def _id_of(value: Expression) -> Expression | None:
    if isinstance(value, Call) and value.function == "id":
        return value.arguments[0]
    return None


def _comparable(
    written: syntax.Operation, left: Expression, right: Expression, env: Environment, equality: bool
) -> tuple[Expression, Expression]:
    if equality:
        _check_enum(left, right, written.operands[1])
        _check_enum(right, left, written.operands[0])
    if left.type in TIMES:
        right = as_time(right, written.operands[1])
    elif right.type in TIMES:
        left = as_time(left, written.operands[0])
    left, right = beside_decimals([left, right])
    try:
        common([left.type, right.type])
    except NoCommonType as error:
        raise _mismatch(written, left, right, env) or unsupported(
            f"These cannot be compared, since they are or hold {error}. Compare their parts.",
            written,
        ) from None
    return left, right


def _check_enum(value: Expression, wanted: Expression, at: syntax.Syntax) -> None:
    allowed = value.type.enum if isinstance(value.type, Primitive) else ()
    text = wanted.value if isinstance(wanted, Literal) else None
    if allowed and isinstance(text, str) and text not in allowed:
        values = listing(dict.fromkeys([*nearest(text, allowed), *allowed]), "|")
        raise wrong_type(f"{shown(text)} is not a value of this property. Valid: {values}.", at)


def _mismatch(
    written: syntax.Operation, left: Expression, right: Expression, env: Environment
) -> CypherError | None:
    names = [env.written(one) for one in written.operands]
    if written.operator == "IN":
        return _item_mismatch(left, right, names[0], names[1], written)
    sides = list(zip((left, right), names, strict=True))
    for (one, name), (other, other_name) in (sides, sides[::-1]):
        if one.type == TEXT and other.type in NUMBERS:
            told = f"Write toInteger({name}) or toFloat({name}), or toString({other_name})."
        elif one.type in TIMES and other.type in NUMBERS:
            told = f"Write {name}.year, or compare it with date('2026-01-31')."
        elif one.type == BOOLEAN and isinstance(other.type, Primitive):
            told = (
                "Write true or false, with no quotes."
                if not isinstance(one, Literal)
                else (f"Write toBoolean({other_name}).")
            )
        elif isinstance(one.type, NodeType) and isinstance(other.type, Primitive):
            told = f"Compare a property, such as {name}.id."
        elif isinstance(one.type, ListType) and isinstance(other.type, Primitive):
            told = f"Write {other_name} IN {name}."
        else:
            continue
        return wrong_type(f"This compares {left.type} with {right.type}. {told}", written)
    return None


def _item_mismatch(
    value: Expression, item: Expression, name: str, source: str, at: syntax.Syntax
) -> CypherError | None:
    if not isinstance(item.type, Primitive):
        return None
    if isinstance(value.type, ListType):
        told = f"For any item in common, write any(x IN {name} WHERE x IN {source})."
    elif not isinstance(value.type, Primitive):
        told = f"Look for a property, such as {name}.id."
    elif item.type == TEXT or item.type in NUMBERS:
        cast = "toString" if item.type == TEXT else "toFloat"
        told = f"Give the items that type, or write {cast}({name})."
    else:
        told = "Give the items that type."
    return wrong_type(f"This compares {value.type} with {item.type} in the list. {told}", at)
