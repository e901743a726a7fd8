"""One graph's snapshots in one folder, which any number of processes share.

current          the name of the snapshot in use, replaced by one atomic rename
build.lock       held by the one process that may add or remove snapshots
<name>/          manifest.json, tables/, and hold.lock, which each of its readers shares
  removed        there once the graph was removed: its readers let go, and anyone may delete it
"""

import os
import re
import shutil
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from gkg_mcp.engine.embedded.engine import EmbeddedEngine, embedded_engine
from gkg_mcp.engine.snapshots.manifest import MANIFEST, Manifest, read_manifest
from gkg_mcp.engine.snapshots.snapshot import Draft, Snapshot
from gkg_mcp.errors import Code, EngineError
from gkg_mcp.locations import CURRENT, in_named_graphs
from gkg_mcp.settings import Settings

_BUILD_LOCK = "build.lock"
_HOLD = "hold.lock"
_REMOVED = "removed"
_NAME = re.compile("[0-9a-f]{16}")
_POLL_SECONDS = 0.05
_FLUSHES_AT_ONCE = 16


@dataclass(frozen=True)
class Store:
    folder: Path
    engine: EmbeddedEngine

    def current(self) -> Snapshot | None:
        """The snapshot in use, held for the caller. None if there is none, or it is damaged."""
        with self._on_disk():
            tried = None
            # The one just named may be replaced and removed before it is held.
            while (name := self._current_name()) not in (None, tried):
                if snapshot := self._hold(self.folder / str(name)):
                    return snapshot
                tried = name
            return None

    def held(self, name: str) -> Snapshot | None:
        """That snapshot, held for the caller. None if it is gone or damaged."""
        with self._on_disk():
            return self._hold(self.folder / name)

    @contextmanager
    def building(self, waiting: Callable[[], None]) -> Iterator[None]:
        """Be the only builder. Calls `waiting` once if another has to finish first."""
        with self._on_disk():
            if not (held := self._create_and_lock()):
                waiting()
            while not held:
                time.sleep(_POLL_SECONDS)
                held = self._create_and_lock()
            with held:
                self._remove_unused()
                try:
                    yield
                finally:
                    self._remove_unused()

    @contextmanager
    def draft(self) -> Iterator[Draft]:
        """A new, empty snapshot, within `building`. It is given up if the block fails."""
        folder = self.folder / uuid.uuid4().hex[:16]
        folder.mkdir()
        (folder / _HOLD).touch()
        hold = lock(folder / _HOLD, shared=True)
        assert hold, "only a builder takes this lock exclusively"
        try:
            yield Draft(folder, self.engine, hold)
        except BaseException:
            hold.close()
            raise

    def publish(self, snapshot: Snapshot) -> None:
        """Make it current, within `building`, once all of it would outlast a power cut."""
        (snapshot.folder / MANIFEST).write_bytes(snapshot.manifest.model_dump_json().encode())
        pointer = snapshot.folder / CURRENT
        pointer.write_text(snapshot.folder.name, encoding="ascii")
        # A disk serves the flushes that wait together with one write of its journal.
        with ThreadPoolExecutor(_FLUSHES_AT_ONCE, "gkg-flush") as flushers:
            list(flushers.map(_flush, (*snapshot.folder.rglob("*"), snapshot.folder)))
        pointer.replace(self.folder / CURRENT)
        _flush(self.folder)

    def sweep(self) -> None:
        """Remove the snapshots that nobody uses, and then the folder if nothing is left.

        A build that is under way will remove them itself.
        """
        with suppress(OSError):
            if held := self._lock():
                with held:
                    self._remove_unused()
                    if [path.name for path in self.folder.iterdir()] == [_BUILD_LOCK]:
                        (self.folder / _BUILD_LOCK).unlink()
                        self.folder.rmdir()

    def owns(self, path: Path) -> bool:
        """Whether this entry of the folder is a snapshot, or a file that names or guards them."""
        return path.name in (_BUILD_LOCK, CURRENT) or _is_snapshot(path)

    def mark_removed(self) -> None:
        """Give up every snapshot, within `building`. Each is deleted once nobody holds it."""
        (self.folder / CURRENT).unlink(missing_ok=True)
        self._remove_unused()
        for folder in filter(_is_snapshot, self.folder.iterdir()):
            (folder / _REMOVED).touch()

    def removed(self) -> tuple[Path, ...]:
        """The snapshots that were given up and are still on disk."""
        with suppress(FileNotFoundError):
            return tuple(filter(is_removed, self.folder.iterdir()))
        return ()

    def _create_and_lock(self) -> IO[bytes] | None:
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        return self._lock()

    def _lock(self) -> IO[bytes] | None:
        """A sweep may delete the lock's file at any moment, and a lock on that guards nothing."""
        try:
            held = lock(self.folder / _BUILD_LOCK)
        except FileNotFoundError:
            if (self.folder / _BUILD_LOCK).is_symlink():
                raise
            return None
        if held and not os.fstat(held.fileno()).st_nlink:
            held.close()
            return None
        return held

    def _current_name(self) -> str | None:
        try:
            name = (self.folder / CURRENT).read_text("ascii", "replace").strip()
        except FileNotFoundError:
            return None
        return name if _NAME.fullmatch(name) else None

    def _hold(self, folder: Path) -> Snapshot | None:
        try:
            hold = lock(folder / _HOLD, shared=True)
        except FileNotFoundError:
            hold = None
        snapshot = None
        try:
            manifest = read_manifest(folder / MANIFEST)
            if hold and manifest and _is_whole(folder, manifest):
                snapshot = Snapshot(folder, manifest, self.engine, hold)
        finally:
            if hold and not snapshot:
                hold.close()
        return snapshot

    def _remove_unused(self) -> None:
        with suppress(OSError):
            current = self._current_name()
            for folder in self.folder.iterdir():
                if _NAME.fullmatch(folder.name) and folder.name != current:
                    _remove_unless_held(folder)

    @contextmanager
    def _on_disk(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise EngineError.of(
                Code.STORAGE_FAILED,
                f"The data folder cannot be used: {error.strerror or error}. "
                "Fix that, or set GKG_HOME to another folder.",
                str(self.folder),
            ) from error


def is_removed(snapshot: Path) -> bool:
    return os.path.exists(snapshot / _REMOVED)  # noqa: PTH110 - never raises


def sweep_removed(settings: Settings) -> None:
    """Delete the rows of removed graphs whose last reader ended without doing so."""
    with suppress(OSError):
        for mark in in_named_graphs(f"*/{_REMOVED}", settings):
            if _is_snapshot(mark.parent):
                Store(mark.parents[1], embedded_engine()).sweep()


def _is_snapshot(path: Path) -> bool:
    return bool(_NAME.fullmatch(path.name)) and path.is_dir()


def _is_whole(folder: Path, manifest: Manifest) -> bool:
    """ClickHouse would skip a part that has lost a file, and answer without its rows."""
    try:
        return all((folder / name).stat().st_size == size for name, size in manifest.sizes.items())
    except FileNotFoundError:
        return False


def _remove_unless_held(folder: Path) -> None:
    with suppress(OSError):
        # A build that died at once has no lock file, and a full disk has no room for one.
        if not (folder / _HOLD).exists():
            shutil.rmtree(folder)
        elif hold := lock(folder / _HOLD):
            with hold:
                (folder / MANIFEST).unlink(missing_ok=True)
                shutil.rmtree(folder)


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def lock(path: Path, *, shared: bool = False) -> IO[bytes] | None:
    """An open file that holds the lock until it is closed, or None if another is in the way.

    A shared lock needs no right to write, and its file must exist.
    """
    import fcntl  # Windows has none, and can still use the rest with a server

    file = path.open("rb" if shared else "ab")
    try:
        fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except OSError as error:
        file.close()
        if isinstance(error, BlockingIOError):
            return None
        raise
    return file
