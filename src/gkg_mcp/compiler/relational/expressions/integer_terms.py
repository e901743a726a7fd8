"""An integer formula as SQL, with each step in a width that holds it."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import cast

from gkg_mcp.catalog.types import Kind
from gkg_mcp.compiler.relational.expressions.numbers import exact_type
from gkg_mcp.compiler.relational.expressions.values import named_in
from gkg_mcp.compiler.sql import Name, Sql, call, sql, walk
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.relational.integer_terms import Integer, Term, bounds, may_be_null, terms

# ClickHouse may divide by what lies under a null, so no divisor is null.
_TEMPLATES = {
    "+": "({0} + {1})",
    "*": "({0} * {1})",
    "/": "intDiv({0}, {1})",
    "%": "({0} % {1})",
    "/ nullable": "if(isNull({1}), NULL, intDiv({0}, ifNull({1}, 1)))",
    "% nullable": "if(isNull({1}), NULL, {0} % ifNull({1}, 1))",
    "within": "if({0} >= {1} AND {0} <= {2}, {0}, NULL)",
    "if <": "if({0} < {1}, {2}, {3})",
}
_PLACE = re.compile(r"\{(\d)\}")
# A term is written out for each use until that adds this many nodes. Naming it costs more per row.
_MOST_REPEATED = 150


def input_term(number: Sql, low: int, high: int, step: int = 1) -> Integer:
    """`number` is of any integer type, and not null."""
    return 0 if low == high == 0 else Term("", (), low, high, step, number)


def integer_column(value: Integer) -> Column:
    listed = terms(value)
    uses = Counter(one for term in listed for one in _placed(term) if isinstance(one, Term))
    written: dict[Term, Sql] = {}
    named: list[dict[Name, Sql]] = []
    # Names that do not depend on each other share one lambda.
    depths: dict[Integer, int] = {}
    for term in listed:
        written[term] = text = _term_sql(term, written)
        depths[term] = depth = max((depths.get(one, 0) for one in term.operands), default=0)
        if uses[term] > 1 and (uses[term] - 1) * sum(1 for _ in walk(text)) > _MOST_REPEATED:
            named += [{}] * (depth == len(named))
            written[term] = name = Name("n")
            named[depth][name], depths[term] = text, depth + 1
    of = exact_type(Kind.INTEGER, *bounds(value), nullable=may_be_null(value))
    result = _in_width(value, of.clickhouse, written)
    for names in reversed(named):
        result = named_in(names, result)
    return Column(result, of)


def _placed(term: Term) -> list[Integer]:
    return [term.operands[int(at)] for at in _PLACE.findall(_TEMPLATES.get(term.operator, ""))]


def _width(term: Term) -> str:
    ends = [end for one in (term, *term.operands) for end in bounds(one)]
    return exact_type(Kind.INTEGER, min(ends), max(ends)).clickhouse


def _term_sql(term: Term, written: Mapping[Term, Sql]) -> Sql:
    width = _width(term)
    if not term.operator:
        return call(f"to{width}", cast(Sql, term.source))
    # Beside an `Int64`, a bare number gives an `Int64`, except in a remainder.
    bare = width == "Int64" and term.operator in ("+", "*", "/", "%", "within")
    operands = (
        f"{one:d}"
        if bare and isinstance(one, int) and abs(one) < 2**31
        else _in_width(one, width, written)
        for one in _placed(term)
    )
    text = sql(_PLACE.sub("{}", _TEMPLATES[term.operator]), *operands)
    return call(f"to{width}", text) if term.operator.startswith("%") else text


def _in_width(value: Integer, width: str, written: Mapping[Term, Sql]) -> Sql:
    if isinstance(value, int):
        return f"to{width}({value:d})" if abs(value) < 2**63 else f"to{width}('{value:d}')"
    return written[value] if _width(value) == width else call(f"to{width}", written[value])
