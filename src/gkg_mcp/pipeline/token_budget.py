"""Cutting a page to fit the token budget: at a whole row, or within the only row."""

import sys
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from math import ceil
from typing import Any

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.response.cells import shortened, with_elements
from gkg_mcp.response.exact_json import write_json
from gkg_mcp.response.lengths import ELLIPSIS, find_length_name, free_length_name
from gkg_mcp.response.model import GraphResponse, Row, ValueRow, aggregation_rows
from gkg_mcp.response.token_counting import BYTES_PER_TOKEN, budget_used, fits

_SHORTEST = len(ELLIPSIS) + 1
_CUT_NOTE = "Long values were cut to fit. Read on with substring() or a slice."
_LONG_PAGE = 512
_FIRST_TRY = 128
# A whole page says nothing of a next one, so it may fit though its first rows just do not.
_CLEARLY_OVER = 1.2
_GUESSES = 6


def fit(
    first_rows: Callable[[int], GraphResponse],
    count: int,
    write: Callable[[GraphResponse], str],
    max_tokens: int | None,
) -> tuple[GraphResponse, str, int]:
    """The largest response within the budget, its text, and how many of the rows it has."""

    @cache
    def written(rows: int) -> tuple[GraphResponse, str]:
        response = first_rows(rows)
        return response, write(response)

    if max_tokens is None:
        return *written(count), count
    kept = _rows_that_fit(count, lambda rows: budget_used(written(rows)[1], max_tokens), max_tokens)
    if kept is not None:
        return *written(kept), kept
    kept = min(count, 1)
    response = _squeezed(first_rows(kept), lambda one: fits(write(one), max_tokens), max_tokens)
    return response, write(response), kept


def _rows_that_fit(count: int, tokens_of: Callable[[int], float], max_tokens: int) -> int | None:
    """None if not even the first row does.

    Writing is slow and rows are mostly alike, so each try is estimated from those before it.
    """
    tokens = cache(tokens_of)
    high = _FIRST_TRY if count > _LONG_PAGE else count
    while high < count and tokens(high) <= _CLEARLY_OVER * max_tokens:
        high = min(count, ceil(high * _CLEARLY_OVER**2 * max_tokens / tokens(high)))
    if tokens(high) <= max_tokens:
        return count
    low, low_tokens = 0, 0.0
    for _ in range(_GUESSES):
        if high - low <= 1:
            break
        share = (max_tokens - low_tokens) / (tokens(high) - low_tokens)
        guess = low + max(1, int(share * (high - low)))
        if tokens(guess) <= max_tokens:
            low, low_tokens = guess, tokens(guess)
        else:
            high = guess
    return _most(low + 1, high - 1, lambda rows: tokens(rows) <= max_tokens) or low or None


def _squeezed(
    response: GraphResponse, is_small: Callable[[GraphResponse], bool], max_tokens: int
) -> GraphResponse:
    if response.sql and is_small(response := replace(response, sql=())):
        return response
    if response.hints and is_small(response := replace(response, hints=())):
        return response
    longest = BYTES_PER_TOKEN * max_tokens
    if length := _most(_SHORTEST, longest, lambda most: is_small(_shortened(response, most))):
        return _shortened(response, length)
    raise QueryError.of(
        Code.LIMIT_EXCEEDED,
        f"One row needs more than the {max_tokens:,} tokens of a response, even with its values "
        "shortened. Ask for fewer columns.",
    )


def _most(low: int, high: int, holds: Callable[[int], bool]) -> int | None:
    """The last number in a range for which a test holds, if it holds for the smaller ones."""
    passing = bisect_left(range(low, high + 1), True, key=lambda number: not holds(number))
    return low + passing - 1 if passing else None


def _shortened(response: GraphResponse, most: int) -> GraphResponse:
    if response.query_type == "table":
        return _shortened_table(response, most)
    return replace(
        response,
        nodes=tuple(replace(one, properties=_cut(one.properties, most)) for one in response.nodes),
        edges=tuple(replace(one, properties=_cut(one.properties, most)) for one in response.edges),
        rows=tuple(_cut(row, most) for row in aggregation_rows(response)),
    )


def _shortened_table(table: GraphResponse, most: int) -> GraphResponse:
    """It has one row, or none. The length of a value that was cut is a column of its own."""

    def cut(values: Row) -> dict[str, Any]:
        def limit(name: str) -> int:
            text = values[name]
            is_worth_cutting = not isinstance(text, str) or len(text) > most + _cost(name, text)
            return most if is_worth_cutting else sys.maxsize

        return shortened(values, limit)

    rows = tuple(map(cut, table.rows))
    return with_elements(
        replace(
            table,
            nodes=tuple(replace(one, properties=cut(one.properties)) for one in table.nodes),
            rows=rows,
            column_names=tuple(rows[0]) if rows else table.column_names,
            notes=(*table.notes, _CUT_NOTE),
        )
    )


def _cost(name: str, text: str) -> int:
    """The characters that it takes to say how long a text was."""
    return len(f" {name}_len={len(text)}")


def _cut(values: ValueRow, most: int) -> ValueRow:
    """A list becomes the start of its JSON text. Its `_len`, if it had one, still counts items."""
    cut = dict(values)
    for name, value in values.items():
        if not isinstance(value, (str, list)):
            continue
        text = value if isinstance(value, str) else write_json(value)
        length_name = find_length_name(name, values)
        cost = 0 if length_name else _cost(name, text)
        if len(text) > most + cost:
            cut[name] = text[: most - len(ELLIPSIS)] + ELLIPSIS
            if not length_name:
                cut[free_length_name(name, values)] = len(text)
    return cut
