"""Give each column of text the type that holds every one of its values.

A sample of a column rules out most forms. ClickHouse tries the rest on the whole column.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from gkg_mcp.catalog.graph_file.entries import SourceOptions
from gkg_mcp.readers import value_formats
from gkg_mcp.readers.column_names import as_mapped
from gkg_mcp.readers.key_checks import report_keys
from gkg_mcp.readers.reader_arguments import Reading, invalid
from gkg_mcp.readers.serial_dates import SERIAL_DATE, report_serials
from gkg_mcp.readers.staging import Staging
from gkg_mcp.readers.stray_value_warnings import report_misfits
from gkg_mcp.readers.value_formats import Expected, Form

_SAMPLE = 50
_LONGEST_VALUE = 400
_SMALL_INTEGER = "0|-?[1-9][0-9]{0,17}"
_TEXT = "string|text|fixedstring|enum"
_UNTYPED = (Expected.ANYTHING, Expected.DECIMAL_COMMAS)
_RIVALS: dict[frozenset[Form], str] = {
    frozenset({value_formats.DAY_FIRST, value_formats.MONTH_FIRST}): (
        "may have the day or the month first. Set `date_order` to day_first or month_first"
    ),
    frozenset({value_formats.GROUPED_POINT, value_formats.GROUPED_COMMA}): (
        'may have a decimal comma or a thousands separator. Set `decimal_mark` to "," or "."'
    ),
}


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
    small_integers: bool


def select_typed(
    staging: Staging, expected: Mapping[str, Expected | Cast], reading: Reading
) -> str:
    spelled = as_mapped(staging.names, reading)
    staging.rename(spelled)
    expected = {spelled[name]: one for name, one in expected.items()}
    columns = _survey(staging, expected, reading)
    readings: dict[str, dict[Form, str]] = {column.name: {} for column in columns}
    candidates = {one.name: _candidates(one, expected[one.name], reading) for one in columns}
    for column in columns:
        # Most columns of numbers are settled here, which spares a wide table much measuring.
        fitting = candidates[column.name]
        if column.small_integers and fitting and SERIAL_DATE not in fitting:
            readings[column.name][value_formats.WHOLE_NUMBER] = f"toInt64({column.cell})"
            candidates[column.name] = []
    tried = {
        (column.name, form): [
            f"min({value_formats.matches(column.value, form.pattern)})",
            *form.measures(column.value),
        ]
        for column in columns
        for form in candidates[column.name]
    }
    values = {column.name: column.value for column in columns}
    for (name, form), (fits, *measured) in zip(
        tried, staging.aggregate(list(tried.values()), reading.engine), strict=True
    ):
        if fits and (sql := form.read(values[name], measured)):
            readings[name][form] = sql
    columns = [replace(column, readings=readings[column.name]) for column in columns]
    untyped = [one for one in columns if expected[one.name] in _UNTYPED]
    report_misfits({one.name: one.sample for one in untyped if not one.readings}, staging, reading)
    report_serials({one.name: one.sample for one in untyped}, staging, reading)
    shown = _conventions_shown(columns, reading.options)
    typed = {one.name: _expression(one, expected[one.name], shown, reading) for one in columns}
    report_keys(typed, staging, reading)
    return staging.select(typed, reading)


def _survey(
    staging: Staging, expected: Mapping[str, Expected | Cast], reading: Reading
) -> list[_Column]:
    cells = [staging.cell(name) for name in staging.names]
    asked = [
        [
            f"countIf({cell} IS NULL)",
            f"countIf({cell} = '')",
            f"countIf(startsWith({cell}, ' ') OR endsWith({cell}, ' '))",
            f"min({value_formats.matches(cell, _SMALL_INTEGER)})",
            f"groupArrayIf({_SAMPLE})(leftUTF8({cell}, {_LONGEST_VALUE}), {cell} != '')",
        ]
        for cell in cells
    ]
    columns = []
    for name, cell, (nulls, blanks, padded, small, sample) in zip(
        staging.names, cells, staging.aggregate(asked, reading.engine), strict=True
    ):
        value = cell
        if expected[name] in _UNTYPED:
            value = f"trimBoth({cell})" if padded else cell
            # A writer that quotes every cell has only "" to say that a number is missing.
            if (blanks and not nulls) or padded:
                value = f"nullIf({value}, '')"
            sample = [text for one in sample if (text := one.strip(" "))]
        columns.append(_Column(name, cell, nulls, blanks + padded, sample, value, {}, bool(small)))
    return columns


def _candidates(column: _Column, expected: Expected | Cast, reading: Reading) -> list[Form]:
    name = column.name
    if isinstance(expected, Cast) or not column.sample or reading.declares(name, _TEXT):
        return []
    serial = [SERIAL_DATE] if expected in _UNTYPED and reading.declares(name, "date") else []
    if expected in _UNTYPED and any(name in key for key in reading.table.lookups):
        expected = Expected.KEY
    elif expected is Expected.ANYTHING and reading.options.decimal_mark == ",":
        expected = Expected.DECIMAL_COMMAS
    return [
        form
        for form in (*serial, *expected.value)
        if all(re.fullmatch(form.pattern, text) for text in column.sample)
    ]


def _conventions_shown(columns: list[_Column], given: SourceOptions) -> set[Form]:
    """Of two rival forms, the one that is given, or that some column can only be read in."""
    shown = {next(iter(column.readings)) for column in columns if len(column.readings) == 1}
    if any(
        value_formats.NUMBER in one.readings and value_formats.GROUPED_COMMA not in one.readings
        for one in columns
    ):
        shown.add(value_formats.GROUPED_POINT)
    for setting, rivals in (
        (given.decimal_mark, {".": value_formats.GROUPED_POINT, ",": value_formats.GROUPED_COMMA}),
        (
            given.date_order,
            {"day_first": value_formats.DAY_FIRST, "month_first": value_formats.MONTH_FIRST},
        ),
    ):
        if setting:
            shown = shown - set(rivals.values()) | {rivals[setting]}
    return shown


def _expression(
    column: _Column, expected: Expected | Cast, shown: set[Form], reading: Reading
) -> str:
    # The catalog makes a declared decimal from the text, since a float would lose digits.
    exact = reading.declares(column.name, "decimal")
    sql, nullable = column.cell, bool(column.nulls)
    if isinstance(expected, Cast):
        if not (exact or reading.declares(column.name, _TEXT)):
            sql = expected.sql.format(column.cell)
    elif column.readings:
        chosen = _choose(column, shown, reading)
        if not (
            exact and chosen == column.readings.get(value_formats.NUMBER) and "toFloat64" in chosen
        ):
            sql, nullable = chosen, bool(column.nulls or column.blanks)
    return sql if nullable else f"assumeNotNull({sql})"


def _choose(column: _Column, shown: set[Form], reading: Reading) -> str:
    readings = column.readings
    if SERIAL_DATE in readings:
        return readings[SERIAL_DATE]
    for rivals, doubt in _RIVALS.items():
        if rivals <= readings.keys():
            if len(decided := rivals & shown) == 1:
                return readings[next(iter(decided))]
            if value_formats.NUMBER not in readings:
                value = next((one for one in column.sample if not one.isdigit()), column.sample[0])
                raise invalid(
                    f"In {reading.table.source}, {value!r} in the column {column.name!r} {doubt} "
                    "under `source_options`, or declare it a string under `property_types`.",
                    reading.table.at,
                )
    return next(iter(readings.values()))
