"""Give each column of text the type that holds every one of its values.

A sample of a column rules out most forms. ClickHouse tries the rest on the whole column.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from gkg_mcp.catalog.graph_file.entries import SourceOptions
from gkg_mcp.engine.protocol import literal
from gkg_mcp.readers import null_words, value_formats
from gkg_mcp.readers.column_meanings import names_a_code, names_a_date
from gkg_mcp.readers.column_names import as_mapped
from gkg_mcp.readers.key_checks import report_keys
from gkg_mcp.readers.null_words import Quoting
from gkg_mcp.readers.reader_arguments import TEXT_TYPES, Reading, invalid
from gkg_mcp.readers.serial_dates import SERIAL_DATE, report_serials
from gkg_mcp.readers.staging import Staging
from gkg_mcp.readers.stray_value_warnings import report_misfits
from gkg_mcp.readers.value_formats import COMPACT_DATE, Expected, Form

_SAMPLE = 50
_LONGEST_VALUE = 400
_SMALL_INTEGER = "0|-?[1-9][0-9]{0,17}"
_UNTYPED = (Expected.ANYTHING, Expected.DECIMAL_COMMAS)
_FROM_TEXT = (Expected.STORED_AS_TEXT, Expected.MIXED)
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
    """`words` counts the cells that may mean null. `sample` and `value` are without them."""

    name: str
    cell: str
    nulls: int
    blanks: int
    padded: int
    sample: Sequence[str]
    value: str
    small_integers: bool
    words: Mapping[str, int] = field(default_factory=dict)
    readings: Mapping[Form, str] = field(default_factory=dict)


def select_typed(
    staging: Staging,
    expected: Mapping[str, Expected | Cast],
    reading: Reading,
    quoting: Quoting | None = None,
) -> str:
    spelled = as_mapped(staging.names, reading)
    staging.rename(spelled)
    expected = {spelled[name]: one for name, one in expected.items()}
    typed = typed_columns(staging, expected, reading, (quoting or Quoting()).renamed(spelled))
    report_keys(typed, staging, reading)
    return staging.select(typed, reading)


def typed_columns(
    staging: Staging, expected: Mapping[str, Expected | Cast], reading: Reading, quoting: Quoting
) -> dict[str, str]:
    """The SQL for each column's value."""
    expected = {name: _narrowed(name, one, staging, reading) for name, one in expected.items()}
    columns = _measured(_survey(staging, expected, reading), expected, staging, reading)
    values = {one.name: one.value for one in columns}
    untyped = [one for one in columns if expected[one.name] in (*_UNTYPED, *_FROM_TEXT)]
    misfits = {one.name: one.sample for one in untyped if not one.readings}
    report_misfits(misfits, values, staging, reading)
    report_serials({one.name: one.sample for one in untyped}, values, staging, reading)
    columns = _with_nulls_decided(columns, quoting, reading)
    counts = {one.name: {**one.words, **quoting.bare.get(one.name, {})} for one in columns}
    null_words.report_nulls(counts, reading)
    shown = _conventions_shown(columns, reading.options)
    return {one.name: _expression(one, expected[one.name], shown, reading) for one in columns}


def _narrowed(
    name: str, expected: Expected | Cast, staging: Staging, reading: Reading
) -> Expected | Cast:
    """Digits that were stored as text stay text where they identify something."""
    if expected is Expected.MIXED and reading.computes_with(name, staging.names):
        return Expected.TEXT
    if expected is Expected.STORED_AS_TEXT and (
        names_a_code(name)
        or _is_lookup(name, reading)
        or reading.computes_with(name, staging.names)
    ):
        return Expected.TIME
    return expected


def _is_lookup(name: str, reading: Reading) -> bool:
    return any(name in key for key in reading.table.lookups)


def _survey(
    staging: Staging, expected: Mapping[str, Expected | Cast], reading: Reading
) -> list[_Column]:
    asked = []
    for name in staging.names:
        cell, words = staging.cell(name), _words_for(name, expected[name], staging, reading)
        asked.append(
            [
                f"countIf({cell} IS NULL)",
                f"countIf({cell} = '')",
                f"countIf(startsWith({cell}, ' ') OR endsWith({cell}, ' '))",
                f"min({value_formats.matches(cell, _SMALL_INTEGER)})",
                _sample(cell),
                f"groupUniqArrayIf(trimBoth({cell}), {null_words.is_among(cell, words)})"
                if words
                else "emptyArrayString()",
            ]
        )
    answers = dict(zip(staging.names, staging.aggregate(asked, reading.engine), strict=True))
    found = {name: words for name, (*_, words) in answers.items() if words}
    recounted = _count_words(found, staging, reading)
    columns = []
    for name, (nulls, blanks, padded, small, sample, words) in answers.items():
        sample, counts = recounted.get(name, (sample, {}))
        cell = staging.cell(name)
        value = null_words.without(cell, words)
        if expected[name] in (*_UNTYPED, *_FROM_TEXT):
            value = f"trimBoth({value})" if padded else value
            sample = [text for one in sample if (text := one.strip(" "))]
        # A writer that quotes every cell has only "" to say that a number is missing.
        if (blanks or padded) and not isinstance(expected[name], Cast):
            value = f"nullIf({value}, '')"
        columns.append(
            _Column(name, cell, nulls, blanks, padded, sample, value, bool(small), counts)
        )
    return columns


