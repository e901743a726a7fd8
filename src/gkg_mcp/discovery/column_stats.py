"""What a bounded sample of a table's rows shows about each column."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import Any

from gkg_mcp.catalog.types import TIMES, Kind, read_as
from gkg_mcp.discovery.name_parsing import (
    PEOPLE,
    Words,
    alike,
    among,
    column_words,
    names_a_role,
    says_key,
    stem_of,
    subject_of,
    words_of,
)
from gkg_mcp.discovery.table_metadata import Key, Table
from gkg_mcp.engine.protocol import Engine, Statement, quote

SAMPLE_ROWS = 100_000
KEY_ROWS = 5_000_000
SAMPLE_VALUES = 200
LONGEST_KEY = 100
# In fewer rows than this, almost any column is unique by chance.
FEW_ROWS = 20
_COLUMNS_AT_ONCE = 24
_KIND_WORDS = {"type", "kind", "class", "model", "table", "entity"}
_KEY_KINDS = {Kind.INTEGER, Kind.STRING, Kind.UUID, Kind.IP, *TIMES}


@dataclass(frozen=True)
class Column:
    """`values` are some of the distinct values, as text, chosen by their hash.

    `span` is the least and the greatest, if all are whole numbers, even ones stored as text.
    """

    name: str
    words: Words
    kind: Kind
    filled: int
    distinct: int
    longest: int
    span: tuple[int, int] | None
    values: tuple[str, ...]

    @cached_property
    def stem(self) -> Words:
        return stem_of(self.words)

    @cached_property
    def spellings(self) -> frozenset[str]:
        """Its name with no breaks, as written and less its table's prefix, unless that is `id`."""
        forms = (words_of(self.name), *([self.words] if self.stem else []))
        return frozenset(map("".join, forms))

    @cached_property
    def is_keyed(self) -> bool:
        """Whether its name has `id`, `code` or the like."""
        return says_key(self.words)

    @cached_property
    def shortest(self) -> int:
        return min(map(len, self.values), default=0)

    @property
    def repeats(self) -> bool:
        return self.distinct < self.filled

    @property
    def is_dense(self) -> bool:
        """Whether it has every whole number of its span."""
        return self.span is not None and self.span[1] - self.span[0] + 1 == self.distinct

    @property
    def may_be_key(self) -> bool:
        return (self.kind in _KEY_KINDS or bool(self.span)) and self.longest <= LONGEST_KEY


@dataclass(frozen=True, eq=False)
class Profile:
    """`rows` counts those of the sample.

    With an `alias`, it is only of that unique column, which is made a node of its own.
    """

    table: Table
    rows: int
    columns: Mapping[str, Column]
    alias: Words = ()

    @cached_property
    def subject(self) -> Words:
        subject = subject_of(self.table.name)
        return *subject, *(word for word in self.alias if word not in subject)

    @cached_property
    def likeness_to_people(self) -> int:
        """From 0 to 2: a point for a name such as `drivers`, and one for a personal column."""
        personal = {"email", "mail", "surname", "lastname", "lname", "username", "birth", "dob"}
        is_named = among(self.subject[-1:], PEOPLE) or names_a_role(self.subject)
        return is_named + any(
            personal & {*column.words, "".join(column.words)} for column in self.columns.values()
        )

    @cached_property
    def column_prefix(self) -> str:
        """The letters that start every column's name, as `tx` in `txid`, `txdate` and `txsum`."""
        names = ["".join(one.words) for one in self.columns.values()]
        shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
        return "".join(letters[0] for letters in shared) if len(names) > 2 else ""

    @cached_property
    def typed_keys(self) -> list[tuple[Column, Column]]:
        """Pairs such as `owner_type` and `owner_id`."""
        return [
            (kind, key)
            for kind in self.columns.values()
            if len(kind.words) > 1 and kind.words[-1] in _KIND_WORDS and kind.may_be_key
            for key in self.columns.values()
            if key.may_be_key and key.is_keyed and key.stem == kind.words[:-1]
        ]

    def is_unique(self, column: Column) -> bool:
        return column.distinct == self.rows


