"""A random query with its right answer, and the form in which two answers are compared."""

import os
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, localcontext

from tests.cypher.oracle.evaluator.clauses import evaluate
from tests.cypher.oracle.evaluator.matching import Path, Relationship, TooMuchWorkError
from tests.cypher.oracle.generate.queries import random_query
from tests.cypher.oracle.generate.scope import Scope
from tests.oracle.evaluator.answer import shown
from tests.oracle.graph import Ref

# An answer with no LIMIT is cut here.
MOST_ROWS = 100
# ClickHouse spends most of a run on analysing the SQL of the longest queries.
IS_LONG_RUN = "ORACLE_CASES" in os.environ or "PROMISE_CASES" in os.environ
LONGEST_TEXT = int(os.environ.get("CYPHER_LENGTH", "700" if IS_LONG_RUN else "350"))


@dataclass(frozen=True)
class Question:
    """Unless the order of its rows is `settled`, they are compared as a bag."""

    query: object
    parameters: dict
    settled: bool

    def lines(self, rows):
        lines = [" | ".join(map(written, row.values())) for row in rows]
        return lines if self.settled else sorted(lines)

    def answer(self, graph, places=None):
        with localcontext(prec=200):
            return self.lines(evaluate(graph, self.query, places))


def random_question(dice, graph, places=None):
    """The question and its answer. Most that find nothing are drawn again."""
    while True:
        scope = Scope(dice, graph)
        query, _, settled = random_query(scope, dice.pick([1, 1, 2, 2, 2, 3, 3, 4]))
        if len(str(query)) > LONGEST_TEXT:
            continue
        question = Question(query, scope.parameters, settled)
        try:
            answer = question.answer(graph, places)
        except TooMuchWorkError:
            continue
        if len(answer) <= MOST_ROWS and (finds_something(answer) or dice.chance(0.1)):
            return question, answer


def finds_something(answer):
    return any(cell not in ("null", "0", "[]") for line in answer for cell in line.split(" | "))


def written(value):
    """Numbers are alike when their values are. The product's nodes and edges have other classes."""
    match value:
        case None:
            return "null"
        case list():
            return f"[{', '.join(map(written, value))}]"
        case Ref(label, key) | tuple([str(label), key]):
            return f"{label}:{key!r}"
        case Path(nodes, edges) | object(nodes=nodes, edges=edges):
            return f"<{written([*nodes, *edges])}>"
        case Relationship() | object(source=_):
            held = sorted(f"{k}={written(v)}" for k, v in value.properties.items() if v is not None)
            return f"{written(value.source)}-{value.type}{held}->{written(value.target)}"
        case bool() | str() | date():
            return repr(shown(value))
    if isinstance(value, float):
        value = Decimal(f"{value:.12g}")
    with localcontext(prec=200):
        return f"{Decimal(value).normalize() + 0:f}"
