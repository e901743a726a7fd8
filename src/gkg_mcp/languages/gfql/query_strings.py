"""The grammar of `query`, `edge_query` and their like. A string is parsed, and never evaluated.

either     = both {("or" | "|") both}
both       = negation {("and" | "&") negation}
negation   = ("not" | "~") negation | "(" either ")" | operand {comparison operand}
comparison = "==" | "=" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not in"
operand    = name | `name` | literal | "[" literal, … "]" | "(" literal, … ")"
"""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, TypeAlias

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.plan import limits
from gkg_mcp.plan.keywords import Operator
from gkg_mcp.plan.problems import shown

_TOKEN = re.compile(
    r"""\s*+(?:(?P<number>[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]{1,9})?(?!\w))
      | (?P<word>[^\W\d]\w*)
      | (?P<name>`[^`]+`)
      | (?P<text>"(?:\\.|[^"\\])*+"|'(?:\\.|[^'\\])*+')
      | (?P<sign>[=!<>]=|.)
      | (?P<end>\Z))""",
    re.X | re.S,
)
_WORDS = {"true": True, "false": False, "none": None, "null": None}
_KEYWORDS = frozenset({"and", "or", "not", "in"})
_ESCAPE = re.compile(r"\\(u(?![dD][89a-fA-F])[0-9a-fA-F]{4}|.)", re.S)
_ESCAPED = {"n": "\n", "r": "\r", "t": "\t", "\\": "\\", "'": "'", '"': '"'}
# Each sign's operator, and the one that it is with its sides swapped.
_COMPARISONS = {
    "==": (Operator.EQ, Operator.EQ),
    "=": (Operator.EQ, Operator.EQ),
    "!=": (Operator.NE, Operator.NE),
    "<": (Operator.LT, Operator.GT),
    "<=": (Operator.LTE, Operator.GTE),
    ">": (Operator.GT, Operator.LT),
    ">=": (Operator.GTE, Operator.LTE),
    "in": (Operator.IN, Operator.EQ),
    "not": (Operator.NOT_IN, Operator.NE),
}


@dataclass(frozen=True)
class Name:
    text: str


@dataclass(frozen=True)
class Term:
    """`value` is a literal, a list of them, or a `Name`."""

    name: str
    operator: Operator
    value: object


@dataclass(frozen=True)
class Joined:
    word: Literal["and", "or", "not"]
    parts: tuple["Expression", ...]


Expression: TypeAlias = Term | Joined


def parse_expression(text: str) -> Expression:
    """Raises a `QueryError` that has no place.

    >>> parse_expression("22 < port")
    Term(name='port', operator=<Operator.GT: 'gt'>, value=22)
    """
    parser = _Parser(text)
    expression = parser.either(0)
    if parser.token.lastgroup != "end":
        raise parser.unexpected("and, or, or the end")
    return expression


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = _TOKEN.finditer(text)
        self._terms = 0
        self.token = next(self._tokens)

    def either(self, depth: int) -> Expression:
        parts = [self._both(depth)]
        while self._take("or", "|"):
            parts.append(self._both(depth))
        return Joined("or", tuple(parts)) if parts[1:] else parts[0]

    def unexpected(self, wanted: str) -> QueryError:
        rest = self.token.string[self.token.start() :].lstrip()
        where = f"at {shown(rest)} (character {len(self.token.string) - len(rest)})"
        return QueryError.of(
            Code.INVALID_QUERY,
            f"Expected {wanted} {where if rest else 'at the end'}. A query string has only "
            "comparisons, in, and, or, not and literals, as in: n >= 2 and kind in ['a', 'b'].",
        )

    def _both(self, depth: int) -> Expression:
        parts = [self._negation(depth)]
        while self._take("and", "&"):
            parts.append(self._negation(depth))
        return Joined("and", tuple(parts)) if parts[1:] else parts[0]

    def _negation(self, depth: int) -> Expression:
        if depth >= limits.NESTING:
            raise _too_much(f"is nested at most {limits.NESTING} deep")
        if self._take("not", "~"):
            return Joined("not", (self._negation(depth + 1),))
        if not self._take("("):
            return self._comparisons()
        inner = self.either(depth + 1)
        if not self._take(")"):
            raise self.unexpected(")")
        return inner

    def _comparisons(self) -> Expression:
        left, terms = self._operand(), []
        while sign := self._take(*_COMPARISONS):
            if sign == "not" and not self._take("in"):
                raise self.unexpected("in")
            right = self._operand()
            terms.append(self._term(left, sign, right))
            left = right
        if terms:
            return Joined("and", tuple(terms)) if terms[1:] else terms[0]
        if not isinstance(left, Name):
            raise self.unexpected("a comparison")
        return self._term(left, "==", True)

    def _term(self, left: object, sign: str, right: object) -> Term:
        self._terms += 1
        if self._terms > limits.GFQL_TERMS:
            raise _too_much(f"has at most {limits.GFQL_TERMS} comparisons")
        operator, swapped = _COMPARISONS[sign]
        if not isinstance(left, Name):
            left, operator, right = right, swapped, left
        if not isinstance(left, Name):
            raise self.unexpected("a property on one side of the comparison that ends")
        if isinstance(right, list) and operator in (Operator.EQ, Operator.NE):
            operator = Operator.IN if operator is Operator.EQ else Operator.NOT_IN
        return Term(left.text, operator, right)

    def _operand(self) -> object:
        if opening := self._take("[", "("):
            return self._list("]" if opening == "[" else ")")
        word = self.token["word"]
        if self.token["name"] or (word and word.lower() not in {*_WORDS, *_KEYWORDS}):
            return Name(self._advance().strip("`"))
        return self._literal("a property or a value")

    def _list(self, closing: str) -> list[object]:
        values: list[object] = []
        while not self._take(closing):
            values.append(self._literal("a value"))
            if len(values) > limits.LIST_VALUES:
                raise _too_much(f"has at most {limits.LIST_VALUES:,} values in a list")
            if not self._take(",") and self.token["sign"] != closing:
                raise self.unexpected(f"a comma or {closing}")
        return values

    def _literal(self, wanted: str) -> object:
        if number := self.token["number"]:
            if len(number) > limits.NUMBER_DIGITS:
                raise _too_much(f"has at most {limits.NUMBER_DIGITS} digits in a number")
            return (int if number.lstrip("+-").isdigit() else Decimal)(self._advance())
        if self.token["text"]:
            return _ESCAPE.sub(_unescaped, self._advance()[1:-1])
        if (self.token["word"] or "").lower() in _WORDS:
            return _WORDS[self._advance().lower()]
        raise self.unexpected(wanted)

    def _take(self, *signs: str) -> str | None:
        written = (self.token["sign"] or self.token["word"] or "").lower()
        return self._advance().lower() if written in signs else None

    def _advance(self) -> str:
        text, self.token = self.token[0].lstrip(), next(self._tokens)
        return text


def _unescaped(escape: re.Match[str]) -> str:
    return chr(int(escape[1][1:], 16)) if escape[1][1:] else _ESCAPED.get(escape[1], escape[0])


def _too_much(limit: str) -> QueryError:
    return QueryError.of(Code.LIMIT_EXCEEDED, f"A query string {limit}.")
