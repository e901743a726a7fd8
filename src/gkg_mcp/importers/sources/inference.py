"""Give each column of text the type that holds every one of its values.

A sample of a column rules out most forms. ClickHouse tries the rest on the whole column.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from itertools import islice
from typing import Any

from gkg_mcp.engine.protocol import Statement
from gkg_mcp.importers.sources import forms
from gkg_mcp.importers.sources.forms import Form
from gkg_mcp.importers.sources.reading import Conventions, Reading, invalid
from gkg_mcp.importers.sources.staging import Staging

_SAMPLE = 50
_LONGEST_VALUE = 400
_SQL_BYTES = 60_000
_DECLARED_TEXT = re.compile(r"(?:\w+\()*(?:string|fixedstring|enum)", re.I)
_ANY_FORM = (forms.BOOLEAN, forms.NUMBER, forms.ISO_TIME, *forms.OTHER_TIMES)
_RIVALS: dict[frozenset[Form], str] = {
    frozenset({forms.DAY_FIRST, forms.MONTH_FIRST}): (
        "may have the day or the month first. Write its dates as year-month-day"
    ),
    frozenset({forms.GROUPED_POINT, forms.GROUPED_COMMA}): (
        "may have a decimal comma or a thousands separator. Write its numbers as 1234.5"
    ),
}


class Expected(Enum):
    """The forms that a column may have, given what its format says of it."""

    TEXT = ()
    ISO_TIME = (forms.ISO_TIME,)
    BOOLEAN = (forms.BOOLEAN,)
    NUMBER = (forms.NUMBER,)
    ANYTHING = (*_ANY_FORM, forms.GROUPED_POINT)
    DECIMAL_COMMAS = (*_ANY_FORM, forms.GROUPED_POINT, forms.GROUPED_COMMA)


@dataclass(frozen=True)
class Cast:
    """A column whose type is known: SQL around `{}`, its text."""

    sql: str


@dataclass(frozen=True)
class _Column:
    name: str
    cell: str
    nulls: int
    blanks: int
    sample: Sequence[str]
    value: str
    readings: Mapping[Form, str]


def declared_text(name: str, reading: Reading) -> bool:
    return bool(_DECLARED_TEXT.match(reading.table.declared_types.get(name, "")))


def select_typed(
    staging: Staging, expected: Mapping[str, Expected | Cast], reading: Reading
) -> str:
    columns = _survey(staging, expected, reading)
    tried = {
        (column.name, form): [f"min({forms.matches(column.value, form.pattern)})"]
        + form.measures(column.value)
        for column in columns
        for form in _candidates(column, expected[column.name], reading)
    }
    readings: dict[str, dict[Form, str]] = {column.name: {} for column in columns}
    values = {column.name: column.value for column in columns}
    for (name, form), (fits, *measured) in zip(
        tried, _aggregate(list(tried.values()), staging, reading), strict=True
    ):
        if fits and (sql := form.read(values[name], measured)):
            readings[name][form] = sql
    columns = [replace(column, readings=readings[column.name]) for column in columns]
    shown = _conventions_shown(columns, reading.conventions)
    return staging.select(
        {one.name: _expression(one, expected[one.name], shown, reading) for one in columns}
    )


def _survey(
    staging: Staging, expected: Mapping[str, Expected | Cast], reading: Reading
) -> list[_Column]:
    cells = [staging.cell(name) for name in staging.names]
    asked = [
        [
            f"countIf({cell} IS NULL)",
            f"countIf({cell} = '')",
            f"countIf(startsWith({cell}, ' ') OR endsWith({cell}, ' '))",
            f"groupArrayIf({_SAMPLE})(leftUTF8({cell}, {_LONGEST_VALUE}), {cell} != '')",
        ]
        for cell in cells
    ]
    columns = []
    for name, cell, (nulls, blanks, padded, sample) in zip(
        staging.names, cells, _aggregate(asked, staging, reading), strict=True
    ):
        value = cell
        if expected[name] in (Expected.ANYTHING, Expected.DECIMAL_COMMAS):
            value = f"trimBoth({cell})" if padded else cell
            # A writer that quotes every cell has only "" to say that a number is missing.
            if (blanks and not nulls) or padded:
                value = f"nullIf({value}, '')"
            sample = [text for one in sample if (text := one.strip(" "))]
        columns.append(_Column(name, cell, nulls, blanks + padded, sample, value, {}))
    return columns


def _aggregate(asked: list[list[str]], staging: Staging, reading: Reading) -> list[list[Any]]:
    """The value of each aggregate, in as few passes as the limit on a query's length allows."""
    passes: list[list[str]] = []
    room = 0
    for aggregate in (one for group in asked for one in group):
        if len(aggregate) > room:
            passes.append([])
            room = _SQL_BYTES
        passes[-1].append(aggregate)
        room -= len(aggregate)
    statements = (
        Statement(f"SELECT tuple({', '.join(one)}) FROM {staging.relation}") for one in passes
    )
    answers = (value for one in statements for value in reading.engine.select(one)[0][0])
    return [list(islice(answers, len(group))) for group in asked]


def _candidates(column: _Column, expected: Expected | Cast, reading: Reading) -> list[Form]:
    if isinstance(expected, Cast) or not column.sample or declared_text(column.name, reading):
        return []
    if expected is Expected.ANYTHING and reading.conventions.decimal_mark == ",":
        expected = Expected.DECIMAL_COMMAS
    return [
        form
        for form in expected.value
        if all(re.fullmatch(form.pattern, text) for text in column.sample)
    ]


def _conventions_shown(columns: list[_Column], given: Conventions) -> set[Form]:
    """Of two rival forms, the one that is given, or that some column can only be read in."""
    shown = {next(iter(column.readings)) for column in columns if len(column.readings) == 1}
    if any(
        forms.NUMBER in one.readings and forms.GROUPED_COMMA not in one.readings for one in columns
    ):
        shown.add(forms.GROUPED_POINT)
    for setting, rivals in (
        (given.decimal_mark, {".": forms.GROUPED_POINT, ",": forms.GROUPED_COMMA}),
        (given.date_order, {"day_first": forms.DAY_FIRST, "month_first": forms.MONTH_FIRST}),
    ):
        if setting:
            shown = shown - set(rivals.values()) | {rivals[setting]}
    return shown


def _expression(
    column: _Column, expected: Expected | Cast, shown: set[Form], reading: Reading
) -> str:
    if isinstance(expected, Cast) and not declared_text(column.name, reading):
        sql, nullable = expected.sql.format(column.cell), bool(column.nulls)
    elif column.readings:
        sql, nullable = _choose(column, shown, reading), bool(column.nulls or column.blanks)
    else:
        sql, nullable = column.cell, bool(column.nulls)
    return sql if nullable else f"assumeNotNull({sql})"


def _choose(column: _Column, shown: set[Form], reading: Reading) -> str:
    readings = column.readings
    for rivals, doubt in _RIVALS.items():
        if rivals <= readings.keys():
            if len(decided := rivals & shown) == 1:
                return readings[next(iter(decided))]
            if forms.NUMBER not in readings:
                value = next((one for one in column.sample if not one.isdigit()), column.sample[0])
                raise invalid(
                    f"In {reading.table.source}, {value!r} in the column {column.name!r} {doubt}, "
                    "or keep it as text by declaring it a string under property_types.",
                    reading.table.at,
                )
    return next(iter(readings.values()))