def _sample(cell: str) -> str:
    return f"groupArrayIf({_SAMPLE})(leftUTF8({cell}, {_LONGEST_VALUE}), {cell} != '')"


def _words_for(
    name: str, expected: Expected | Cast, staging: Staging, reading: Reading
) -> Sequence[str]:
    if isinstance(expected, Cast):
        return ()
    if reading.wants_as_written(name, staging.names):
        return reading.options.null_values
    return null_words.words_to_look_for(reading)


def _count_words(
    found: Mapping[str, Sequence[str]], staging: Staging, reading: Reading
) -> dict[str, tuple[Sequence[str], dict[str, int]]]:
    """For each column, a sample of its other values, and how often it has each of its words."""
    asked = [
        [
            _sample(null_words.without(staging.cell(name), words)),
            *(f"countIf(trimBoth({staging.cell(name)}) = {literal(word)})" for word in words),
        ]
        for name, words in found.items()
    ]
    answers = zip(found.items(), staging.aggregate(asked, reading.engine), strict=True)
    return {
        name: (sample, dict(zip(words, counts, strict=True)))
        for (name, words), (sample, *counts) in answers
    }


def _measured(
    columns: list[_Column],
    expected: Mapping[str, Expected | Cast],
    staging: Staging,
    reading: Reading,
) -> list[_Column]:
    """The columns, each with the forms that all of its values have."""
    readings: dict[str, dict[Form, str]] = {column.name: {} for column in columns}
    tried = {}
    for column in columns:
        forms = _candidates(column, expected[column.name], staging, reading)
        # Most columns of numbers are settled here, which spares a wide table much measuring.
        if column.small_integers and forms and not {SERIAL_DATE, COMPACT_DATE} & set(forms):
            readings[column.name][value_formats.WHOLE_NUMBER] = f"toInt64({column.value})"
            continue
        for form in forms:
            fits = f"min({value_formats.matches(column.value, form.pattern)})"
            tried[column.name, form] = [fits, *form.measures(column.value)]
    values = {column.name: column.value for column in columns}
    for (name, form), (fits, *measured) in zip(
        tried, staging.aggregate(list(tried.values()), reading.engine), strict=True
    ):
        if fits and (sql := form.read(values[name], measured)):
            readings[name][form] = sql
    return [replace(column, readings=readings[column.name]) for column in columns]


def _candidates(
    column: _Column, expected: Expected | Cast, staging: Staging, reading: Reading
) -> list[Form]:
    name = column.name
    if isinstance(expected, Cast) or not column.sample or reading.declares(name, TEXT_TYPES):
        return []
    dates: list[Form] = []
    if reading.declares(name, "date"):
        dates = [SERIAL_DATE] if expected in (*_UNTYPED, *_FROM_TEXT) else []
    elif names_a_date(name) and not (
        name in reading.table.declared_types
        or (name,) in reading.table.lookups
        or reading.computes_with(name, staging.names)
    ):
        dates = [COMPACT_DATE]
    if expected in (*_UNTYPED, Expected.MIXED) and _is_lookup(name, reading):
        expected = Expected.KEY
    elif expected is Expected.ANYTHING and reading.options.decimal_mark == ",":
        expected = Expected.DECIMAL_COMMAS
    return [
        form
        for form in (*dates, *expected.value)
        if all(re.fullmatch(form.pattern, text) for text in column.sample)
    ]


def _with_nulls_decided(
    columns: list[_Column], quoting: Quoting, reading: Reading
) -> list[_Column]:
    """A typed column has no place for a word, so it shows what the columns of text mean by it."""
    typed = [one for one in columns if one.readings]
    shown = {word for one in typed for word in one.words}
    if quoting.on_every_cell:
        shown |= {"NULL", "\\N"}  # as they would be without the quotes
    blank_is_null = (
        reading.options.guess_nulls
        and quoting.on_every_cell
        and any(one.blanks for one in typed)
        and not any(one.nulls for one in columns)
    )
    decided = []
    for column in columns:
        if column.readings:
            decided.append(column)
            continue
        name, words = column.name, dict(column.words)
        # One `nan` in a column of keys is a row's name, and null would cost the row.
        is_key = column is columns[0] or (name,) in reading.table.keys
        guessed = [word for word, count in words.items() if count > 1 or not is_key]
        nulls = null_words.nulls_in_text(name, guessed, column.sample, shown)
        nulls |= words.keys() & reading.options.null_values
        nulls -= set(quoting.kept.get(name, ()))
        if blank_is_null and column.blanks and not reading.declares(name, TEXT_TYPES):
            words[""] = column.blanks
            nulls.add("")
        decided.append(replace(column, words={word: words[word] for word in sorted(nulls)}))
    return decided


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
    sql = null_words.without(column.cell, column.words)
    nullable = bool(column.nulls or column.words)
    if isinstance(expected, Cast):
        if not (exact or reading.declares(column.name, TEXT_TYPES)):
            sql = expected.sql.format(column.cell)
    elif column.readings:
        chosen = _choose(column, shown, reading)
        if not (
            exact and chosen == column.readings.get(value_formats.NUMBER) and "toFloat64" in chosen
        ):
            sql, nullable = chosen, nullable or bool(column.blanks or column.padded)
    return sql if nullable else f"assumeNotNull({sql})"


def _choose(column: _Column, shown: set[Form], reading: Reading) -> str:
    readings = column.readings
    for form in (SERIAL_DATE, COMPACT_DATE):
        if form in readings:
            return readings[form]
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
