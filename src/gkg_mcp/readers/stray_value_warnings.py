"""Say so when a few stray cells, such as `unknown`, keep a column as text."""

import re
import shlex
from collections.abc import Mapping, Sequence

from gkg_mcp.readers import value_formats
from gkg_mcp.readers.column_meanings import names_a_code, names_a_key
from gkg_mcp.readers.reader_arguments import Reading
from gkg_mcp.readers.staging import Staging

_SHOWN = 5
_LONGEST = 40
_KINDS = {"number": value_formats.GROUPED_POINT.pattern, "date": value_formats.ISO_TIME.pattern}
_PRICE = re.compile(r"[-(]?[$€£¥] ?-?\d[\d.,]*\)?|-?\d[\d.,]*\s?[$€£¥]")


def report_misfits(
    samples: Mapping[str, Sequence[str]],
    values: Mapping[str, str],
    staging: Staging,
    reading: Reading,
) -> None:
    """`samples` are of the columns that no form fits, and `values` has the SQL of each."""
    asked = {}
    for name, sample in samples.items():
        if name in reading.table.declared_types or name in reading.table.mixed:
            continue
        if names_a_code(name) and not names_a_key(name):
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
                cell = f"trimBoth({values[name]})"
                stray = f"{cell} != '' AND NOT {value_formats.matches(cell, pattern)}"
                asked[name, kind] = [
                    f"groupUniqArrayIf({_SHOWN + 1})(leftUTF8({cell}, {_LONGEST + 1}), {stray})",
                    f"argMinIf(leftUTF8({cell}, {_LONGEST}), place, {stray})",
                    f"minIf(place, {stray})",
                    f"countIf({value_formats.matches(cell, '0[0-9]+')})",
                ]
    answers = staging.aggregate(list(asked.values()), reading.engine)
    for (name, kind), (strays, first, place, codes) in zip(asked, answers, strict=True):
        if strays and not codes:
            message = f"The column {name!r} is text, as {first!r} is no {kind}."
            reading.warn(f"{message} {_advice(sorted(strays))}", staging.at(place))


def _advice(strays: list[str]) -> str:
    if strays[_SHOWN:] or any(len(one) > _LONGEST or re.search(r"\d", one) for one in strays):
        return "Correct such cells, or declare it a string under `property_types`."
    flags = " ".join(shlex.quote(f"--null-values={word}") for word in strays)
    return (
        f"If {' and '.join(map(repr, strays))} {'mean' if strays[1:] else 'means'} null, import "
        f"with {flags}, or set `null_values` under `source_options`."
    )
