"""Finding a problem's place, such as `line 2, column 7` or `nodes[1].id`, in a query's text."""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from gkg_mcp.errors import Code, Problem
from gkg_mcp.languages.cypher.request import is_json
from gkg_mcp.plan.problems import inside

_DECODER = json.JSONDecoder(strict=False)
_BETWEEN = re.compile(r"[\s,:]*")
_LINE_AND_COLUMN = re.compile(r"line (\d+), column (\d+)")
_WORD = re.compile(r"""`[^`]*`|'[^']*'|"[^"]*"|\$?\w+|\S""")


class Position(NamedTuple):
    """Offsets into the text. `line` and `column` count from 1."""

    start: int
    end: int
    line: int
    column: int


def position_of(problem: Problem, text: str) -> Position | None:
    """What the problem points at or, where that is missing, the nearest thing around it."""
    if place := _LINE_AND_COLUMN.fullmatch(problem.at or ""):
        # Inside JSON, the place counts from the start of the quoted query.
        return None if is_json(text) else _word_at(text, int(place[1]), int(place[2]))
    try:
        _DECODER.decode(text)
        span = _find(text, len(text) - len(text.lstrip()), "", problem.at or "")
    except json.JSONDecodeError as error:
        start = min(error.pos, len(text.rstrip()) - 1)
        span = (start, start + 1) if problem.code == Code.INVALID_JSON and start >= 0 else None
    except (RecursionError, ValueError):
        return None
    if span is None:
        return None
    start, end = span
    return Position(start, end, text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start))


def _word_at(text: str, line: int, column: int) -> Position | None:
    """Where something is missing, the word that follows or else the last character."""
    offset = sum(len(one) + 1 for one in text.split("\n")[: line - 1]) + column - 1
    word = _WORD.search(text, min(offset, len(text.rstrip()) - 1))
    return Position(*word.span(), line, column) if word else None


def _find(text: str, opening: int, here: str, wanted: str) -> tuple[int, int] | None:
    nearest = None
    for step, start, value, end in _members(text, opening):
        place = inside(here, step)
        if place == wanted:
            return start, end
        if wanted.startswith((f"{place}.", f"{place}[")):
            nearest = _find(text, value, place, wanted) or (start, end)
        elif place == "query":  # a wrapper, which places leave out
            nearest = _find(text, value, "", wanted) or nearest
    return nearest


def _members(text: str, opening: int) -> Iterator[tuple[str | int, int, int, int]]:
    """Each member's key or index, where it starts, where its value starts, and where it ends."""
    if text[opening] not in "{[":
        return
    start, index = _next(text, opening + 1), 0
    while text[start] not in "}]":
        step, value = index, start
        if text[opening] == "{":
            step, colon = _DECODER.raw_decode(text, start)
            value = _next(text, colon)
        _, end = _DECODER.raw_decode(text, value)
        yield step, start, value, end
        start, index = _next(text, end), index + 1


def _next(text: str, position: int) -> int:
    gap = _BETWEEN.match(text, position)
    return gap.end() if gap else position
