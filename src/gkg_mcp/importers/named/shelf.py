"""List and remove named graphs."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from gkg_mcp.engine.embedded import embedded_engine
from gkg_mcp.engine.store import Store
from gkg_mcp.errors import EngineError
from gkg_mcp.importers.named.record import Record, current_edition
from gkg_mcp.locations import CURRENT, named_folder, unknown_graph
from gkg_mcp.settings import Settings


def remove_graph(name: str, settings: Settings, progress: Callable[[str], None]) -> Record | None:
    """Returns what it was, unless it was damaged or never finished. A server's tables stay."""
    store, record = Store(named_folder(name, settings), embedded_engine()), None
    if not store.folder.is_dir():
        raise unknown_graph(name, store.folder.parent, built_in=False)
    with store.building(lambda: progress(f"Waiting for an import of {name}")):
        with suppress(EngineError):
            record = edition.record if (edition := current_edition(store.folder)) else None
        (store.folder / CURRENT).unlink(missing_ok=True)
        # Snapshots are left to the store, which waits for the queries that still read them.
        for path in store.folder.iterdir():
            if not store.owns(path):
                _delete(path)
    store.remove_if_empty()
    return record


def _delete(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink()
