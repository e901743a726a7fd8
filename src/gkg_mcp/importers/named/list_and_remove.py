"""Remove a named graph: its rows go, and the user's own files are kept."""

import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.snapshots.store import Store
from gkg_mcp.errors import EngineError
from gkg_mcp.importers.named.metadata import STATE, Record, current_edition
from gkg_mcp.importers.named.security_preservation import is_protected
from gkg_mcp.importers.named.user_edits import is_edited
from gkg_mcp.locations import GRAPH_FILE, kept_folder, named_folder, unknown_graph
from gkg_mcp.settings import Settings

# An idle server lets go of a removed graph well within this.
_WAIT_SECONDS = 2
_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Removal:
    """`record` is what the graph was, unless it was damaged or never finished.

    `kept` has the user's files where they now are. `held` has the snapshots still on disk.
    """

    record: Record | None
    kept: tuple[Path, ...]
    held: tuple[Path, ...]


def remove_graph(name: str, settings: Settings, progress: Callable[[str], None]) -> Removal:
    """A server's tables stay."""
    store, record = Store(named_folder(name, settings), embedded_engine()), None
    if not store.folder.is_dir():
        raise unknown_graph(name, store.folder.parent, built_in=False)
    with store.building(lambda: progress(f"Waiting for an import of {name}")):
        with suppress(EngineError):
            record = edition.record if (edition := current_edition(store.folder)) else None
        files = sorted(path for path in store.folder.iterdir() if not store.owns(path))
        own = [path for path in files if _is_the_users(path)]
        # These move first, so that no row is lost if there is no place for them.
        kept = _move(own, _new_folder(store.folder.name, settings)) if own else ()
        store.mark_removed()
        for path in set(files) - set(own):
            _delete(path)
    ends = time.monotonic() + _WAIT_SECONDS
    store.sweep()
    while store.removed() and time.monotonic() < ends:
        time.sleep(_POLL_SECONDS)
        store.sweep()
    return Removal(record, kept, store.removed())


def _is_the_users(path: Path) -> bool:
    if path.name == GRAPH_FILE:
        return path.is_symlink() or is_edited(path) or is_protected(path)
    return not (path.name == STATE and path.is_dir())


def _new_folder(name: str, settings: Settings) -> Path:
    folders = (kept_folder(settings) / f"{name}-{number}" for number in count(1))
    folder = next(one for one in folders if not one.exists())
    folder.mkdir(mode=0o700, parents=True)
    return folder


def _move(paths: list[Path], folder: Path) -> tuple[Path, ...]:
    return tuple(Path(shutil.move(path, folder / path.name)) for path in paths)


def _delete(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink()
