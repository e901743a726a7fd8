"""Cells kept on disk as text, so that ClickHouse can see all of a column before it has a type."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, Self

import pyarrow as pa
from pyarrow import compute

from gkg_mcp.engine.protocol import Engine, Statement, literal, quote
from gkg_mcp.readers.reader_arguments import Reading, path_literal
from gkg_mcp.readers.row_origins import origin_columns

LONGEST_ROW = 64 << 20
_SQL_BYTES = 60_000
_LINES_IN_FILE = 1 << 40


@dataclass(frozen=True)
class LastRow:
    """The row that ends a file, whose places start at `first_place`."""

    cells: Mapping[str, str | None]
    place: int
    first_place: int


class Staging:
    """Batches may name different columns. A column that a batch lacks is null there.

    Beside its cells, each row has a `place`: one number for its file and its line.
    It also has a `number`, counted from 1, since several rows may share a line.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._fields: dict[str, str] = {}
        self._schema: pa.Schema | None = None
        self._writer: pa.ipc.RecordBatchStreamWriter | None = None
        self._parts = self._rows = 0
        self._files: list[str] = []
        self._last_rows: dict[int, LastRow] = {}
        self._left_out: list[int] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._close()

    @property
    def names(self) -> list[str]:
        return list(self._fields)

    def add(self, names: Iterable[str]) -> None:
        for name in names:
            self._fields.setdefault(name, f"cell{len(self._fields)}")

    def rename(self, names: Mapping[str, str]) -> None:
        self._fields = {names[name]: field for name, field in self._fields.items()}

    def begin(self, file: Path | str) -> None:
        """The rows that follow are of this file."""
        self._files.append(str(file))

    def at(self, place: int) -> str:
        file, line = divmod(place, _LINES_IN_FILE)
        return f"{self._files[file]}:{line}"

    @property
    def last_rows(self) -> list[LastRow]:
        return list(self._last_rows.values())

    def leave_out(self, place: int) -> None:
        self._left_out.append(place)

    def write(
        self, names: Sequence[str], columns: Sequence[pa.Array | pa.ChunkedArray], lines: pa.Array
    ) -> None:
        self.add(names)
        first_place = (len(self._files) - 1) * _LINES_IN_FILE
        places = compute.add(lines, first_place)
        last = {name: cells[-1].as_py() for name, cells in zip(names, columns, strict=True)}
        self._last_rows[first_place] = LastRow(last, places[-1].as_py(), first_place)
        fields = [self._fields[name] for name in names]
        numbers = compute.cumulative_sum(pa.repeat(1, len(lines)), start=self._rows)
        self._rows += len(lines)
        batch = pa.Table.from_arrays([*columns, places, numbers], [*fields, "place", "number"])
        if self._writer is None or batch.schema != self._schema:
            self._close()
            self._parts += 1
            self._schema = batch.schema
            path = str(self._folder / f"{self._parts:08}.arrows")
            options = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)
            self._writer = pa.ipc.new_stream(path, batch.schema, options=options)
        self._writer.write_table(batch)

    def cell(self, name: str) -> str:
        """The SQL for a column's text in `relation`."""
        return self._fields[name]

    @property
    def relation(self) -> str:
        cells = "".join(f"{one} Nullable(String), " for one in self._fields.values())
        structure = literal(f"{cells}place Int64, number Int64")
        if not self._parts:
            return f"null({structure})"
        file = f"file({path_literal(self._folder, '*.arrows')}, ArrowStream, {structure})"
        if self._left_out:
            return f"(SELECT * FROM {file} WHERE place NOT IN {self._left_out})"
        return file

    def aggregate(self, asked: list[list[str]], engine: Engine) -> list[list[Any]]:
        """The value of each aggregate, in as few passes as the limit on a query's length allows."""
        passes: list[list[str]] = []
        room = 0
        for aggregate in (one for group in asked for one in group):
            if len(aggregate) > room:
                passes.append([])
                room = _SQL_BYTES
            passes[-1].append(aggregate)
            room -= len(aggregate)
        selects = (f"SELECT tuple({', '.join(one)}) FROM {self.relation}" for one in passes)
        answers = (value for sql in selects for value in engine.select(Statement(sql))[0][0])
        return [list(islice(answers, len(group))) for group in asked]

    def select(self, typed: Mapping[str, str], reading: Reading) -> str:
        """Names are given in an outer query, as an alias would hide a field of its name."""
        file = f"intDiv(place, {_LINES_IN_FILE})"
        origins = origin_columns(reading, typed, self._files, file=file, row="number")
        expressions = {**typed, **origins}
        inner = ", ".join(
            f"{sql} AS typed{place}" for place, sql in enumerate(expressions.values())
        )
        names = ", ".join(map(quote, expressions))
        return f"SELECT * FROM (SELECT {inner} FROM {self.relation}) AS source ({names})"

    def _close(self) -> None:
        if self._writer is not None:
            self._writer.close()
