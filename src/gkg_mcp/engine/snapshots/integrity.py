"""Finding the files of a snapshot that are no longer as they were written."""

import os
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from gkg_mcp.engine.embedded.engine import EmbeddedEngine
from gkg_mcp.engine.errors import StatementError
from gkg_mcp.engine.protocol import Statement, literal, quote
from gkg_mcp.engine.snapshots.manifest import Manifest
from gkg_mcp.errors import Code

_CHUNK = 1024**2


def holds_rows(name: str) -> bool:
    """Such a file is large, and ClickHouse checks each block of it that it reads."""
    return name.endswith(".bin")


def checksum(path: Path) -> int:
    crc = 0
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            crc = zlib.crc32(chunk, crc)
    return crc


def resized_files(folder: Path, manifest: Manifest, names: Iterable[str]) -> Iterator[str]:
    """A sentence for each that is missing or has another size. No file is read."""
    root, sizes = str(folder), manifest.sizes
    for name in names:
        try:
            # This runs before every statement, and joining a `Path` takes longer than the `stat`.
            size = os.stat(f"{root}/{name}").st_size  # noqa: PTH116
        except (FileNotFoundError, NotADirectoryError):
            yield f"{name} is missing"
        else:
            if size != sizes[name]:
                yield f"{name} has {size} bytes, not {sizes[name]}"


def changed_files(folder: Path, manifest: Manifest, names: Iterable[str]) -> Iterator[str]:
    """A sentence for each whose bytes are not those that were written, as far as that is known."""
    for name in names:
        try:
            if name in manifest.checksums:
                if checksum(folder / name) != manifest.checksums[name]:
                    yield f"{name} does not match its checksum"
            elif _is_text(name) and b"\0" in (folder / name).read_bytes():
                yield f"{name} has zeroed bytes"
        except OSError as error:
            yield f"{name} cannot be read: {error.strerror}"


def _is_text(name: str) -> bool:
    return name.endswith((".txt", ".json", ".path")) and not name.endswith("/checksums.txt")


def skipped_parts(engine: EmbeddedEngine, database: str, manifest: Manifest) -> Iterator[str]:
    """ClickHouse mounts a table without the parts and projections that it cannot load."""
    mounted = f"database = {literal(database)} AND active"
    counting = Statement(
        f"SELECT (SELECT count() FROM system.parts WHERE {mounted}) + "
        f"(SELECT count() FROM system.projection_parts WHERE {mounted} AND NOT is_broken)"
    )
    written = sum(name.endswith("/count.txt") for name in manifest.sizes)
    if (loaded := engine.select(counting)[0][0]) < written:
        yield f"only {loaded} of its {written} parts can be loaded"


def failed_checks(engine: EmbeddedEngine, database: str, manifest: Manifest) -> Iterator[str]:
    """The tables that do not match the checksums that ClickHouse keeps in each part."""
    for table in manifest.tables:
        check = (
            f"CHECK TABLE {database}.{quote(table.name)} "
            "SETTINGS check_query_single_value_result = 0"
        )
        try:
            # A part whose projection is damaged passes, with a message.
            whole = all(
                int(passed) and not message
                for _, passed, message in engine.select(Statement(check))
            )
        except StatementError as error:
            if error.problems[0].code != Code.ENGINE_FAILED:
                raise
            whole = False
        if not whole:
            yield f"{table.folder} does not match its checksums"
