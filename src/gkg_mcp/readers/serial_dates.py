"""A spreadsheet's date that has lost its format is a count of days, such as 45306."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gkg_mcp.readers.column_meanings import names_a_date
from gkg_mcp.readers.reader_arguments import Reading
from gkg_mcp.readers.staging import Staging
from gkg_mcp.readers.value_formats import matches

_UNIX_EPOCH = 25569
_LIKELY = "[2-5][0-9]{4}(?:[.,][0-9]+)?"  # 1954 to 2064


@dataclass(frozen=True)
class SerialDate:
    pattern: str = "[1-9][0-9]{4}(?:[.,][0-9]+)?"

    def measures(self, cell: str) -> list[str]:
        return [f"max(match({cell}, '[.,]0*[1-9]'))"]

    def read(self, cell: str, measured: Sequence[int]) -> str:
        days = f"(toFloat64(replaceOne({cell}, ',', '.')) - {_UNIX_EPOCH})"
        if any(measured):
            return f"toDateTime64(round({days} * 86400), 0, 'UTC')"
        return f"(toDate32('1970-01-01') + toInt32({days}))"


SERIAL_DATE = SerialDate()


def report_serials(
    samples: Mapping[str, Sequence[str]],
    values: Mapping[str, str],
    staging: Staging,
    reading: Reading,
) -> None:
    """Such a column may as well hold salaries, so only `property_types` makes dates of it."""
    spared = {*reading.table.declared_types, *(one for key in reading.table.lookups for one in key)}
    asked = {
        name: [f"min({matches(values[name], _LIKELY)})", "min(place)"]
        for name, sample in samples.items()
        if name not in spared and names_a_date(name)
        if sample and all(re.fullmatch(_LIKELY, text) for text in sample)
    }
    answers = staging.aggregate(list(asked.values()), reading.engine)
    for name, (likely, place) in zip(asked, answers, strict=True):
        if likely:
            reading.warn(
                f"The column {name!r} is read as numbers, though {samples[name][0]} may be a "
                "spreadsheet's date. Declare it a date, or else a decimal, under `property_types`.",
                staging.at(place),
            )
