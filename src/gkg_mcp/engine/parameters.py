"""Values in the text form in which ClickHouse reads a bound parameter."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from math import isfinite

_ESCAPES = str.maketrans(
    {"\\": "\\\\", "'": "\\'", "\t": "\\t", "\n": "\\n", "\r": "\\r", "\0": "\\0"}
)
QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`(?:[^`\\]|\\.)*`"""
TYPED_PLACEHOLDER = re.compile(
    rf"{QUOTED}|(?P<test>\bIN\s+)?\{{(?P<name>\w+):(?P<type>(?:{QUOTED}|[^}}'\"`])+)\}}", re.S
)
_LONG_LIST = 128 * 1024
_WORTH_A_CAST = 1024
_INTEGERS = re.compile(r"Array\(U?Int(8|16|32|64)\)")
_DIGITS_READ = 19
_LEAST_WRITTEN_OUT = 1e-304  # old versions read no digit past the 323rd place
_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True)
class _Written:
    """The driver sends what `str` gives for a type that it does not know, without escaping it."""

    text: str

    def __str__(self) -> str:
        return self.text


def bound(sql: str, parameters: Mapping[str, object]) -> dict[str, object]:
    """The driver's `parameters` for `sql`.

    Unused ones are left out: given parameters but no placeholder, it would expand `%` in the SQL.
    """
    used = {found["name"] for found in TYPED_PLACEHOLDER.finditer(sql)} if parameters else ()
    return {name: _Written(_outer(value)) for name, value in parameters.items() if name in used}


def as_texts(parameters: Mapping[str, object]) -> dict[str, str]:
    return {name: _outer(value) for name, value in parameters.items()}


def with_lists_as_rows(sql: str, texts: Mapping[str, str]) -> str:
    """`x IN {list}` as `x IN (SELECT arrayJoin({list}))`, for the long ones among the parameters.

    Near a megabyte, the first form goes from under a second to minutes, and cannot be stopped.
    """
    long = {name for name, text in texts.items() if len(text) > _LONG_LIST}

    def respelled(found: re.Match[str]) -> str:
        if not found["test"] or found["name"] not in long:
            return found[0]
        return f"IN (SELECT {members_of(found[0].removeprefix(found['test']), found['type'])})"

    return TYPED_PLACEHOLDER.sub(respelled, sql) if long else sql


def with_integers_as_text(sql: str, texts: Mapping[str, str]) -> str:
    """The same SQL, in which a long list of integers is bound as a text and cast to its type.

    ClickHouse makes a syntax node of each member of a bound list, which takes far longer.
    """
    long = {name for name, text in texts.items() if len(text) > _WORTH_A_CAST}

    def respelled(found: re.Match[str]) -> str:
        if found["name"] not in long or not _INTEGERS.fullmatch(found["type"]):
            return found[0]
        return f"{found['test'] or ''}CAST({{{found['name']}:String}}, '{found['type']}')"

    return TYPED_PLACEHOLDER.sub(respelled, sql) if long else sql


def members_of(array: str, array_type: str) -> str:
    """The columns of a `SELECT` that has a row for each member."""
    # Against one column of tuples, a key with a null part would be an error.
    spread = "untuple" if array_type.startswith("Array(Tuple(") else ""
    return f"{spread}(arrayJoin({array}))"


def _outer(value: object) -> str:
    if value is None:
        return "\\N"
    return _escape(value) if isinstance(value, str) else _inner(value)


def _inner(value: object) -> str:
    match value:
        case bool():
            return "true" if value else "false"  # in a list, old versions take no 1 or 0
        case int():
            return str(value)
        case float():
            return _float_text(value)
        case str():
            return f"'{_escape(value)}'"
        case None:
            return "NULL"
        case list():
            written = str if set(map(type, value)) == {int} else _inner
            return f"[{','.join(map(written, value))}]"
        case tuple():
            return f"({','.join(map(_inner, value))})"
        case _:
            return str(value)


def _float_text(number: float) -> str:
    """Digits that old versions of ClickHouse also read as this very float.

    They read the whole part, the fraction and the exponent apart, and round after each, so 1.14
    becomes 1.1400000000000001. With no exponent and the true digits, nothing is rounded off.
    Below 1e-304 and above 1e68 they can still be off in the last bit.
    """
    if not isfinite(number) or abs(number) < _LEAST_WRITTEN_OUT:
        return repr(number)
    fraction = Decimal(abs(number) % 1)
    places = min(_DIGITS_READ - 1 - fraction.adjusted(), len(f"{fraction:f}"[2:]))
    # Their table of the powers of ten has too few digits for 1e-30.
    return f"{number:.{29 if places == 30 else places}f}"


def _escape(text: str) -> str:
    # JSON can carry half a surrogate pair, which has no UTF-8 form to send.
    return _SURROGATE.sub("\ufffd", text.translate(_ESCAPES))