def text_of(key: Key) -> str:
    """SQL for a key as text, by which columns of different types compare. Null if it is blank."""
    texts = [f"nullIf(toString({quote(name)}), '')" for name in key]
    return texts[0] if len(texts) == 1 else f"concatWithSeparator('\\t', {', '.join(texts)})"


def first_rows(table: Table, expressions: Sequence[str], most: int) -> str:
    """A relation whose columns are `v0`, `v1` and so on."""
    # Named beside the table's own columns, `v0` would hide one of that name.
    row = f"tuple({', '.join(expressions)}) AS _gkg_row"
    parts = ", ".join(f"_gkg_row.{place + 1} AS v{place}" for place in range(len(expressions)))
    return f"(SELECT {parts} FROM (SELECT {row} FROM {table.relation} LIMIT {most}))"


def some_values(text: str) -> str:
    """SQL for a JSON list of distinct values, the same ones each time."""
    distinct = f"groupUniqArrayIf(assumeNotNull({text}), ifNull(isValidUTF8({text}), 0))"
    ordered = f"arraySort(one -> cityHash64(one), {distinct})"
    return f"toJSONString(arraySlice({ordered}, 1, {SAMPLE_VALUES}))"


def profile_of(table: Table, engine: Engine) -> Profile:
    names, words = list(table.columns), _column_words(table)
    rows, columns = 0, {}
    for start in range(0, len(names), _COLUMNS_AT_ONCE):
        batch = names[start : start + _COLUMNS_AT_ONCE]
        texts = [f"leftUTF8({text_of((name,))}, {LONGEST_KEY + 1})" for name in batch]
        asked = ", ".join(_measures(f"v{place}") for place in range(len(batch)))
        sql = f"SELECT count(), {asked} FROM {first_rows(table, texts, SAMPLE_ROWS)}"
        rows, *measured = engine.select(Statement(sql))[0]
        for name, measures in zip(batch, measured, strict=True):
            columns[name] = _column(name, words[name], table.columns[name], measures)
    return Profile(table, rows, columns)


def count_distinct(profile: Profile, keys: Sequence[Key], engine: Engine) -> tuple[int, list[int]]:
    """The rows read, and how many distinct values without a blank part each key has in them."""
    table = profile.table
    hashes = [f"cityHash64({text_of(key)})" for key in keys]
    counts = ", ".join(f"uniqExact(v{place})" for place in range(len(keys)))
    most = KEY_ROWS if len(keys) == 1 else SAMPLE_ROWS
    sql = f"SELECT count(), {counts} FROM {first_rows(table, hashes, most)}"
    rows, *distinct = engine.select(Statement(sql))[0]
    return rows, [one or 0 for one in distinct]


def sample_rows(table: Table, engine: Engine, count: int) -> list[dict[str, str | None]]:
    """The first rows as text, with long values cut."""
    cells = [f"toValidUTF8(leftUTF8(toString({quote(one)}), 200))" for one in table.columns]
    rows = engine.select(Statement(f"SELECT * FROM {first_rows(table, cells, count)}"))
    return [dict(zip(table.columns, row, strict=True)) for row in rows]


def _column_words(table: Table) -> Mapping[str, Words]:
    """The `tag` of `tag_id` and `tag_class_id` is no mere prefix, except in `tags` itself."""
    short, written = column_words(table.columns), {one: words_of(one) for one in table.columns}
    subject = subject_of(table.name)
    prefixes = (written[name][0] for name in short if short[name] == ("id",))
    is_word = any(
        len(one) > 2 and not all(alike(one, word) for word in subject) for one in prefixes
    )
    return written if is_word else short


def _measures(text: str) -> str:
    number = f"toInt64OrNull({text})"
    return (
        f"tuple(count({text}), uniqExact({text}), max(lengthUTF8({text})), "
        f"count({number}), min({number}), max({number}), {some_values(text)})"
    )


def _column(name: str, words: Words, clickhouse: str, measures: Sequence[Any]) -> Column:
    filled, distinct, longest, numbers, least, greatest, values = measures
    return Column(
        name=name,
        words=words,
        kind=read_as("", clickhouse)[1].kind,
        filled=filled,
        distinct=distinct or 0,
        longest=longest or 0,
        span=(least, greatest) if filled and numbers == filled else None,
        values=tuple(json.loads(values)),
    )
