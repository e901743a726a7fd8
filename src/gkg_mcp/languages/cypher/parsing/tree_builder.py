"""Building the syntax tree. Lark calls one method for each rule of the grammar, as it is read."""

import re
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from typing import Any, TypedDict

from lark import Token, Transformer, v_args

from gkg_mcp.languages.cypher import syntax as s
from gkg_mcp.languages.cypher.errors import invalid, unsupported

# A column with no alias is named by its own text.
QUERY_TEXT: ContextVar[str] = ContextVar("query_text")

_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)", re.S)
_ESCAPED = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", "\\": "\\", "'": "'", '"': '"'}
_OPERATORS = {"!=": "<>", "STARTS": "STARTS WITH", "ENDS": "ENDS WITH"}
_WORDS = {"TRUE": True, "FALSE": False, "NULL": None}
_TRIMS = {"BOTH": "trim", "LEADING": "ltrim", "TRAILING": "rtrim"}
_LONGEST_NUMBER = 400


class _Span(TypedDict):
    start: int
    end: int


@dataclass(frozen=True)
class _TestOfSubject:
    """The `> 1` of `CASE x WHEN > 1`, which is read before the rule that has its `x`."""

    of: Callable[[s.Expression], s.Operation]
    span: _Span


@v_args(inline=True)
class TreeBuilder(Transformer[Token, Any]):
    # Clauses

    def start(self, query: s.Query) -> s.Query:
        return query

    def query(self, *pieces: Any) -> s.Query:
        parts, unions = pieces[::2], pieces[1::2]
        for (_, distinct), (word, other) in pairwise(unions):
            if distinct != other:
                raise invalid("UNION and UNION ALL cannot be mixed. Use one.", word.start_pos)
        return s.Query(parts, bool(unions) and unions[0][1], **_span(parts[0][0], parts[-1][-1]))

    def union(self, word: Token, kind: Token | None) -> tuple[Token, bool]:
        return word, kind is None or kind.type == "DISTINCT"

    def match(self, optional: Token | None, word: Token, paths: Any, where: Any) -> s.Match:
        return s.Match(paths, where, bool(optional), **_span(optional, word, *paths, where))

    def unwind(self, word: Token, source: s.Expression, name: s.Name) -> s.Unwind:
        return s.Unwind(source, name, **_span(word, name))

    def with_clause(self, word: Token, distinct: Any, items: Any, order: Any, *rest: Any) -> Any:
        star = isinstance(items[0], Token)
        final = word.type == "RETURN"
        return s.Projection(
            items[star:], final, star, bool(distinct), order or (), *rest, **_span(word, *items)
        )

    return_clause = with_clause

    def paging(self, order: Any, skip: Any, limit: Any) -> s.Projection:
        span = _span(*order, skip, limit)
        return s.Projection((), False, True, False, order, skip, limit, **span)

    def unordered(self, skip: s.Expression | None, limit: s.Expression | None) -> s.Projection:
        return self.paging((), skip, limit)

    def limit_alone(self, limit: s.Expression) -> s.Projection:
        return self.paging((), None, limit)

    def call_subquery(self, optional: Any, word: Token, imports: Any, *body: Any) -> s.CallSubquery:
        return s.CallSubquery(body[1], imports, bool(optional), **_span(optional, word, *body))

    def imports(self, *pieces: Any) -> Any:
        return "*" if pieces[1] == "*" else pieces[1:-1]

    def item(self, expression: s.Expression, alias: s.Name | None) -> s.Item:
        name = QUERY_TEXT.get()[expression.start : expression.end]
        if named := alias or (expression if isinstance(expression, s.Name) else None):
            name = named.text
        return s.Item(expression, name, alias is not None, **_span(expression, alias))

    def sort_item(self, expression: s.Expression, way: Any, nulls: Any) -> s.SortItem:
        descending = way is not None and way.type == "DESC"
        nulls_first = nulls.type == "FIRST" if nulls else descending
        return s.SortItem(expression, descending, nulls_first, **_span(expression))

    def _sequence(self, *pieces: Any) -> tuple[Any, ...]:
        return pieces

    clauses = items = order = paths = arguments = branch = choices = entry = _sequence

    # Patterns

    def path(self, name: s.Name | None, body: s.PathPattern) -> s.PathPattern:
        return replace(body, variable=name)

    def chain(self, *pieces: Any) -> s.PathPattern:
        return s.PathPattern(pieces[::2], pieces[1::2], **_span(*pieces))

    def shortest_call(self, word: Token, _: Token, path: s.PathPattern, end: Token) -> Any:
        return replace(self.shortest_selector(word, path), end=_span(end)["end"])

    def shortest_selector(self, word: Token, path: s.PathPattern) -> s.PathPattern:
        kind = "all" if word.upper().startswith("ALL") else "one"
        return replace(path, shortest=kind, **_span(word, path))  # type: ignore[arg-type]

    def node(self, *pieces: Any) -> s.NodePattern:
        return s.NodePattern(*pieces[1:-1], **_span(*pieces))

    def relationship(self, left: Any, first: Any, detail: Any, last: Any, *end: Any) -> Any:
        right, quantifier = end
        name, types, hops, properties, where = detail or [None] * 5
        if hops and quantifier:
            raise invalid("Give the number of hops once: *1..3 or {1,3}.", first.start_pos)
        direction: Any = "--" if bool(left) == bool(right) else "<-" if left else "->"
        span = _span(left, first, last, right)
        length = hops or quantifier
        return s.RelationshipPattern(name, types, properties, where, direction, length, **span)

    def detail(self, *pieces: Any) -> tuple[Any, ...]:
        return pieces[1:-1]

    def hops(self, _: Token, least: Any, dots: Any, most: Any) -> tuple[int, int | None]:
        most = most if dots else least
        return _integer(least) if least else 1, _integer(most) if most else None

    def quantifier(self, first: Token, *rest: Any) -> tuple[int, int | None]:
        if not rest:
            return int(first == "+"), None
        least, comma, most, _ = rest
        most = most if comma else least
        return _integer(least) if least else 0, _integer(most) if most else None

    def labels(self, *operands: Any) -> Any:
        return operands[0] if len(operands) == 1 else self.label_and(*operands)

    def label_or(self, *operands: Any) -> s.Labels:
        return s.Labels("|", operands, **_span(*operands))

    def label_and(self, *operands: Any) -> s.Labels:
        return s.Labels("&", operands, **_span(*operands))

    def label_not(self, sign: Token, operand: Any) -> s.Labels:
        return s.Labels("!", (operand,), **_span(sign, operand))

    def label_any(self, sign: Token) -> s.Labels:
        return s.Labels("%", (), **_span(sign))

    # Operators

    def expression(self, *operands: s.Expression) -> s.Operation:
        return _operation("OR", *operands)

    def xor(self, *operands: s.Expression) -> s.Operation:
        return _operation("XOR", *operands)

    def conjunction(self, *operands: s.Expression) -> s.Operation:
        return _operation("AND", *operands)

    def comparison(self, *pieces: Any) -> s.Operation:
        tests = [self.infix(*pieces[at : at + 3]) for at in range(0, len(pieces) - 1, 2)]
        return tests[0] if len(tests) == 1 else _operation("AND", *tests)

    def infix(self, left: s.Expression, operator: Token, right: s.Expression) -> s.Operation:
        return _operation(_OPERATORS.get(operator.upper(), operator.upper()), left, right)

    def prefix(self, operator: Token, operand: s.Expression) -> s.Operation:
        return s.Operation(operator.upper(), (operand,), **_span(operator, operand))

    def not_in(self, left: s.Expression, _: Token, word: Token, right: Any) -> s.Operation:
        return _operation("NOT", self.infix(left, word, right))

    def is_null(self, operand: s.Expression, negated: Any, word: Token) -> s.Operation:
        test = s.Operation("IS NULL", (operand,), **_span(operand, word))
        return _operation("NOT", test) if negated else test

    def has_labels(self, target: s.Expression, labels: Any) -> s.HasLabels:
        return s.HasLabels(target, labels, **_span(target, labels))

    def lookup(self, target: s.Expression, name: s.Name) -> s.Lookup:
        return s.Lookup(target, name, **_span(target, name))

    def index(self, target: s.Expression, _: Token, index: s.Expression, end: Token) -> s.Index:
        return s.Index(target, index, **_span(target, end))

    def slice(self, target: s.Expression, *pieces: Any) -> s.Slice:
        return s.Slice(target, pieces[1], pieces[3], **_span(target, *pieces))

    # Values

    def name(self, word: Token) -> s.Name:
        return s.Name(_unquoted(word), **_span(word))

    def parameter(self, word: Token) -> s.Parameter:
        return s.Parameter(_unquoted(word[1:]), **_span(word))

    def constant(self, word: Token) -> s.Constant:
        read: Any = {"INTEGER": _integer, "FLOAT": _float, "STRING": _text}.get(word.type)
        return s.Constant(read(word) if read else _WORDS[word.type], word.type, **_span(word))

    def parenthesized(self, first: Token, inner: s.Expression, last: Token) -> s.Expression:
        return replace(inner, **_span(first, last))

    def list_of(self, first: Token, items: Any, last: Token) -> s.ListOf:
        return s.ListOf(items or (), **_span(first, last))

    def map(self, *pieces: Any) -> s.MapOf:
        return s.MapOf(pieces[1:-1], **_span(pieces[0], pieces[-1]))

    def projected_property(self, name: s.Name) -> tuple[s.Name, None]:
        return name, None

    def map_projection(self, target: s.Name, *pieces: Any) -> s.MapProjection:
        listed = [one for one in pieces if not isinstance(one, Token)]
        pairs = (one if isinstance(one, tuple) else (one, one) for one in listed)
        entries = tuple((name, value or self.lookup(target, name)) for name, value in pairs)
        return s.MapProjection(target, entries, "*" in pieces, **_span(target, pieces[-1]))

    def case(self, word: Token, subject: s.Expression | None, *pieces: Any) -> s.Case:
        *written, otherwise, end = pieces
        branches = []
        for tests, result in written:
            tests = [_tested(subject, one) for one in tests]
            if subject is None and len(tests) > 1:
                raise invalid("Join the conditions of a WHEN with OR, not commas.", tests[1])
            branches.append((tests[0] if len(tests) == 1 else _operation("OR", *tests), result))
        return s.Case(tuple(branches), otherwise, **_span(word, end))

    def test_of_subject(self, operator: Token, value: s.Expression) -> _TestOfSubject:
        return _TestOfSubject(lambda one: self.infix(one, operator, value), _span(operator, value))

    def null_subject(self, word: Token, negated: Any, last: Token) -> _TestOfSubject:
        return _TestOfSubject(lambda one: self.is_null(one, negated, last), _span(word, last))

    # Functions, comprehensions and subqueries

    def call(self, name: Token, _: Token, distinct: Any, arguments: Any, *end: Any) -> s.Call:
        function = _unquoted(name).lower()
        return s.Call(function, arguments or (), bool(distinct), False, end[1], **_span(name, *end))

    def call_star(self, name: Token, first: Token, _: Token, *end: Any) -> s.Call:
        return replace(self.call(name, first, None, (), *end), star=True)

    def trim(self, name: Token, _: Token, side: str, unwanted: Any, *rest: Any) -> s.Call:
        text, last = rest[1:]
        arguments = (text, unwanted) if unwanted else (text,)
        return s.Call(_TRIMS[side.upper()], arguments, False, False, None, **_span(name, last))

    def trim_both(self, name: Token, first: Token, *rest: Any) -> s.Call:
        return self.trim(name, first, "BOTH", *rest)

    def over(self, word: Token, _: Token, partition: Any, order: Any, *end: Any) -> s.Over:
        return s.Over(partition or (), order or (), end[0], **_span(word, end[1]))

    def frame(self, first: tuple[Token, int | None], last: Any = None) -> tuple[Any, Any]:
        (word, start), (other, end) = first, last or (first[0], 0)
        wrong_way = (start, word.type) == (None, "FOLLOWING") or (end, other.type) == (
            None,
            "PRECEDING",
        )
        if wrong_way or (start is not None and end is not None and start > end):
            message = (
                "The frame ends before it starts. Write ROWS BETWEEN 2 PRECEDING AND CURRENT ROW."
            )
            raise invalid(message, _span(word)["start"])
        return start, end

    def frame_bound(self, count: Token, side: Token | None = None) -> tuple[Token, int | None]:
        if side is None or count.type == "UNBOUNDED":
            return side or count, None if side else 0
        return side, min(_integer(count), 2**31 - 1) * (-1 if side.type == "PRECEDING" else 1)

    def comprehension(self, first: Token, name: s.Name, _: Token, *rest: Any) -> s.Comprehension:
        return s.Comprehension("list", name, *rest[:-1], **_span(first, rest[-1]))

    def quantified(self, word: Any, _: Token, name: s.Name, *rest: Any) -> s.Comprehension:
        return s.Comprehension(word.lower(), name, rest[1], rest[2], None, **_span(word, rest[-1]))

    def reduce(self, word: Token, *pieces: Any) -> s.Reduce:
        _, accumulator, initial, name, _, source, step, end = pieces
        return s.Reduce(accumulator, initial, name, source, step, **_span(word, end))

    def subquery(self, word: Any, _: Token, query: s.Query, end: Token) -> s.Subquery:
        return s.Subquery(word.upper(), query, **_span(word, end))

    def pattern_subquery(
        self, word: Token, first: Token, paths: Any, where: Any, end: Token
    ) -> Any:
        span = _span(word, end)
        return self.subquery(word, first, s.Query(((s.Match(paths, where, **span),),), **span), end)

    def pattern_comprehension(self, first: Token, name: Any, path: Any, *rest: Any) -> s.Subquery:
        where, result, end = rest
        span = _span(first, end)
        match = s.Match((self.path(name, path),), where, **span)
        returned = s.Projection((s.Item(result, "item", True, **span),), final=True, **span)
        return s.Subquery("COLLECT", s.Query(((match, returned),), **span), **span)


