"""The columns that say where a row came from: its number in the source, and its file."""

import json
import os
from collections.abc import Collection, Sequence
from pathlib import Path

from gkg_mcp.engine.protocol import literal
from gkg_mcp.readers.reader_arguments import Reading, invalid, path_literal


def origin_columns(
    reading: Reading, columns: Collection[str], files: Sequence[str], *, file: str, row: str
) -> dict[str, str]:
    """The SQL of those that the options ask for, beside the source's own `columns`.

    `row` is SQL for the row's number, and `file` for its file's index in `files`.
    """
    options, added = reading.options, dict[str, str]()
    for key in ("row_number_column", "file_column"):
        if not (name := getattr(options, key)):
            continue
        if name in columns or name in added:
            message = f"The source has a column {name!r} already. Give `{key}` another name."
            raise invalid(message, reading.table.at)
        if key == "row_number_column":
            added[name] = f"assumeNotNull(toInt64({row}))"
        else:
            added[name] = for_each_file(_short_names(files), "String", file, reading)
    return added


def for_each_file(values: Sequence[object], type_: str, file: str, reading: Reading) -> str:
    """SQL for `values[file]`. They are kept on disk, as thousands would not fit in a statement."""
    name = f"{type_}.json"
    (reading.scratch / name).write_text(json.dumps({"list": values}), encoding="ascii")
    place, structure = path_literal(reading.scratch, name), literal(f"list Array({type_})")
    return f"assumeNotNull((SELECT list FROM file({place}, JSONEachRow, {structure}))[{file} + 1])"


def _short_names(files: Sequence[str]) -> list[str]:
    """Without the folders that they share, so that moving the files changes no value."""
    shared = os.path.commonpath([Path(one).parent for one in files])
    names = (Path(one).relative_to(shared).as_posix() for one in files)
    return [name.encode(errors="backslashreplace").decode() for name in names]
