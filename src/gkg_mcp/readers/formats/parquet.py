"""Parquet carries its own types, and ClickHouse reads it where it lies."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from gkg_mcp.engine.errors import StatementError
from gkg_mcp.engine.protocol import Statement, literal, quote
from gkg_mcp.errors import Code
from gkg_mcp.readers.column_names import as_mapped
from gkg_mcp.readers.formats.parquet_text import with_text_typed
from gkg_mcp.readers.reader_arguments import Reading, check_same_columns, invalid, path_literal
from gkg_mcp.readers.row_origins import for_each_file, origin_columns
from gkg_mcp.readers.text_decoding import unpacked


@dataclass(frozen=True)
class _Shape:
    """Files of one shape are read together. `vacant` columns hold no value."""

    types: tuple[tuple[str, str], ...]
    vacant: frozenset[str]
    nullable: frozenset[str]


def read_parquet(files: list[Path], reading: Reading) -> str:
    folders: dict[_Shape, Path] = {}
    first: dict[str, str] = {}
    sizes = []
    for place, path in enumerate(files):
        reading.progress(f"Reading {path.name}")
        # A link gives the file a name that ClickHouse cannot take for a glob.
        link = reading.scratch / f"{place:08}.parquet"
        if unpacked(path, link) == path:
            link.symlink_to(path.resolve())
        shape, size = _survey(link, path, reading)
        sizes.append(size)
        first = first or dict(shape.types)
        check_same_columns(dict(shape.types), path, first, files[0])
        folder = folders.setdefault(shape, reading.scratch / str(place))
        folder.mkdir(exist_ok=True)
        link.rename(folder / link.name)
    # A writer gives any type to a column with no value, so the files that fill it decide.
    unfilled = frozenset.intersection(*(shape.vacant for shape in folders))
    starts = for_each_file([*accumulate(sizes, initial=1)], "Int64", "_gkg_index", reading)
    origins = origin_columns(
        reading, first, [*map(str, files)], file="_gkg_index", row=f"{starts} + _gkg_offset"
    )
    position = ["_gkg_index", "_gkg_offset"] if origins else []
    arms = []
    for shape, folder in folders.items():
        ignored = shape.vacant - unfilled
        names = (f"NULL AS {quote(name)}" if name in ignored else quote(name) for name in first)
        relation = _relation(folder, "*.parquet", f"*, {_position(first)}" if origins else "*")
        arms.append(f"SELECT {', '.join([*names, *position])} FROM {relation}")
    union = " UNION ALL ".join(arms)
    columns, spelled = [], as_mapped(first, reading)
    for name, united in reading.engine.describe(union).items():
        if name in position:
            continue
        if name in unfilled:
            value = f"defaultValueOfTypeName({literal(_storable(first[name]))})"
        elif united.startswith("Variant") and not first[name].startswith("Variant"):
            message = f"The column {name!r} has unlike types in these files. Give it one type."
            raise invalid(message, reading.table.at)
        else:
            value = quote(name)
            if _storable(united) != united:
                value = f"CAST({value}, {literal(_storable(united))})"
            if not any(name in shape.nullable for shape in folders):
                value = f"assumeNotNull({value})"
        columns.append(f"{value} AS {quote(spelled[name])}")
    columns += [f"{sql} AS {quote(name)}" for name, sql in origins.items()]
    return with_text_typed(f"SELECT {', '.join(columns)} FROM ({union})", reading)


def _position(columns: Collection[str]) -> str:
    """A row's file, whose link is named for its index, and its offset there.

    A column of the file's own hides ClickHouse's virtual column of that name.
    """
    link = "basename(_path)" if "_file" in columns else "_file"
    counted = f"row_number() OVER (PARTITION BY {link}) - 1"
    offset = counted if "_row_number" in columns else "_row_number"
    return f"toUInt32(left({link}, 8)) AS _gkg_index, {offset} AS _gkg_offset"


def _storable(type_: str) -> str:
    return type_.replace("(Nothing)", "(String)")


def _relation(folder: Path, pattern: str, columns: str = "*") -> str:
    # ClickHouse would make a column of any folder above the link that is named like `a=1`.
    file = f"file({path_literal(folder, pattern)}, Parquet)"
    return f"(SELECT {columns} FROM {file} SETTINGS use_hive_partitioning = 0)"


def _survey(link: Path, path: Path, reading: Reading) -> tuple[_Shape, int]:
    """The file's shape, and how many rows it has."""
    relation = _relation(link.parent, link.name)
    try:
        types = reading.engine.describe(f"SELECT * FROM {relation}")
        counts = ", ".join(f"countIf({quote(name)} IS NULL)" for name in types)
        statement = Statement(f"SELECT count(), [{counts}] FROM {relation}")
        [[rows, counted]] = reading.engine.select(statement)
    except StatementError as error:
        if error.problems[0].code != Code.ENGINE_FAILED:
            raise
        message = "The file is not whole, valid Parquet. Copy or export it again."
        raise invalid(message, path) from error
    nulls = dict(zip(types, counted, strict=True))
    shape = _Shape(
        tuple(types.items()),
        vacant=frozenset(name for name in types if nulls[name] == rows),
        nullable=frozenset(name for name in types if nulls[name]),
    )
    return shape, rows
