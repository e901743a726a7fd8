"""Tell where a word such as `NA` stands for a missing value, and where it is a value itself."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from gkg_mcp.engine.protocol import literal
from gkg_mcp.readers.column_meanings import names_a_key, names_a_region
from gkg_mcp.readers.reader_arguments import Reading

# As R, pandas, SQL dumps and spreadsheets write null, in a column of any type.
MARKERS = (
    *("NA", "NaN", "nan", "NaT", "<NA>", "None"),
    *("NULL", "null", "\\N", "(null)"),
    *("#N/A", "N/A", "n/a"),
)
# These are null among numbers, times or booleans. In text they may mean anything.
_IN_TYPED_COLUMNS = (
    *("Inf", "-Inf", "inf", "-inf", "Infinity", "-Infinity", "-nan", "Null", "na", "n.a."),
    *("#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"),
    *("0000-00-00", "0000-00-00 00:00:00", "?", "-", "--", "."),
    *("not available", "Not available", "Not Available", "not applicable", "Not Applicable"),
)
_CODE_WITH_DIGIT = re.compile(r"[\w.:/+-]*\d[\w.:/+-]*")
_COLUMNS_SHOWN = 8


@dataclass(frozen=True)
class Quoting:
    """What a CSV file's quotes say of null. The default is for formats that have no quotes.

    `kept` has the words of each column whose quotes mark them as text. `bare` counts the words
    that were staged as null, as they had no quotes in a file that puts all text in quotes.
    """

    on_every_cell: bool = False
    kept: Mapping[str, Collection[str]] = field(default_factory=dict)
    bare: Mapping[str, Mapping[str, int]] = field(default_factory=dict)

    def renamed(self, names: Mapping[str, str]) -> "Quoting":
        kept = {names[name]: words for name, words in self.kept.items()}
        return replace(self, kept=kept, bare={names[name]: one for name, one in self.bare.items()})


def words_to_look_for(reading: Reading) -> tuple[str, ...]:
    guessed = (*MARKERS, *_IN_TYPED_COLUMNS) if reading.options.guess_nulls else ()
    return *guessed, *reading.options.null_values


def is_among(cell: str, words: Collection[str]) -> str:
    return f"trimBoth({cell}) IN ({', '.join(map(literal, words))})"


def without(cell: str, words: Collection[str]) -> str:
    return f"if({is_among(cell, words)}, NULL, {cell})" if words else cell


def nulls_in_text(
    name: str, found: Collection[str], others: Sequence[str], shown: Collection[str]
) -> set[str]:
    """Those of the words `found` in a column of text that are null there.

    `others` is a sample of its other values. `shown` are the words that the file uses for null.
    """
    holds_codes = names_a_key(name) or all(map(_CODE_WITH_DIGIT.fullmatch, others))
    return {
        word
        for word in found
        if word in MARKERS and (word in shown or (others and holds_codes))
        if not (word == "NA" and _may_be_a_place(name, others))
    }


def _may_be_a_place(name: str, others: Sequence[str]) -> bool:
    """NA is also Namibia and North America."""
    if names_a_region(name) and all(text.isupper() for text in others):
        return True
    return 2 * sum(len(text) == 2 and text.isupper() for text in others) > len(others)


def report_nulls(counts: Mapping[str, Mapping[str, int]], reading: Reading) -> None:
    """`counts` has, for each column, how often each word was read as null."""
    guessed = {
        name: cells
        for name, words in counts.items()
        if (cells := {w: n for w, n in words.items() if w not in reading.options.null_values})
    }
    if not guessed:
        return
    listed = [
        f"{name} ({', '.join(f'{count:,} {word!r}' for word, count in sorted(cells.items()))})"
        for name, cells in guessed.items()
    ]
    if listed[_COLUMNS_SHOWN:]:
        listed[_COLUMNS_SHOWN:] = [f"and {len(listed) - _COLUMNS_SHOWN:,} more"]
    words = sorted({word for cells in guessed.values() for word in cells})
    reading.warn(
        f"{', '.join(map(repr, words))} {'are' if words[1:] else 'is'} read as null in: "
        f"{', '.join(listed)}. To keep such words as text, import with --no-guess-nulls, or set "
        "`guess_nulls: false` under `source_options`.",
        reading.table.at,
    )
