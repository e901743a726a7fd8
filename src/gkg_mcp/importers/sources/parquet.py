"""Parquet carries its own types, and ClickHouse reads it where it lies."""

from pathlib import Path

from gkg_mcp.engine.protocol import Statement, quote
from gkg_mcp.errors import Code, EngineError
from gkg_mcp.importers.sources.decoding import unpacked
from gkg_mcp.importers.sources.reading import Reading, check_same_columns, invalid, path_literal


def read_parquet(files: list[Path], reading: Reading) -> str:
    by_schema: dict[tuple[tuple[str, str], ...], Path] = {}
    nullable: set[str] = set()
    first: dict[str, str] = {}
    for place, path in enumerate(files):
        reading.progress(f"Reading {path.name}")
        # A link gives the file a name that ClickHouse cannot take for a glob.
        link = reading.scratch / f"{place:08}.parquet"
        if unpacked(path, link) == path:
            link.symlink_to(path.resolve())
        types, with_nulls = _survey(link, path, reading)
        first = first or types
        check_same_columns(types, path, first, files[0])
        nullable |= with_nulls
        folder = by_schema.setdefault(tuple(types.items()), reading.scratch / str(place))
        folder.mkdir(exist_ok=True)
        link.rename(folder / link.name)
    names = ", ".join(map(quote, first))
    union = " UNION ALL ".join(
        f"SELECT {names} FROM file({path_literal(folder, '*.parquet')}, Parquet)"
        for folder in by_schema.values()
    )
    columns = []
    for name, united in reading.engine.describe(union).items():
        if united.startswith("Variant") and not first[name].startswith("Variant"):
            message = f"The column {name!r} has unlike types in these files. Give it one type."
            raise invalid(message, reading.table.at)
        plain = name in nullable or "Nullable" not in united
        columns.append(quote(name) if plain else f"assumeNotNull({quote(name)}) AS {quote(name)}")
    return f"SELECT {', '.join(columns)} FROM ({union})"


def _survey(link: Path, path: Path, reading: Reading) -> tuple[dict[str, str], set[str]]:
    """A file's types, and the columns that hold a null."""
    relation = f"file({path_literal(link.parent, link.name)}, Parquet)"
    try:
        types = reading.engine.describe(f"SELECT * FROM {relation}")
        counts = ", ".join(f"countIf({quote(name)} IS NULL)" for name in types)
        [[nulls]] = reading.engine.select(Statement(f"SELECT [{counts}] FROM {relation}"))
    except EngineError as error:
        if error.problems[0].code != Code.ENGINE_FAILED:
            raise
        message = "The file is not whole, valid Parquet. Copy or export it again."
        raise invalid(message, path) from error
    return types, {name for name, count in zip(types, nulls, strict=True) if count}
