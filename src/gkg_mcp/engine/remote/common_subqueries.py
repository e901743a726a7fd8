"""Shortening a statement for a server, by writing each subquery that it repeats only once.

ClickHouse puts the subquery back in the place of each name, so the plan is the same.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from gkg_mcp.engine.parameters import QUOTED

_TOKEN = re.compile(
    rf"{QUOTED}|--[^\n]*|/\*.*?\*/|(?P<scoped>\bWITH\b)"
    r"|(?P<table>(?:(?<=FROM )|(?<=JOIN ))\((?=SELECT ))|(?P<open>\()|(?P<close>\))",
    re.S | re.I,
)


@dataclass
class _Parentheses:
    """Past a `WITH` they are `scoped`: a subquery may then use a name that only it has."""

    start: int
    is_table: bool
    scoped: bool
    tables: list["_Parentheses"] = field(default_factory=list)
    end: int = 0


def with_common_subqueries(sql: str) -> str:
    """`… FROM (SELECT 1) JOIN (SELECT 1)` as `WITH a AS (SELECT 1) … FROM a JOIN a`."""
    whole = _parsed(sql)
    if not whole or whole.scoped or not sql.startswith("SELECT "):
        return sql
    uses = Counter[str]()
    waiting = list(whole.tables)
    while waiting:
        one = waiting.pop()
        uses[text := sql[one.start : one.end]] += 1
        # What is in a second copy will not be written out again.
        waiting += one.tables if uses[text] == 1 else ()
    names: dict[str, str] = {}
    definitions: list[str] = []

    def pieces(outer: _Parentheses) -> Iterator[str]:
        at = outer.start
        for table in outer.tables:
            yield sql[at : table.start]
            text, at = sql[table.start : table.end], table.end
            if uses[text] == 1:
                yield from pieces(table)
                continue
            if text not in names:
                definition = "".join(pieces(table))
                names[text] = f"_gkg_common_{len(names)}"
                definitions.append(f"{names[text]} AS {definition}")
            yield names[text]
        yield sql[at : outer.end]

    rest = "".join(pieces(whole))
    return f"WITH {', '.join(definitions)} {rest}" if definitions else sql


def _parsed(sql: str) -> _Parentheses | None:
    """The whole statement, with the subqueries that stand for tables. None if it is unbalanced."""
    stack = [_Parentheses(0, is_table=False, scoped=False, end=len(sql))]
    for token in _TOKEN.finditer(sql):
        match token.lastgroup:
            case "scoped":
                stack[-1].scoped = True
            case "table" | "open":
                scoped = stack[-1].scoped
                stack.append(
                    _Parentheses(token.start(), bool(token["table"]) and not scoped, scoped)
                )
            case "close" if len(stack) == 1:
                return None
            case "close":
                closed = stack.pop()
                closed.end = token.end()
                stack[-1].tables += [closed] if closed.is_table else closed.tables
    return stack[0] if len(stack) == 1 else None
