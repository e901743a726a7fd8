"""A named graph's file may hold the user's work, which no import destroys."""

import shutil
from contextlib import suppress
from itertools import count
from pathlib import Path

from gkg_mcp.catalog.graph_file.reading import GraphFile, read_graph_file
from gkg_mcp.engine.snapshots.snapshot import Snapshot
from gkg_mcp.errors import Code, GkgError, GraphFileError, Problem
from gkg_mcp.importers.named.metadata import IMPORTED, PENDING, imported_file
from gkg_mcp.importers.named.security_preservation import is_protected


def is_edited(file: Path) -> bool:
    if not file.exists():
        return False
    with suppress(OSError):
        return imported_file(file.parent).read_bytes() != file.read_bytes()
    return True


def read_edited(file: Path) -> GraphFile:
    try:
        return read_graph_file(file)
    except GraphFileError as error:
        raise unfit(error, file) from None


def unfit(error: GkgError, file: Path) -> GraphFileError:
    """The error, with the way out when it comes of the user's edits."""
    way = "Mend it, or add --reset-file to start from a new one; yours is then kept beside it."
    if is_protected(file):
        way = (
            "Mend it and import again: it says who may see what, and a new file would not. To see "
            "what the new tables hold, import them under another --name."
        )
    advice = f"Your edited graph file does not fit this import, so nothing was changed. {way}"
    return GraphFileError(*error.problems, Problem(Code.INVALID_GRAPH_FILE, advice, str(file)))


def keep(snapshot: Snapshot) -> tuple[str, ...]:
    fresh = snapshot.folder / IMPORTED
    return (f"Your edited graph file was kept. The one that this import wrote is {fresh}",)


def supersede(file: Path, snapshot: Snapshot, *, back_up: bool) -> tuple[str, ...]:
    """An edited file is copied first. With `back_up`, any file is."""
    shutil.copyfile(snapshot.folder / IMPORTED, snapshot.folder / PENDING)
    if not (is_edited(file) or (back_up and file.exists())):
        return ()
    copies = (file.with_name(f"graph.edited-{number}.yaml") for number in count(1))
    copy = shutil.copyfile(file, next(one for one in copies if not one.exists()))
    return (f"Your earlier graph file is now {copy}",)
