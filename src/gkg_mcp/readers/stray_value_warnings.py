"""Say so when a few stray cells, such as `n/a`, keep a column as text."""

import re
from collections.abc import Mapping, Sequence

from gkg_mcp.readers import value_formats
from gkg_mcp.readers.reader_arguments import Reading
from gkg_mcp.readers.staging import Staging

_KINDS = {"number": value_formats.GROUPED_POINT.pattern, "date": value_formats.ISO_TIME.pattern}
_PRICE = re.compile(r"[-(]?[$€£¥] ?-?\d[\d.,]*\)?|-?\d[\d.,]*\s?[$€£¥]")


def report_misfits(
    samples: Mapping[str, Sequence[str]], staging: Staging, reading: Reading
) -> None:
    """`samples` are of the columns that no form fits."""
    asked = {}
    for name, sample in samples.items():
        if name in reading.table.declared_types or name in reading.table.mixed:
            continue
        if sample and all(map(_PRICE.fullmatch, sample)):
            reading.warn(
                f"In {reading.table.source}, the column {name!r} is text, as {sample[0]!r} has a "
                "currency sign. Save it without, or declare it a string under `property_types`.",
                reading.table.at,
            )
        for kind, pattern in _KINDS.items():
            fitting = sum(bool(re.fullmatch(pattern, text)) for text in sample)
            if 2 * fitting > len(sample):
                cell = f"trimBoth({staging.cell(name)})"
                stray = f"{cell} != '' AND NOT {value_formats.matches(cell, pattern)}"
                asked[name, kind] = [
                    f"argMinIf(leftUTF8({cell}, 40), place, {stray})",
                    f"minIf(place, {stray})",
                    f"countIf({value_formats.matches(cell, '0[0-9]+')})",
                ]
    answers = staging.aggregate(list(asked.values()), reading.engine)
    for (name, kind), (example, place, codes) in zip(asked, answers, strict=True):
        if example and not codes:
            reading.warn(
                f"The column {name!r} is text, as {example!r} is no "
                f"{kind}. If that means null, add it to `null_values` under `source_options`.",
                staging.at(place),
            )
