"""Splitting a query into lexemes, each with the terminals of the grammar that it may be.

Any keyword may also be a name, and `(` may open a node or an expression. So a lexeme lists its
readings, likeliest first, and the parser takes the first that the grammar allows at that point.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from gkg_mcp.languages.cypher import limits
from gkg_mcp.languages.cypher.errors import invalid, too_large

_WORD = r"[^\W\d]\w*"
_QUOTED_NAME = r"`(?:[^`]|``)*+`"
_LEXEME = re.compile(
    rf"""(?P<space>[\s\ufeff]+|//[^\n]*|/\*.*?\*/)
      | (?P<selector>(?:ANY|ALL)\s+SHORTEST\b|SHORTEST\s+1\b)
      | (?P<FLOAT>\d*+\.\d++(?:e[+-]?\d++)?+(?!\w)|\d++e[+-]?\d++(?!\w))
      | (?P<INTEGER>(?:0x[\da-f]++|0o[0-7]++|\d++(?:_\d++)*+)(?!\w))
      | (?P<STRING>'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")
      | (?P<PARAMETER>\$(?:\w+|{_QUOTED_NAME}))
      | (?P<word>{_WORD})
      | (?P<NAME>{_QUOTED_NAME})
      | (?P<symbol>\.\.|<>|!=|<=|>=|=~|\|\||/(?!\*)|[-+*%^=<>()\[\]{{}},:;.|&!])""",
    re.X | re.S | re.I,
)
_SYMBOLS = {
    "(": "LPAR NODE_LPAR", ")": "RPAR", "[": "LSQB", "]": "RSQB", "{": "LBRACE", "}": "RBRACE",
    ",": "_COMMA LIST_COMMA", ":": "_COLON", ";": "_SEMICOLON", ".": "_DOT", "..": "RANGE",
    "|": "_BAR", "&": "_AMPERSAND", "!": "BANG", "+": "PLUS", "-": "MINUS", "*": "STAR",
    "/": "SLASH", "%": "PERCENT", "^": "CARET", "||": "CONCAT", "=": "EQUALS _EQUALS",
    "<>": "UNEQUAL", "!=": "UNEQUAL", "<": "LESS", ">": "GREATER", "<=": "AT_MOST",
    ">=": "AT_LEAST", "=~": "MATCHES",
}  # fmt: skip
_SYNONYMS = {"ASCENDING": "ASC", "DESCENDING": "DESC", "OFFSET": "SKIP"}
_KEYWORDS = frozenset(
    """MATCH OPTIONAL UNWIND WITH RETURN CALL UNION ALL DISTINCT WHERE AS ORDER BY ASC DESC NULLS
    FIRST LAST SKIP LIMIT OR XOR AND NOT IN CONTAINS STARTS ENDS IS NULL TRUE FALSE CASE WHEN THEN
    ELSE END OVER PARTITION ROWS BETWEEN UNBOUNDED PRECEDING FOLLOWING CURRENT ROW""".split()  # noqa: SIM905
)
# Words that are keywords only before this bracket.
_BEFORE_BRACKET = {
    **{(word, "("): "QUANTIFIER" for word in ("ALL", "ANY", "NONE", "SINGLE")},
    **{(word, "("): word for word in ("REDUCE", "SHORTESTPATH", "ALLSHORTESTPATHS")},
    **{(word, "{"): "SUBQUERY" for word in ("EXISTS", "COUNT", "COLLECT")},
}
_TRIM_SIDES = ("BOTH", "LEADING", "TRAILING")
_LONGEST_TRIM = 50  # lexemes before its FROM
CLOSERS = {"(": ")", "[": "]", "{": "}"}
_LONGEST_FUNCTION_NAME = 4  # parts, as in `apoc.coll.sort`


@dataclass(slots=True)
class Lexeme:
    """`partner` is the position of the bracket that closes this one, if it is a bracket."""

    kind: str
    text: str
    start: int
    end: int
    readings: Sequence[str] = ()
    partner: int | None = None

    @property
    def is_name(self) -> bool:
        return self.kind in ("word", "NAME")


def lexemes(text: str) -> list[Lexeme]:
    found = list(islice(_split(text), limits.TERMS + 1))
    if len(found) > limits.TERMS:
        message = f"A query has at most {limits.TERMS:,} terms. Pass long lists as $params."
        raise too_large(message, found[-1].start)
    _pair_brackets(found)
    for at, lexeme in enumerate(found):
        lexeme.readings = lexeme.readings or _readings(found, at)
    return found


def function_name_length(found: Sequence[Lexeme], at: int) -> int:
    """How many lexemes from `at` on name a function that is called: 3 in `date.truncate(`."""
    for size in range(1, 2 * _LONGEST_FUNCTION_NAME, 2):
        if at + size >= len(found) or not found[at + size - 1].is_name:
            break
        if found[at + size].text == "(":
            return size
        if found[at + size].text != ".":
            break
    return 0


def _split(text: str) -> Iterator[Lexeme]:
    at = 0
    while at < len(text):
        found = _LEXEME.match(text, at)
        if not found or not found.lastgroup:
            raise invalid(_stray(text[at:]), at)
        if found.lastgroup != "space":
            yield Lexeme(found.lastgroup, found[0], at, found.end())
        at = found.end()


def _stray(rest: str) -> str:
    if rest[0] in "'\"`":
        return f"This {rest[0]} is never closed. Inside text, write an apostrophe as \\'."
    if rest.startswith("/*"):
        return "This comment is never closed. End it with */."
    if rest[0] == "#":
        return "A comment starts with //."
    if rest[0] == "?":
        return "Cypher has no ?. Write $name for a parameter, or CASE WHEN a THEN b ELSE c END."
    if rest[0] == "\\":
        return (
            "A backslash stands only inside text. Break a line with a real line break or a space."
        )
    if rest[0].isdigit():
        return (
            "A number cannot run into letters. Put a name that starts with a digit in `backticks`."
        )
    if rest[0] in "\u2018\u2019\u201c\u201d":
        return "Text goes in straight quotes, as in 'text'."
    return f"Cypher has no {rest[0]!a}. Put text in 'quotes', and an odd name in `backticks`."


def _pair_brackets(found: Sequence[Lexeme]) -> None:
    """Brackets that do not pair are left for the parser to report."""
    opened: list[Lexeme] = []
    for at, lexeme in enumerate(found):
        if lexeme.text in CLOSERS:
            opened.append(lexeme)
            if len(opened) > limits.BRACKETS:
                message = f"Brackets nest at most {limits.BRACKETS} deep. Name a part with WITH."
                raise too_large(message, lexeme.start)
        elif opened and lexeme.text == CLOSERS[opened[-1].text]:
            opened.pop().partner = at


def _readings(found: Sequence[Lexeme], at: int) -> list[str]:
    lexeme = found[at]
    match lexeme.kind, lexeme.text:
        case "symbol", "(" if _opens_pattern(found, at):
            return ["NODE_LPAR", "LPAR"]
        case "symbol", "[":
            return [*_comprehension(found, at), "LSQB"]
        case "symbol", symbol:
            return _SYMBOLS[symbol].split()
        case "selector", _:
            return ["SELECTOR"]
        case (("word" | "NAME"), _):
            keywords = _keywords(found, at) if lexeme.kind == "word" else []
            return [*keywords, *["FUNCTION"] * bool(function_name_length(found, at)), "NAME"]
    return [lexeme.kind]


def _keywords(found: Sequence[Lexeme], at: int) -> list[str]:
    word = found[at].text.upper()
    word = _SYNONYMS.get(word, word)
    if word in _TRIM_SIDES and _is_in_trim(found, at):
        return ["TRIM_SIDE"]
    if word == "FROM" and _is_in_trim(found, at):
        return ["FROM"]
    if word == "IS" and _text(found, at + 1).upper() in ("NULL", "NOT"):
        return ["_IS", "SUBJECT_IS"]
    if special := _BEFORE_BRACKET.get((word, _text(found, at + 1))):
        if special == "REDUCE":
            _mark_result(found, at + 1)
        return [special]
    return [word, f"_{word}"] if word in _KEYWORDS else []


def _is_in_trim(found: Sequence[Lexeme], at: int) -> bool:
    """Whether the brackets around this lexeme are those of `trim(… FROM …)`."""
    for bracket in range(at - 1, max(at - _LONGEST_TRIM, 0), -1):
        if (close := found[bracket].partner) and close > at:
            inside = (one.text.upper() for one in found[bracket : min(close, at + _LONGEST_TRIM)])
            return found[bracket - 1].text.upper() == "TRIM" and "FROM" in inside
    return False


def _opens_pattern(found: Sequence[Lexeme], at: int) -> bool:
    """Whether a node starts here, and a relationship follows it."""
    if _text(found, at) != "(" or (close := found[at].partner) is None:
        return False
    inside = at + 1 + found[at + 1].is_name
    after = "".join(_text(found, close + step) for step in (1, 2, 3))
    is_node = found[inside].text.upper() in (")", ":", "{", "WHERE")
    return is_node and after.removeprefix("<").startswith(("--", "-["))


def _comprehension(found: Sequence[Lexeme], at: int) -> list[str]:
    named = at + 1 < len(found) and found[at + 1].is_name
    if named and _text(found, at + 2).upper() == "IN":
        _mark_result(found, at)
        return ["EACH_LSQB"]
    first = at + 3 if named and _text(found, at + 2) == "=" else at + 1
    return ["PATTERN_LSQB"] if _opens_pattern(found, first) and _mark_result(found, at) else []


def _mark_result(found: Sequence[Lexeme], bracket: int) -> bool:
    """The last `|` directly inside these brackets starts their result. Any other joins labels."""
    at, last = bracket + 1, None
    while at < (found[bracket].partner or 0):
        if found[at].text == "|":
            last = found[at]
        at = (found[at].partner or at) + 1
    if last:
        last.readings = ["_YIELDS", "_BAR"]
    return last is not None


def _text(found: Sequence[Lexeme], at: int) -> str:
    return found[at].text if at < len(found) else ""
