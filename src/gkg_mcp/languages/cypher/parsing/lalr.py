"""Running the LALR tables that Lark makes of the grammar, one token at a time.

Lark's own loop cannot try a token without taking it. It also calls a function for each level of
precedence that an expression passes through unchanged, which is most of the work of a parse.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from lark import Lark, Token
from lark.grammar import Rule
from lark.parsers.lalr_analysis import Shift

from gkg_mcp.languages.cypher.parsing.tree_builder import TreeBuilder

END = "$END"


class _Reduction(NamedTuple):
    """`build` makes a value of the last `size` values. With none, the one value stays as it is."""

    symbol: str
    size: int
    build: Callable[[list[Any]], Any] | None


@dataclass(frozen=True)
class _Tables:
    """What each symbol leads to in each state: another state, or a reduction."""

    moves: Mapping[int, Mapping[str, Any]]
    start: int
    end: int


class Step(NamedTuple):
    """What taking a token does: the reductions before it, and the states that it leaves."""

    reductions: list[_Reduction]
    states: list[int]


class Parser:
    def __init__(self) -> None:
        self._tables = _tables()
        self._states = [self._tables.start]
        self._values: list[Any] = []

    @property
    def tree(self) -> Any:
        """Once `END` is taken."""
        return self._values[0]

    def accepts(self, terminal: str) -> bool:
        return self.step(terminal) is not None

    def step(self, terminal: str) -> Step | None:
        """None if the terminal cannot come next. Nothing changes until the step is taken."""
        moves, states = self._tables.moves, self._states.copy()
        reductions: list[_Reduction] = []
        while (move := moves[states[-1]].get(terminal)) is not None:
            if isinstance(move, int):
                states.append(move)
                return Step(reductions, states)
            symbol, size, build = move
            if build is None:
                states[-1] = moves[states[-2]][symbol]
                continue
            reductions.append(move)
            del states[len(states) - size :]
            states.append(moves[states[-1]][symbol])
            if terminal == END and states[-1] == self._tables.end:
                return Step(reductions, states)
        return None

    def take(self, step: Step, token: Token) -> None:
        values = self._values
        for _, size, build in step.reductions:
            assert build
            first = len(values) - size
            values[first:] = [build(values[first:])]
        values.append(token)
        self._states = step.states


@cache
def _tables() -> _Tables:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    lark = Lark(grammar, parser="lalr", lexer="basic", transformer=TreeBuilder())
    made: Any = lark.parse_interactive("").parser_state.parse_conf
    reductions = {
        rule: _Reduction(
            str(rule.origin.name),
            len(rule.expansion),
            None if _passes_through(rule) else made.callbacks[rule],
        )
        for rule in lark.rules
    }
    moves = {
        state: {
            str(symbol): to if action is Shift else reductions[to]
            for symbol, (action, to) in row.items()
        }
        for state, row in made.states.items()
    }
    return _Tables(moves, made.start_state, made.end_state)


def _passes_through(rule: Rule) -> bool:
    """As `?sum: product` does. Lark drops or flattens a symbol that starts with an underscore."""
    names = [symbol.name for symbol in rule.expansion]
    is_plain = rule.options.expand1 and not rule.alias and not any(rule.options.empty_indices)
    return is_plain and len(names) == 1 and not names[0].startswith("_")
