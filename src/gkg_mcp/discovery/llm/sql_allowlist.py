"""The SQL that a model may write: a row's own columns, constants and a few pure functions.

Every token must be on a list. A parser would accept more, and might not read it as ClickHouse does.
"""

import re
from collections.abc import Collection

from gkg_mcp.engine.protocol import quote

# None reads anything but its arguments, or gives much more than it is given.
FUNCTIONS = (
    *("if", "multiIf", "ifNull", "nullIf", "coalesce", "isNull", "isNotNull", "empty", "notEmpty"),
    *("concat", "concatWithSeparator", "substring", "left", "right", "length", "splitByChar"),
    *("lower", "upper", "lowerUTF8", "upperUTF8", "trim", "trimBoth", "startsWith", "endsWith"),
    *("toString", "toInt64", "toUInt64", "toFloat64", "toDate", "toDateTime", "toYear", "toMonth"),
    *("toInt64OrNull", "toUInt64OrNull", "toFloat64OrNull", "toDateOrNull", "toUUIDOrNull"),
    *("parseDateTimeBestEffortOrNull", "fromUnixTimestamp", "dateDiff", "JSONExtractString"),
    *("abs", "round", "floor", "ceil", "least", "greatest", "tuple", "cityHash64"),
)
_CALLABLE = {name.lower() for name in FUNCTIONS}
_KEYWORDS = {"and", "or", "not", "is", "like", "ilike", "between"}
_KEYWORDS |= {"case", "when", "then", "else", "end"}
_CONSTANTS = {"null", "true", "false"}
# A column of such a name must be quoted, or it could start a subquery or name a table.
_RESERVED = {"select", "with", "from", "in", "explain"}

_LITERAL = r"(?: '(?:[^'\\]|\\.)*' | \d+(?:\.\d+)? )"
_TOKEN = re.compile(
    rf"""
      (?P<list> in \s* \( \s* -?{_LITERAL} (?: \s*,\s* -?{_LITERAL} )* \s* \) )
    | (?P<literal> {_LITERAL} )
    | (?P<name> [a-z_]\w* | `(?:[^`\\]|\\.)*` | "[^"\\]*" ) (?P<call> \s*\( )?
    | (?P<sign> (?! -- | // | /\* ) (?: \|\| | != | [-+*/%=<>(),] ) )
    | (?P<other> \S )
    """,
    re.S | re.X | re.I | re.ASCII,
)


def why_refused(text: str, columns: Collection[str]) -> str | None:
    """Why `text` may not run over a table of these columns, or None if it may.

    >>> objection("file('notes.txt')", ["id"])
    '`file` is not one of the allowed functions'
    """
    if text in columns:
        return None
    after_value = False
    for token in _TOKEN.finditer(text):
        name = token["name"] or ""
        if token["other"]:
            return f"`{token[0]}` is not allowed there"
        if token["sign"] or token["list"] or name.lower() in _KEYWORDS:
            after_value = token[0].endswith(")")
            continue
        if name.lower() in _RESERVED:
            return "there can be no subquery, and IN takes a list of constants"
        if token["call"] and name.lower() not in _CALLABLE:
            return f"`{name}` is not one of the allowed functions"
        if name and not token["call"] and not _is_value(name, columns):
            return f"`{name}` is not a column of this table"
        if after_value:
            return f"an operator is missing before {token[0]}"
        after_value = not token["call"]
    return None


def _is_value(name: str, columns: Collection[str]) -> bool:
    if name[0] == "`":
        return name in map(quote, columns)
    return name.strip('"') in columns or name.lower() in _CONSTANTS
