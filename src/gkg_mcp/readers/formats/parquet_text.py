"""Find the numbers, times and nulls that a Parquet file stores as text."""

import re
from collections.abc import Sequence

from gkg_mcp.engine.protocol import Statement, quote
from gkg_mcp.readers.null_words import Quoting, words_to_look_for
from gkg_mcp.readers.reader_arguments import Reading
from gkg_mcp.readers.staging import Staging
from gkg_mcp.readers.type_inference import typed_columns
from gkg_mcp.readers.value_formats import Expected

_FIRST_ROWS = 1_000


class _TextColumns(Staging):
    """Some columns of a `SELECT`, which are read where they lie. They have no lines to name."""

    def __init__(self, select: str, names: Sequence[str], texts: Sequence[str], reading: Reading):
        super().__init__(reading.scratch)
        self.add(texts)
        self.fields = {name: f"stored{place}" for place, name in enumerate(names)}
        cells = "".join(f"toNullable({self.fields[name]}) AS {self.cell(name)}, " for name in texts)
        source = f"({select}) AS stored ({', '.join(self.fields.values())})"
        self._relation = f"(SELECT *, {cells}0 AS place FROM {source})"
        self._at = reading.table.at

    @property
    def relation(self) -> str:
        return self._relation

    def at(self, place: int) -> str:
        return self._at


def with_text_typed(select: str, reading: Reading) -> str:
    types = reading.engine.describe(select)
    texts = [
        name
        for name, type_ in types.items()
        if type_ in ("String", "Nullable(String)") and name != reading.options.file_column
    ]
    if not texts or not (reading.options.null_values or _starts_typed(select, texts, reading)):
        return select
    columns = _TextColumns(select, list(types), texts, reading)
    expected = dict.fromkeys(texts, Expected.STORED_AS_TEXT)
    typed = columns.fields | typed_columns(columns, expected, reading, Quoting())
    values = ", ".join(f"{sql} AS typed{place}" for place, sql in enumerate(typed.values()))
    names = ", ".join(map(quote, typed))
    return f"SELECT * FROM (SELECT {values} FROM {columns.relation}) AS source ({names})"


def _starts_typed(select: str, texts: Sequence[str], reading: Reading) -> bool:
    """Whether the first rows give cause to read all of the text."""
    starts = ", ".join(f"groupUniqArray(toValidUTF8(left({quote(name)}, 60)))" for name in texts)
    [columns] = reading.engine.select(
        Statement(f"SELECT {starts} FROM (SELECT * FROM ({select}) LIMIT {_FIRST_ROWS})")
    )
    words = set(words_to_look_for(reading))
    typed = re.compile("|".join(form.pattern for form in Expected.STORED_AS_TEXT.value))
    return any(
        words.intersection(values) or all(typed.fullmatch(one.strip()) for one in values if one)
        for values in columns
    )
