"""The ways in which text spells a number, a boolean or a time, each with the SQL that reads it.

A pattern must mean the same to Python, which tries it on a sample, and to ClickHouse, which
holds the whole column to it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Protocol

from gkg_mcp.engine.protocol import literal

_MOST_DECIMAL_PLACES = 4
_FLOAT_DIGITS = 15
_EXPONENT = r"[0-9](?:{mark}[0-9]+)?[eE][-+]?[0-9]{{1,3}}"
_LEDGER_NEGATIVE = r"'^[(]?(.*)[)-]$', '-\\1'"
_CLOCK = r"(?:[01]?[0-9]|2[0-3]):[0-5][0-9](?::[0-5][0-9](?:\.[0-9]{1,9})?)?"
_CLOCK_12 = r"(?:0?[1-9]|1[0-2]):[0-5][0-9](?::[0-5][0-9])? ?[AaPp][Mm]"
_ZONE = r"(?: ?(?:Z|UTC|GMT|[-+](?:0[0-9]|1[0-4])(?::?[0-5][0-9])?))?"
_TIME = rf"((?:(?:T|,? )(?:{_CLOCK_12}|{_CLOCK}){_ZONE})?)"
_MONTHS = "january february march april may june july august september october november december"
_YEAR = "([12][0-9]{3}|9999)"
_ISO_YEAR = "([0-9]{4})"
_MONTH = "(0?[1-9]|1[0-2])"
_DAY = "(0?[1-9]|[12][0-9]|3[01])"
_NAMED = "((?i:" + "|".join(f"{one}|{one[:3]}" for one in _MONTHS.split()) + r"|sept))\.?"


class Form(Protocol):
    @property
    def pattern(self) -> str: ...

    def measures(self, cell: str) -> list[str]:
        """Aggregates over a column, which `read` is given if every cell has the pattern."""

    def read(self, cell: str, measured: Sequence[int]) -> str | None:
        """SQL for the cell's value, or None when no type holds every value exactly."""


def matches(cell: str, pattern: str) -> str:
    return f"match({cell}, {literal(f'^(?:{pattern})$')})"


@dataclass(frozen=True)
class Boolean:
    pattern: str = "true|false|True|False|TRUE|FALSE"

    def measures(self, cell: str) -> list[str]:
        return []

    def read(self, cell: str, measured: Sequence[int]) -> str:
        return f"toBool(lower({cell}) = 'true')"


@dataclass(frozen=True)
class Number:
    """A leading zero or a plus sign (`0171`, `+1555`) marks a code.

    So does a bare exponent (`1e5`), unless the column has fractions too.
    """

    mark: str = "."
    separators: str = ""
    minus: str = ""  # a sign beside the hyphen. With it come the ledger's `(5.00)` and `5.00-`

    @property
    def pattern(self) -> str:
        mark = f"[{self.mark}]"
        whole = "0|[1-9][0-9]*"
        if self.separators:
            whole += f"|[1-9][0-9]{{0,2}}(?:[{self.separators}][0-9]{{3}})+"
        exponent = _EXPONENT.format(mark=mark)
        amount = f"(?:{whole})(?:{mark}[0-9]+)?"
        signed = f"[{self.minus}-]?(?:{amount}|{mark}[0-9]+|{exponent})"
        return f"{signed}|[(]{amount}[)]|{amount}-" if self.minus else signed

    def measures(self, cell: str) -> list[str]:
        text = self._plain(cell)
        point = f"position({text}, '.')"
        return [
            f"max(if({point} = 0, length({text}), {point} - 1) - startsWith({text}, '-'))",
            f"max(if({point} = 0, 0, length({text}) - {point}))",
            f"max(position({text}, 'e') + position({text}, 'E'))",
            f"min(isFinite(toFloat64OrZero({text})))",
            f"min(length({text}) < 19 OR toString(toInt64OrZero({text})) = {text})",
            f"min(toString(toUInt64OrZero({text})) = {text})",
            # Nothing but `(212)` and `(415)` is a column of codes.
            f"min({matches(cell, '[(]?[0-9]+[)-]')})" if self.minus else "0",
            f"max({matches(text, '-?[0-9][eE][0-9]+')}) AND max({point}) = 0",
        ]

    def read(self, cell: str, measured: Sequence[int]) -> str | None:
        whole, places, exponent, finite, signed, unsigned, *codes = measured
        if any(codes):
            return None
        text = self._plain(cell)
        if exponent or (places > _MOST_DECIMAL_PLACES and whole <= _FLOAT_DIGITS):
            return f"toFloat64({text})" if finite else None
        digits = next((most for most in (18, 38, 76) if whole + places <= most), None)
        if digits is None:
            return None
        if places:
            return f"toDecimal{ {18: 64, 38: 128, 76: 256}[digits] }({text}, {places})"
        if signed or unsigned:
            return f"to{'Int64' if signed else 'UInt64'}({text})"
        return f"toInt{128 if digits == 38 else 256}({text})"

    def _plain(self, cell: str) -> str:
        if self.minus:
            cell = f"replaceOne({cell}, {literal(self.minus)}, '-')"
            cell = f"replaceRegexpOne({cell}, {_LEDGER_NEGATIVE})"
        for separator in self.separators:
            cell = f"replaceAll({cell}, {literal(separator)}, '')"
        return cell if self.mark == "." else f"replaceAll({cell}, ',', '.')"


