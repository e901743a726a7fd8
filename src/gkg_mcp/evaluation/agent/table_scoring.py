"""Scoring an answer that is a table, whichever tool it came from.

The rows are compared as bags. The order of rows and columns is free, and so are extra columns.
"""

import json
import math
import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from gkg_mcp.errors import GkgError
from gkg_mcp.evaluation.agent.scoring import as_text, plain_text, read_moment, read_number
from gkg_mcp.evaluation.question_sets import Row

_LIMIT = re.compile(r"\s+LIMIT\s+\d+[\s;]*\Z", re.IGNORECASE)
_ORDER_BY = re.compile(r"\bORDER\s+BY\b", re.IGNORECASE)
# SQLite has no booleans, so a database spells them in a way of its own.
_BOOLEANS = dict.fromkeys(("true", "t", "yes", "y"), 1) | dict.fromkeys(
    ("false", "f", "no", "n"), 0
)


@dataclass(frozen=True)
class GoldTable:
    """Where a LIMIT cuts through a tie, any of `tied` may follow the first `certain` rows."""

    rows: tuple[Row, ...]
    tied: tuple[Row, ...] = ()
    certain: int = 0


def gold_table(sql: str, select: Callable[[str], list[Row]]) -> GoldTable:
    """Ties are broken upwards and then downwards. A tie ends where both gave the same rows."""
    rows = tuple(select(sql))
    unlimited = _LIMIT.sub("", sql)
    if unlimited == sql or not rows:
        return GoldTable(rows)
    last_order = _ORDER_BY.split(unlimited)[1:][-1:]
    is_ordered = any(part.count("(") == part.count(")") for part in last_order)
    unlimited += ", " if is_ordered else " ORDER BY "
    try:
        upwards, downwards = (
            select(unlimited + ", ".join(f"{at} {way}" for at, _ in enumerate(rows[0], 1)))
            for way in ("ASC", "DESC")
        )
    except GkgError:  # Without its limit, it may be too slow.
        return GoldTable(rows)
    start = 0
    unmatched: Counter[Row] = Counter()
    for end, (up, down) in enumerate(zip(upwards, downwards, strict=False), 1):
        for row, step in (up, 1), (down, -1):
            unmatched[row] += step
            if not unmatched[row]:
                del unmatched[row]
        if not unmatched and end > len(rows):
            return GoldTable(rows, tuple(upwards[start:end]), start)
        if not unmatched and (start := end) == len(rows):
            break
    return GoldTable(rows)


def is_right_table(answer: str, gold: GoldTable) -> bool:
    """One who sees a tie at the limit may give more of the tied rows than the gold SQL does."""
    certain = gold.rows[: gold.certain] if gold.tied else gold.rows
    wanted = [tuple(map(_cell, row)) for row in (*certain, *gold.tied)]
    for given in _readings(answer, len(wanted[0]) if wanted else 0):
        if not len(gold.rows) <= len(given) <= len(wanted):
            continue
        columns = list(zip(*(map(_cell, row) for row in given), strict=True))
        anywhere = [range(len(wanted))] * len(given)
        if not wanted or _fits(columns, list(zip(*wanted, strict=True)), anywhere, len(certain)):
            return True
    return False


def _readings(answer: str, width: int) -> list[Sequence[Sequence[object]]]:
    """The tables that the answer may mean: a flat list is one column, or one row."""
    text = answer.lstrip("`* \n")
    try:
        parsed, end = json.JSONDecoder(parse_float=str, parse_int=str).raw_decode(text)
        if plain_text(text[end:].partition("\n")[0]):
            parsed = text
    except (ValueError, RecursionError):
        parsed = text
    if parsed is text:
        return [[[text.partition("\n")[0]]]] if text else []
    items = parsed if isinstance(parsed, list) else [parsed]
    if items and all(isinstance(item, dict) for item in items):
        keys = dict.fromkeys(key for item in items for key in item)
        return [[[item.get(key) for key in keys] for item in items]]
    if all(isinstance(item, list) for item in items):
        return [items] if len(set(map(len, items))) <= 1 else []
    # As one row with extra columns, a list of guesses would be right if any of them were.
    return [[[item] for item in items], *([[items]] if len(items) == width else [])]


@dataclass(frozen=True)
class _Cell:
    """`value` is a number, a time or plain text. `is_fraction` marks a computed number."""

    value: object
    is_fraction: bool


def _cell(value: object) -> _Cell:
    text = "" if value is None else as_text(value)
    read = read_number(text)
    if isinstance(read, str):
        read = read_moment(text)
    if isinstance(read, str):
        read = Decimal(_BOOLEANS[read]) if read in _BOOLEANS else "" if read == "null" else read
    return _Cell(read, isinstance(value, float | Decimal))


def _equal(given: _Cell, gold: _Cell) -> bool:
    """A fraction may differ in its last digits, or be rounded to two places or more."""
    if given.value == gold.value:
        return True
    ours, theirs = given.value, gold.value
    if not (gold.is_fraction and isinstance(ours, Decimal) and isinstance(theirs, Decimal)):
        return False
    places = max(-int(ours.as_tuple().exponent), 2)
    rounding = min(0.51 * 10.0**-places, abs(float(theirs)) / 20)
    return math.isclose(ours, theirs, rel_tol=1e-7, abs_tol=max(rounding, 1e-12))


def _fits(
    given: Sequence[tuple[_Cell, ...]],
    gold: Sequence[tuple[_Cell, ...]],
    partners: Sequence[Iterable[int]],
    certain: int,
) -> bool:
    """Whether each gold column has a given one. `partners` are the gold rows that a row may be."""
    if not gold:
        return _pairs_up([list(rows) for rows in partners], certain)
    for column in dict.fromkeys(given):
        narrowed = []
        for cell, rows in zip(column, partners, strict=True):
            if not (equal := [row for row in rows if _equal(cell, gold[0][row])]):
                break
            narrowed.append(equal)
        else:
            at = given.index(column)
            if _fits([*given[:at], *given[at + 1 :]], gold[1:], narrowed, certain):
                return True
    return False


def _pairs_up(partners: Sequence[list[int]], certain: int) -> bool:
    """If each side's needed rows can be matched alone, one matching serves both."""
    backwards: list[list[int]] = [[] for _ in range(certain)]
    for given, rows in enumerate(partners):
        for row in rows:
            if row < certain:
                backwards[row].append(given)
    return _matches_all(partners) and _matches_all(backwards)


def _matches_all(partners: Sequence[list[int]]) -> bool:
    """Bipartite matching by augmenting paths, since a tolerance lets one row equal several."""
    owner: dict[int, int] = {}
    held: dict[int, int] = {}
    for start in range(len(partners)):
        reached_from: dict[int, int] = {}
        waiting, free = deque([start]), None
        while waiting and free is None:
            left = waiting.popleft()
            for right in (one for one in partners[left] if one not in reached_from):
                reached_from[right] = left
                if right not in owner:
                    free = right
                    break
                waiting.append(owner[right])
        if free is None:
            return False
        while free is not None:
            left = owner[free] = reached_from[free]
            held[left], free = free, held.get(left)
    return True
