"""From a database's values, copied as text, to typed columns that hold them exactly.

Text is the one form in which every driver passes on a value untouched. Some types need a look at
the values first: a numeric's width, or whether a date is one that ClickHouse can hold.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import pyarrow as pa

from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement, literal, quote
from gkg_mcp.importers.database.tables import Column, Copying, Form, SourceTable
from gkg_mcp.readers.reader_arguments import path_literal

BATCH_ROWS = 20_000
_BATCH_BYTES = 16 * 1024**2
_WIDEST_DECIMAL = 76
_MEASURES_AT_ONCE = 150
_FIRST, _LAST = "0001-01-01 00:00:00", "9999-12-31 23:59:59"
_ZERO_DATE = "startsWith(_, '0000-00-00')"
_INFINITE = "endsWith(_, 'infinity')"
_FRACTION = "if(position(_, '.') > 0, length(_) - position(_, '.'), 0)"
_NANOSECOND_YEARS = "_ < '1678' OR _ >= '2262'"
_TIME_MEASURES = {
    "zero": _ZERO_DATE,
    "infinite": _INFINITE,
    "odd": (
        f"NOT ({_ZERO_DATE} OR {_INFINITE}) AND (position(_, 'BC') > 0 OR "
        "ifNull(toString(toDate32OrNull(left(_, 10))), '') != left(_, 10) OR _ < '0001')"
    ),
}
# Each is SQL about one value, `_`. The greatest over the column is taken.
_MEASURES: Mapping[Form, Mapping[str, str]] = {
    Form.UNCHECKED_TEXT: {"invalid": "NOT isValidUTF8(_)"},
    Form.FLAG: {"other": "_ NOT IN ('0', '1')"},
    Form.NUMERIC: {
        "whole": "if(position(_, '.') > 0, position(_, '.') - 1, length(_)) - startsWith(_, '-')",
        "scale": _FRACTION,
        "nan": "_ = 'NaN'",
        "infinite": "endsWith(_, 'Infinity')",
    },
    Form.FLOAT: {"nan": "lower(_) IN ('nan', '-nan')"},
    Form.DATE: _TIME_MEASURES,
    Form.TIMESTAMP: {**_TIME_MEASURES, "scale": _FRACTION, "far": _NANOSECOND_YEARS},
}
_PLAIN = {
    Form.INTEGER: "Int64",
    Form.UNSIGNED: "UInt64",
    Form.FLOAT: "Float64",
    Form.SHORT_FLOAT: "Float32",
    Form.UUID: "UUID",
}


@dataclass(frozen=True)
class _Conversion:
    """`text` is SQL about `_`, and is cast to `type`. Each of `losses` follows a column's name."""

    type: str = "String"
    text: str = "_"
    adds_nulls: bool = False
    losses: tuple[str, ...] = ()


def batches_of(rows: Iterable[Sequence[bytes | None]]) -> Iterator[list[pa.Array]]:
    """As columns. A batch has fewer rows where they are long."""
    remaining, size = iter(rows), 16
    while batch := list(islice(remaining, size)):
        columns = [pa.array(cells, pa.large_binary()) for cells in zip(*batch, strict=True)]
        fitting = len(batch) * _BATCH_BYTES // sum(column.nbytes for column in columns)
        size = max(1, min(fitting, 2 * size, BATCH_ROWS))
        yield columns


def write_batches(
    batches: Iterable[Sequence[pa.Array]], table: SourceTable, copying: Copying
) -> Path:
    """Columns of text as one Arrow file, which `typed_rows` reads."""
    file, rows = copying.folder / "rows.arrows", 0
    schema = pa.schema([(f"c{place}", pa.large_binary()) for place in range(len(table.columns))])
    options = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)
    with pa.ipc.new_stream(str(file), schema, options=options) as writer:
        for columns in batches:
            writer.write(pa.record_batch([one.cast(pa.large_binary()) for one in columns], schema))
            copying.counted(rows := rows + len(columns[0]))
    return file


def typed_rows(table: SourceTable, file: Path, warn: Callable[[str], None]) -> str:
    """A `SELECT` of a file of Arrow or of tab-separated text, with a cell for each column."""
    cells = {f"c{place}": column for place, column in enumerate(table.columns)}
    structure = ", ".join(f"{cell} Nullable(String)" for cell in cells)
    format = "ArrowStream" if file.suffix == ".arrows" else "TabSeparated"
    rows = f"file({path_literal(file.parent, file.name)}, {format}, {literal(structure)})"
    # Left to itself, ClickHouse takes a first row that looks like names for a header.
    rows = f"(SELECT * FROM {rows} SETTINGS input_format_tsv_detect_header = 0)"
    measured = _measure(cells, rows)
    values = []
    for cell, column in cells.items():
        value, losses = _typed(cell, column, measured[cell])
        values.append(f"{value} AS typed_{cell}")
        for loss in losses:
            warn(f"{table.name}.{column.name} {loss}")
    names = ", ".join(quote(column.name) for column in table.columns)
    return f"SELECT * FROM (SELECT {', '.join(values)} FROM {rows}) AS source ({names})"


