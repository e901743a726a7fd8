"""The functions and tests of text. They count characters, not bytes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import cast

from gkg_mcp.catalog.types import STRING, ValueType
from gkg_mcp.compiler.relational.expressions.comparisons import truth
from gkg_mcp.compiler.relational.expressions.conversion import as_text, constant
from gkg_mcp.compiler.relational.expressions.numbers import clamped
from gkg_mcp.compiler.relational.expressions.values import (
    BOOLEAN,
    Array,
    Constant,
    Function,
    Value,
    all_present,
    let,
    mapped,
    when,
)
from gkg_mcp.compiler.sql import Name, Sql, call, sql
from gkg_mcp.compiler.typed_expressions import AsciiText, Column
from gkg_mcp.engine.protocol import literal
from gkg_mcp.plan.relational.expressions import Call

_PAST_ANY_TEXT = 2**31 - 1
# What Java counts as white space, which leaves out the spaces that do not break.
_SPACES = (
    r"[\t-\r\x1c-\x20\x{1680}\x{2000}-\x{2006}\x{2008}-\x{200a}\x{2028}\x{2029}\x{205f}\x{3000}]+"
)
# No valid UTF-8 has this byte.
_MARK = "unhex('FF')"


def _on_text(template: str, result: ValueType = STRING) -> Function:
    def compiled(_: Call, arguments: Sequence[Value]) -> Value:
        texts = [as_text(cast(Column, argument)) for argument in arguments]
        nullable = any(text.type.nullable for text in texts)
        return Column(
            sql(template, *(text.sql for text in texts)), replace(result, nullable=nullable)
        )

    return compiled


def _change_case(name: str) -> Function:
    def compiled(function: Call, arguments: Sequence[Value]) -> Value:
        is_ascii = isinstance(arguments[0], AsciiText)
        template = f"{name}({{}})" if is_ascii else f"{name}UTF8(toValidUTF8({{}}))"
        return _on_text(template)(function, arguments)

    return compiled


def _matches(_: Call, arguments: Sequence[Value]) -> Value:
    """The whole text must match. ClickHouse lets `.` match a new line, and Cypher does not."""
    text, pattern = as_text(cast(Column, arguments[0])), cast(Constant, arguments[1])
    whole = constant(rf"(?-s)\A(?:{pattern.value})\z", STRING)
    return truth(sql("match({}, {})", text.sql, whole.sql))


def _trim(function: Call, arguments: Sequence[Value]) -> Value:
    text, *unwanted = map(_valid, arguments)
    left, right = function.function != "rtrim", function.function != "ltrim"
    if not unwanted:
        for pattern in [f"^{_SPACES}"] * left + [f"{_SPACES}$"] * right:
            text = call("replaceRegexpOne", text, literal(pattern), "''")
        return _text(text, arguments)

    def trimmed(characters: Sql, listed: Sql) -> Sql:
        one = Name("x")
        stays = sql("{} -> position({}, {}) = 0, {}", one, listed, one, characters)
        first = call("arrayFirstIndex", stays) if left else "1"
        last = call("arrayLastIndex", stays) if right else call("length", characters)
        template = "arrayStringConcat(arraySlice({}, greatest({}, 1), if({} = 0, 0, {} - {} + 1)))"
        return sql(template, characters, first, first, last, first)

    return _text(let(trimmed, _characters(text), unwanted[0]), arguments)


def _part(function: Call, arguments: Sequence[Value]) -> Value:
    """`substring`, `left` or `right`. A negative start or length gives null."""
    text, counts = _valid(arguments[0]), cast(Sequence[Column], arguments[1:])
    first, *length = (clamped(count, 0, _PAST_ANY_TEXT) for count in counts)
    if function.function == "left":
        first, length = "0", [first]
    elif function.function == "right":
        first = sql("greatest(toInt64(lengthUTF8({})) - {}, 0)", text, first)
    part = _text(call("substringUTF8", text, sql("{} + 1", first), *length), arguments)
    for count in counts:
        part = when(sql("{} >= 0", count.sql), part) if count.type.bounds[0] < 0 else part
    return part


def _reverse(_: Call, arguments: Sequence[Value]) -> Value:
    # In old versions `reverseUTF8` breaks a character of four bytes.
    characters = call("arrayReverse", _characters(_valid(arguments[0])))
    return _text(call("arrayStringConcat", characters), arguments)


def _replace(_: Call, arguments: Sequence[Value]) -> Value:
    """Empty text is found before each character, and at the end."""
    text, old, new = map(_valid, arguments)
    if _is_constant_and_not_empty(arguments[1]):
        return _text(call("replaceAll", call("materialize", text), old, new), arguments)
    template = f"multiIf({{}} != '', {{}}, {{}} = '', {_MARK}, concat({_MARK}, {{}}, {_MARK}))"
    marked = let(lambda one: sql(template, old, one, text, one), _marked(text, old))
    return _text(call("replaceAll", marked, _MARK, new), arguments)


def _split(_: Call, arguments: Sequence[Value]) -> Value:
    """ClickHouse splits only at a constant, so any other delimiter is first replaced by one."""
    text, delimiter = _valid(arguments[0]), arguments[1]
    if isinstance(delimiter, Array):
        held, one = Name("held"), Name("x")
        listed = mapped(delimiter, lambda item: Column(_valid(item), STRING)).items
        # An empty one would split the marks of the others, and leaves them nothing to find.
        ordered = sql("if(has({}, ''), [''], {})", listed, listed)
        step = call("CAST", _marked(held, one), "'String'")
        template = "arrayFold(({}, {}) -> {}, materialize({}), CAST({}, 'String'))"
        parts = call("splitByString", _MARK, sql(template, held, one, step, ordered, text))
    elif _is_constant_and_not_empty(delimiter):
        parts = call("splitByString", cast(Constant, delimiter).sql, text)
    else:
        parts = call("splitByString", _MARK, _marked(text, _valid(delimiter)))
    return when(all_present(*arguments), Array(parts, Column("", STRING)))


def _marked(text: Sql, delimiter: Sql) -> Sql:
    """With `_MARK` in the place of each delimiter, or between the characters if that is empty."""
    # Old versions refuse to look for empty text, and to look for a column in a constant.
    sought = sql(f"if({{}} = '', {_MARK}, {{}})", delimiter, delimiter)
    replaced = call("replaceAll", call("materialize", text), sought, _MARK)
    apart = call("arrayStringConcat", _characters(text), _MARK)
    return sql("if({} = '', {}, {})", delimiter, apart, replaced)


def _is_constant_and_not_empty(text: Value) -> bool:
    return isinstance(text, Constant) and text.value != ""


def _characters(text: Sql) -> Sql:
    return call("extractAll", text, "'(?s).'")


def _valid(text: Value) -> Sql:
    """Never null, since ClickHouse has no null array, and with U+FFFD for what is not UTF-8."""
    if isinstance(text, Constant) and text.type == STRING:
        return text.sql
    plain = sql("CAST(ifNull({}, ''), 'String')", as_text(cast(Column, text)).sql)
    return plain if isinstance(text, AsciiText) else call("toValidUTF8", plain)


def _text(result: Sql, arguments: Sequence[Value]) -> Value:
    return when(all_present(*arguments), Column(result, STRING))


TEXT_FUNCTIONS: Mapping[str, Function] = {
    "CONTAINS": _on_text("(position({}, {}) > 0)", BOOLEAN),
    "STARTS WITH": _on_text("startsWith({}, {})", BOOLEAN),
    "ENDS WITH": _on_text("endsWith({}, {})", BOOLEAN),
    "=~": _matches,
    "concat": _on_text("concat({}, {})"),
    "tolower": _change_case("lower"),
    "toupper": _change_case("upper"),
    **{
        form: _on_text(f"normalizeUTF8{form}(toValidUTF8({{}}))")
        for form in ("NFC", "NFD", "NFKC", "NFKD")
    },
    "reverse_text": _reverse,
    **dict.fromkeys(("trim", "ltrim", "rtrim"), _trim),
    **dict.fromkeys(("substring", "left", "right"), _part),
    "replace": _replace,
    "split": _split,
}
