"""Cutting a page to fit the token budget: at a whole row, or within the only row."""

import sys
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.response.cells import shortened, with_elements
from gkg_mcp.response.exact_json import write_json
from gkg_mcp.response.lengths import ELLIPSIS, find_length_name, free_length_name
from gkg_mcp.response.model import GraphResponse, Row, ValueRow, aggregation_rows
from gkg_mcp.response.token_counting import BYTES_PER_TOKEN, fits

_SHORTEST = len(ELLIPSIS) + 1
_CUT_NOTE = "Long values were cut to fit. Read on with substring() or a slice."


def fit(
    first_rows: Callable[[int], GraphResponse],
    count: int,
    write: Callable[[GraphResponse], str],
    max_tokens: int | None,
) -> tuple[GraphResponse, str, int]:
    """The largest response within the budget, its text, and how many of the rows it has."""
    response = first_rows(count)
    text = write(response)
    if max_tokens is None or fits(text, max_tokens):
        return response, text, count

    def is_small(one: GraphResponse) -> bool:
        return fits(write(one), max_tokens)

    if kept := _most(1, count - 1, lambda rows: is_small(first_rows(rows))):
        response = first_rows(kept)
    else:
        kept = min(count, 1)
        response = _squeezed(first_rows(kept), is_small, max_tokens)
    return response, write(response), kept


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
