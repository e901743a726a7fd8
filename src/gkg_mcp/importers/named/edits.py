"""A named graph's file may hold the user's work, which no import destroys."""

import shutil
from contextlib import suppress
from itertools import count
from pathlib import Path

from gkg_mcp.catalog.graph_file import GraphFile, read_graph_file
from gkg_mcp.engine.snapshot import Snapshot
from gkg_mcp.errors import Code, GkgError, GraphFileError, Problem
from gkg_mcp.importers.named.record import IMPORTED, PENDING, current_snapshot


def is_edited(file: Path) -> bool:
    if not file.exists():
        return False
    with suppress(OSError):
        original = file.parent / str(current_snapshot(file.parent)) / IMPORTED
        return original.read_bytes() != file.read_bytes()
    return True


def read_edited(file: Path) -> GraphFile:
    try:
        return read_graph_file(file)
    except GraphFileError as error:
        raise unfit(error, file) from None


def unfit(error: GkgError, file: Path) -> GraphFileError:
    """The error, with the way out when it comes of the user's edits."""
    advice = (
        "Your edited graph file does not fit this import, so nothing was changed. Mend it, or add "
        "--reset-file to start from a new one; yours is then kept beside it."
    )
    return GraphFileError(*error.problems, Problem(Code.INVALID_GRAPH_FILE, advice, str(file)))


def keep(snapshot: Snapshot) -> tuple[str, ...]:
    fresh = snapshot.folder / IMPORTED
    return (f"Your edited graph file was kept. The one that this import wrote is {fresh}",)


def supersede(file: Path, snapshot: Snapshot) -> tuple[str, ...]:
    shutil.copyfile(snapshot.folder / IMPORTED, snapshot.folder / PENDING)
    if not is_edited(file):
        return ()
    copies = (file.with_name(f"graph.edited-{number}.yaml") for number in count(1))
    copy = shutil.copyfile(file, next(one for one in copies if not one.exists()))
    return (f"Your edited graph file is now {copy}",)