@dataclass(frozen=True)
class WholeNumber(Number):
    """A key. pandas writes one as `7.0` beside nulls, and `1.1` and `1.10` must stay two."""

    @property
    def pattern(self) -> str:
        return "(?:0|-?[1-9][0-9]*)(?:[.]0)?"

    def _plain(self, cell: str) -> str:
        return f"replaceOne({cell}, '.0', '')"


@dataclass(frozen=True)
class Time:
    """A date, with or without a time of day. `order` names the groups of `date`: "ymd"."""

    date: str
    order: str

    @property
    def pattern(self) -> str:
        return self.date + _TIME

    def measures(self, cell: str) -> list[str]:
        day, time = self._parts(cell)
        return [
            f"min(toString(toDate32OrZero({day})) = {day} AND {day} >= '0001')",
            f"max(length({time}))",
            f"max(length(extract({time}, '[.]([0-9]+)')))",
            f"max({day} < '1678' OR {day} >= '2262')",
            # A zone may move the calendar's first or last day out of it.
            f"max({day} = '0001-01-01' AND match({time}, '[+].*[1-9]') "
            f"OR {day} = '9999-12-31' AND match({time}, '-.*[1-9]'))",
        ]

    def read(self, cell: str, measured: Sequence[int]) -> str | None:
        in_calendar, has_time, places, past_nanoseconds, past_calendar = measured
        scale = -(-places // 3) * 3
        if not in_calendar or past_calendar or (scale == 9 and past_nanoseconds):
            return None
        day, time = self._parts(cell)
        if not has_time:
            return f"toDate32({day})"
        text = cell if self == ISO_TIME else f"concat({day}, {time})"
        return f"parseDateTime64BestEffort({text}, {scale}, 'UTC')"

    def _parts(self, cell: str) -> tuple[str, str]:
        """The date as ISO 8601 writes it, and what follows it."""
        if self == ISO_TIME:
            return f"substring({cell}, 1, 10)", f"substring({cell}, 11)"
        groups = f"extractGroups(ifNull({cell}, ''), {literal(f'^{self.pattern}$')})"
        year, month, day = (f"{groups}[{self.order.index(part) + 1}]" for part in "ymd")
        if _NAMED in self.date:
            short = [name[:3] for name in _MONTHS.split()]
            month = f"toString(indexOf({short}, lower(substring({month}, 1, 3))))"
        date = f"concat({year}, '-', leftPad({month}, 2, '0'), '-', leftPad({day}, 2, '0'))"
        return f"if({cell} IS NULL, NULL, {date})", f"replaceOne({groups}[4], ',', '')"


@dataclass(frozen=True)
class CompactDate:
    """`20240115`. It is a number as well, so only a column that is named like a date has it."""

    pattern: str = "(?:1[6-9][0-9]{2}|2[01][0-9]{2}|9999)[01][0-9][0-3][0-9]"

    def measures(self, cell: str) -> list[str]:
        return [
            f"min(toYYYYMMDD(YYYYMMDDToDate32(toUInt32OrZero({cell}))) = toUInt32OrZero({cell}))"
        ]

    def read(self, cell: str, measured: Sequence[int]) -> str | None:
        return f"YYYYMMDDToDate32(toUInt32({cell}))" if all(measured) else None


COMPACT_DATE = CompactDate()
BOOLEAN = Boolean()
NUMBER = Number()
WHOLE_NUMBER = WholeNumber()
GROUPED_POINT = Number(".", ",", "\u2212")
GROUPED_COMMA = Number(",", ".\u00a0\u202f", "\u2212")
ISO_TIME = Time(f"{_ISO_YEAR}-([01][0-9])-([0-3][0-9])", "ymd")
DAY_FIRST = Time(f"{_DAY}[-/]{_MONTH}[-/]{_YEAR}", "dmy")
MONTH_FIRST = Time(f"{_MONTH}[-/]{_DAY}[-/]{_YEAR}", "mdy")
TIMES = (
    ISO_TIME,
    Time(f"{_YEAR}[-/]{_MONTH}[-/]{_DAY}", "ymd"),
    Time(rf"{_DAY}\.{_MONTH}\.{_YEAR}", "dmy"),
    Time(f"{_DAY}[- ]{_NAMED}[- ]{_YEAR}", "dmy"),
    Time(f"{_NAMED} {_DAY},? {_YEAR}", "mdy"),
    DAY_FIRST,
    MONTH_FIRST,
)


class Expected(Enum):
    """The forms that a column may have, given what its format says of it."""

    TEXT = ()
    TIME = TIMES
    FLAG = (BOOLEAN,)
    NUMERIC = (NUMBER,)
    STORED_AS_TEXT = (NUMBER, *TIMES)
    MIXED = (BOOLEAN, NUMBER, *TIMES)
    KEY = (BOOLEAN, WHOLE_NUMBER, *TIMES)
    ANYTHING = (BOOLEAN, NUMBER, *TIMES, GROUPED_POINT)
    DECIMAL_COMMAS = (*ANYTHING, GROUPED_COMMA)
