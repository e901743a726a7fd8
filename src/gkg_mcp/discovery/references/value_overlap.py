"""Which of some values a key holds, and whether chance would explain it."""

import json
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import log

from gkg_mcp.catalog.types import Kind
from gkg_mcp.discovery.column_stats import (
    KEY_ROWS,
    SAMPLE_ROWS,
    Column,
    Profile,
    first_rows,
    some_values,
    text_of,
)
from gkg_mcp.discovery.table_metadata import Key, Table
from gkg_mcp.engine.protocol import Engine, Statement

VALUES_AT_ONCE = 5_000
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]*")
_LEAST_CHANCE = 0.2
# Written in place of a null, where a row refers to nothing.
_NO_ROW = ("0", "-1")


@dataclass(frozen=True)
class Overlap:
    """Those of the values asked about that a key has. `in_part`: its table was not all read."""

    values: frozenset[str]
    in_part: bool = False

    def share(self, values: Sequence[str]) -> float:
        found = [one in self.values for one in values if one in self.values or one not in _NO_ROW]
        return sum(found) / len(found) if found else 0

    def describe(self, values: Sequence[str]) -> str:
        if not values:
            return "no values to check"
        where = f" in its first {KEY_ROWS:,} rows" if self.in_part else ""
        return f"{len(self.values.intersection(values))} of {len(values)} values found{where}"

    def surprise(self, column: Column) -> float:
        """How much likelier the matches are for a reference than for any numbers, as a logarithm.

        In a key that counts 1, 2, 3, every small number is found, and so is every decoy.
        """
        share = min(self.share(column.values), 0.99)
        chance = max(_LEAST_CHANCE, *map(self.share, decoys(column)))
        if share <= chance:
            return 0
        each = share * log(share / chance) + (1 - share) * log((1 - share) / (1 - chance))
        return each * len(column.values)


def decoys(column: Column) -> list[list[str]]:
    """Sets of numbers that refer to nothing: next to each value, and spread over their range.

    A key that holds either set as well as it holds the values would hold any such column.
    """
    if not column.span:
        return []
    (low, high), count = column.span, len(column.values)
    return [
        [str(int(value) + 1) for value in column.values],
        [str(low + (high - low) * step // count) for step in range(count)],
    ]


def overlap_with_column(
    profile: Profile, key: Column, values: Collection[str], engine: Engine
) -> Overlap:
    """A small key, or one with no gaps, is known from its profile, and is not read again."""
    if profile.rows < SAMPLE_ROWS:
        if key.distinct == len(key.values):
            return Overlap(frozenset(key.values).intersection(values))
        if key.span and key.is_dense and key.kind is Kind.INTEGER:
            low, high = key.span
            numbers = filter(_WHOLE_NUMBER.fullmatch, values)
            return Overlap(frozenset(one for one in numbers if low <= int(one) <= high))
    return overlap_with(profile.table, (key.name,), values, engine)


def overlap_with(table: Table, key: Key, values: Collection[str], engine: Engine) -> Overlap:
    among = "v0 IN (SELECT arrayJoin({values:Array(String)}))"
    matches = f"toJSONString(groupUniqArrayIf(assumeNotNull(v0), ifNull({among}, 0)))"
    sql = f"SELECT count(), {matches} FROM {first_rows(table, [text_of(key)], KEY_ROWS)}"
    asked, found, rows = sorted(values), set(), 0
    for start in range(0, len(asked), VALUES_AT_ONCE):
        batch = {"values": asked[start : start + VALUES_AT_ONCE]}
        rows, listed = engine.select(Statement(sql, batch))[0]
        found.update(json.loads(listed))
    return Overlap(frozenset(found), rows == KEY_ROWS)


def values_of(table: Table, key: Key, engine: Engine) -> list[str]:
    sql = f"SELECT {some_values('v0')} FROM {first_rows(table, [text_of(key)], SAMPLE_ROWS)}"
    return list(json.loads(engine.select(Statement(sql))[0][0]))