def _span(*pieces: Any) -> _Span:
    first, last = pieces[0], pieces[-1]
    if first is None or last is None:
        first, *_, last = 2 * [one for one in pieces if one is not None]
    return {
        "start": (first.start_pos or 0) if isinstance(first, Token) else first.start,
        "end": (last.end_pos or 0) if isinstance(last, Token) else last.end,
    }


def _operation(operator: str, *operands: s.Expression) -> s.Operation:
    return s.Operation(operator, operands, **_span(*operands))


def _tested(subject: s.Expression | None, choice: s.Expression | _TestOfSubject) -> s.Expression:
    if not isinstance(choice, _TestOfSubject):
        return replace(_operation("=", subject, choice), **_span(choice)) if subject else choice
    if subject is None:
        message = "This test needs a value. Write CASE x WHEN > 1, or CASE WHEN x > 1."
        raise invalid(message, choice.span["start"])
    return replace(choice.of(subject), **choice.span)


def _unquoted(name: str) -> str:
    return name[1:-1].replace("``", "`") if name.startswith("`") else str(name)


def _integer(word: Token) -> int:
    digits = _short(word).lower()
    return int(digits, 0 if digits.startswith(("0x", "0o")) else 10)


def _float(word: Token) -> Decimal:
    if float(_short(word)) == float("inf"):
        raise invalid("This number is too large for a float.", _span(word)["start"])
    return Decimal(word) if float(word) else Decimal("0.0")


def _short(number: Token) -> str:
    if len(number) > _LONGEST_NUMBER:
        raise unsupported(f"A number has at most {_LONGEST_NUMBER} digits.", _span(number)["start"])
    return str(number)


def _text(word: Token) -> str:
    def unescaped(escape: re.Match[str]) -> str:
        if len(escape[1]) > 1 and (code := int(escape[1][1:], 16)) <= 0x10FFFF:
            return chr(code)
        if escape[1][0] in "uU":
            raise invalid("Write a character's code as in \\u00e9.", _span(word)["start"])
        # Any other backslash stays, as the `\d` of a regular expression must.
        return _ESCAPED.get(escape[1], escape[0])

    halves = _ESCAPE.sub(unescaped, word[1:-1]).encode("utf-16", "surrogatepass")
    return halves.decode("utf-16", "replace")
