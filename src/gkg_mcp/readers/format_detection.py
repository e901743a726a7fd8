"""Tell a source's format, and hand it to that format's reader."""

from codecs import BOM_UTF8
from collections.abc import Callable
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path
from tempfile import mkdtemp

from gkg_mcp.catalog.graph_file.entries import TABLE_FUNCTION
from gkg_mcp.errors import Code, EngineError, Problem
from gkg_mcp.readers.archives import errors_as_packed, problem_as_packed, unpack
from gkg_mcp.readers.file_patterns import matching_files, source_archive, source_path
from gkg_mcp.readers.formats.csv import read_delimited
from gkg_mcp.readers.formats.graphml import is_graphml, read_graphml
from gkg_mcp.readers.formats.json import read_json
from gkg_mcp.readers.formats.parquet import read_parquet
from gkg_mcp.readers.formats.sqlite import read_sqlite
from gkg_mcp.readers.reader_arguments import Reading, invalid
from gkg_mcp.readers.table_functions import read_table_function
from gkg_mcp.readers.text_decoding import first_bytes

Reader = Callable[[list[Path], Reading], str]


def _read_xlsx(files: list[Path], reading: Reading) -> str:
    from gkg_mcp.readers.formats.xlsx import read_xlsx  # openpyxl is slow to import

    return read_xlsx(files, reading)


_SIGNATURES: dict[bytes, Reader] = {
    b"PAR1": read_parquet,
    b"SQLite format 3\0": read_sqlite,
    b"PK\x03\x04": _read_xlsx,
}
_SUFFIXES: dict[str, Reader] = {
    **dict.fromkeys([".csv", ".tsv"], read_delimited),
    **dict.fromkeys([".json", ".jsonl", ".ndjson"], read_json),
    **dict.fromkeys([".sqlite", ".sqlite3", ".db"], read_sqlite),
    ".parquet": read_parquet,
}
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an Excel workbook in the old .xls format, or one with a password",
    b"\x28\xb5\x2f\xfd": "compressed with zstd",
    b"\xfd7zXZ": "compressed with xz",
    b"BZh9": "compressed with bzip2",
}


def select_rows(reading: Reading) -> str:
    if reading.table.source.startswith(TABLE_FUNCTION):
        return read_table_function(reading)
    if archive := source_archive(reading.table):
        return _select_packed(archive, reading)
    files = matching_files(reading.table)
    reader = _reader_of(files[0])
    for other in files[1:]:
        if _reader_of(other) is not reader:
            raise invalid(
                f"Its format is not that of {files[0].name}. Narrow the source to one format.",
                other,
            )
    try:
        return reader(files, replace(reading, scratch=Path(mkdtemp(dir=reading.scratch))))
    except OSError as error:
        message = f"The rows of {reading.table.source} could not be written: {error}."
        raise EngineError.of(Code.STORAGE_FAILED, message, str(reading.scratch)) from error


def _select_packed(archive: Path, reading: Reading) -> str:
    folder = Path(mkdtemp(dir=reading.scratch))
    archives = {folder: archive}
    inner = str(source_path(reading.table).relative_to(archive))
    name = Path(inner).name
    reading.progress(f"Unpacking {archive.name}")
    unpack(archive, folder, lambda one: one == inner or fnmatchcase(Path(one).name, name))
    table = replace(reading.table, source=inner, folder=folder)

    def notice(problem: Problem) -> None:
        reading.notice(problem_as_packed(problem, archives))

    with errors_as_packed(archives):
        return select_rows(replace(reading, table=table, notice=notice))


def is_json(path: Path) -> bool:
    return _reader_of(path) is read_json


def is_delimited(path: Path) -> bool:
    return _reader_of(path) is read_delimited


def _reader_of(path: Path) -> Reader:
    start = first_bytes(path)
    if not start:
        raise invalid("The file is empty. Export it again, or leave it out of the source.", path)
    for signature, reader in _SIGNATURES.items():
        if start.startswith(signature) and b"\0" in start:
            return reader
    for signature, what in _UNREAD.items():
        if start.startswith(signature):
            raise invalid(f"The file is {what}. Unpack it, or save it as CSV.", path)
    if is_graphml(path):
        return read_graphml
    if start.removeprefix(BOM_UTF8).lstrip().lower().startswith((b"<?xml", b"<!doctype")):
        raise invalid("The file is XML, of which only GraphML is read. Save it as CSV.", path)
    by_content = read_json if start.lstrip().startswith((b"{", b"[")) else read_delimited
    return _SUFFIXES.get(Path(path.name.lower().removesuffix(".gz")).suffix, by_content)