def _measure(cells: Mapping[str, Column], rows: str) -> dict[str, dict[str, int]]:
    asked: dict[tuple[str, str], str] = {}
    for cell, column in cells.items():
        for name, sql in _MEASURES.get(column.form, {}).items():
            each = f"arrayMap(_ -> toInt64(ifNull({sql}, 0)), {_members(cell)})"
            asked[cell, name] = f"arrayMax({each})" if column.is_list else _about(sql, cell)
        if column.is_list:
            asked[cell, "nested"] = f"startsWith({cell}, '[[')"
            asked[cell, "null"] = f"isNull({cell})"
    found: dict[str, dict[str, int]] = {cell: {} for cell in cells}
    remaining = iter(asked)
    while some := list(islice(remaining, _MEASURES_AT_ONCE)):
        greatest = ", ".join(f"toInt64(ifNull(max({asked[one]}), 0))" for one in some)
        [[values]] = embedded_engine().select(Statement(f"SELECT [{greatest}] FROM {rows}"))
        for (cell, name), value in zip(some, values, strict=True):
            found[cell][name] = value
    return found


def _typed(cell: str, column: Column, measured: Mapping[str, int]) -> tuple[str, tuple[str, ...]]:
    if measured.get("nested"):
        return cell, ("has lists within lists, so it is kept as JSON text.",)
    conversion = _conversion(column, measured)
    if column.is_list:
        member = f"CAST({conversion.text}, {literal(f'Nullable({conversion.type})')})"
        nulls = ("has null lists, which are read as empty ones.",) * measured["null"]
        return f"arrayMap(_ -> {member}, {_members(cell)})", conversion.losses + nulls
    value = f"CAST({_about(conversion.text, cell)}, {literal(f'Nullable({conversion.type})')})"
    is_nullable = column.nullable or conversion.adds_nulls
    return value if is_nullable else f"assumeNotNull({value})", conversion.losses


def _conversion(column: Column, measured: Mapping[str, int]) -> _Conversion:
    match column.form:
        case Form.NUMERIC:
            return _numeric(measured)
        case Form.DATE | Form.TIMESTAMP:
            return _time(column.form, measured)
        case Form.FLAG if measured["other"]:
            return _Conversion("Int64")
        case Form.FLAG | Form.BOOLEAN:
            return _Conversion("Bool", "startsWith(_, 't') OR _ = '1'")  # far quicker than a cast
        case Form.FLOAT if measured["nan"]:
            return _Conversion("Float64", losses=("has NaN, which a query reads as null.",))
        case Form.UNCHECKED_TEXT if measured["invalid"]:
            text = "if(isValidUTF8(_), _, convertCharset(_, 'windows-1252', 'utf-8'))"
            return _Conversion(text=text, losses=("is not all UTF-8. The rest is read as cp1252.",))
        case Form.OTHER:
            return _Conversion(losses=(f"has the type {column.declared}, and is kept as text.",))
    return _Conversion(_PLAIN.get(column.form, "String"))


def _numeric(measured: Mapping[str, int]) -> _Conversion:
    scale, digits = measured["scale"], max(measured["whole"], 1) + measured["scale"]
    if measured["infinite"]:
        return _Conversion(losses=("has infinities, which no decimal holds, so it is text.",))
    if digits > _WIDEST_DECIMAL:
        return _Conversion(losses=(f"needs over {_WIDEST_DECIMAL} digits, so it is kept as text.",))
    whole = "Int64" if digits <= 18 else "Int128" if digits <= 38 else "Int256"
    type_ = f"Decimal({digits}, {scale})" if scale else whole
    if measured["nan"]:
        return _Conversion(type_, "nullIf(_, 'NaN')", True, ("has NaN, which is read as null.",))
    return _Conversion(type_)


def _time(form: Form, measured: Mapping[str, int]) -> _Conversion:
    scale = -(-measured.get("scale", 0) // 3) * 3
    if measured["odd"] or (scale > 6 and (measured["far"] or measured["infinite"])):
        loss = "has values that are not days of the years 1 to 9999, so it is kept as text."
        return _Conversion(losses=(loss,))
    text, losses = "_", []
    if measured["infinite"]:
        # As the first and last day, they still compare as they should with every other.
        first, last = (one[:10] if form is Form.DATE else one for one in (_FIRST, _LAST))
        text = f"multiIf(_ = 'infinity', '{last}', _ = '-infinity', '{first}', _)"
        losses.append(f"has infinity or -infinity, which are read as {last} and {first}.")
    if measured["zero"]:
        text = f"if({_ZERO_DATE}, NULL, {text})"
        losses.append("has zero dates (0000-00-00), which are read as null.")
    type_ = "Date32" if form is Form.DATE else f"DateTime64({scale}, 'UTC')"
    return _Conversion(type_, text, bool(measured["zero"]), tuple(losses))


def _members(cell: str) -> str:
    return f"JSONExtract(ifNull({cell}, '[]'), 'Array(Nullable(String))')"


def _about(sql: str, cell: str) -> str:
    """No name or text in this module's SQL has an underscore, but the one that is the value."""
    return sql.replace("_", cell)
