"""Reloading a graph between queries when its files or tables change."""

import logging
import threading
import time
import weakref
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.snapshots.store import is_removed, sweep_removed
from gkg_mcp.errors import Code, EngineError, GkgError, GraphFileError
from gkg_mcp.importers.table_sources import Progress
from gkg_mcp.loading.graph_definition import Definition, read_definitions, with_all_problems
from gkg_mcp.loading.security_setup import behind
from gkg_mcp.loading.snapshot_build import Built
from gkg_mcp.loading.table_backends import Origin, origin_of
from gkg_mcp.locations import Location, remember_as_secured
from gkg_mcp.security.authentication import open_gate
from gkg_mcp.settings import Settings, load_settings

log = logging.getLogger(__name__)

RELOADING = "The graph has changed, and is being rebuilt. Repeat this call."
RETRY_SECONDS = 30
_POLL_SECONDS = 0.05
_WATCH_SECONDS = 0.5
# These say nothing of the graph, so the next call that reaches the server loads it.
_TRANSIENT = (Code.ENGINE_UNAVAILABLE, Code.INVALID_SETTING, Code.TIMEOUT, Code.CANCELLED)


@dataclass
class _Attempt:
    """What the last load started from. One that fell short is made again at `retry_at`."""

    chain: Sequence[Definition] = ()
    origin: Origin | None = None
    state: object = None
    error: GkgError | None = None
    retry_at: float = float("inf")


class LiveGraph:
    """Safe to use from many threads at once. Once secured, it never loads without `security`."""

    def __init__(
        self, location: Location, progress: Progress, settings: Settings | None = None
    ) -> None:
        self._location = location
        self._progress = progress
        self._settings = settings or load_settings()
        self._loading = threading.Lock()
        self._counting = threading.Lock()
        self._closed = False
        self._secured = False
        self._attempt = _Attempt()
        sweep_removed(self._settings)
        self.latest = self._load(self._attempt)
        # A load is held by each query that reads it, and as the latest until its graph is removed.
        self._held: Built | None = self.latest
        self._users = Counter([self.latest])
        self._watch_for_removal(self.latest, self._attempt)

    @contextmanager
    def reading(self, deadline: Deadline | None = None) -> Iterator[Built]:
        """The graph as its files and tables are now. Its snapshot stays until the block ends."""
        built = self._enter(deadline)
        try:
            yield built
        finally:
            self._leave(built)

    @property
    def secured(self) -> bool:
        """Whether the graph has had `security`, if only in a file that did not load."""
        return self._secured

    @property
    def is_edited(self) -> bool:
        """Whether the latest load may be of an older file. No table is looked at."""
        attempt = self._attempt
        return bool(attempt.error) or any(one.is_edited() for one in attempt.chain)

    @property
    def is_reloading(self) -> bool:
        return self._loading.locked()

    def close(self) -> None:
        with self._counting:
            self._closed = True
            built = self.latest
        self._release(built)

    def _enter(self, deadline: Deadline | None) -> Built:
        while True:
            # Looking may take a round trip to a server, so calls do not take turns at it.
            seen = self._attempt
            if self._is_stale(seen, deadline):
                with self._reload_lock(deadline):
                    if self._attempt is seen or self._is_stale(self._attempt, deadline):
                        self._reload()
            with self._counting:
                if self._closed:
                    raise ValueError("The graph is closed.")
                if self._attempt.error:
                    raise self._attempt.error.with_traceback(None)
                if built := self._held:
                    self._users[built] += 1
                    return built

    @contextmanager
    def _reload_lock(self, deadline: Deadline | None) -> Iterator[None]:
        while not self._loading.acquire(timeout=_POLL_SECONDS):
            if deadline and deadline.remaining <= 0:
                raise EngineError.of(Code.TIMEOUT, RELOADING)
        try:
            yield
        finally:
            self._loading.release()

    def _is_stale(self, attempt: _Attempt, deadline: Deadline | None) -> bool:
        if self._closed:
            return False
        if attempt.origin is None or any(one.is_edited() for one in attempt.chain):
            return True
        if self._held is None and not attempt.error:
            return True
        try:
            state = attempt.origin.state(deadline)
        except GraphFileError:
            state = None  # a source is gone, which loading will report
        if state != attempt.state or time.monotonic() >= attempt.retry_at:
            return True
        snapshot = self.latest.snapshot
        if attempt.error or snapshot is None:
            return False
        return not snapshot.folder.is_dir() or snapshot.is_damaged()

    def _reload(self) -> None:
        attempt = _Attempt()
        try:
            built = self._load(attempt)
        except GkgError as error:
            attempt.error = error
            attempt.retry_at = time.monotonic() + RETRY_SECONDS
            if error.problems[0].code in _TRANSIENT:
                attempt.state = None
            self._attempt = attempt
            return
        for warning in built.warnings:
            log.warning("%s", warning)
        with self._counting:
            self._users[built] += 1
            self._attempt = attempt
            unused: Built | None = built
            if not self._closed:
                unused, self._held, self.latest = self._held, built, built
        if unused:
            self._leave(unused)
        self._watch_for_removal(built, attempt)

    def _load(self, attempt: _Attempt) -> Built:
        while True:
            try:
                return self._load_once(attempt)
            except GkgError:
                # An import may have replaced the tables between reading a file and holding them.
                if not any(one.edition and one.is_edited() for one in attempt.chain):
                    raise
                attempt.chain = []

    def _load_once(self, attempt: _Attempt) -> Built:
        attempt.chain = chain = read_definitions(self._location, self._settings)
        graph_file = chain[0].graph_file
        if graph_file.security:
            self._secured = True
            remember_as_secured(graph_file.path, self._settings)
        elif self._secured:
            message = (
                "The graph has lost its `security`, so every call is refused. Put that back or, "
                "to use the graph with no token, open it again."
            )
            raise GraphFileError.of(Code.INVALID_GRAPH_FILE, message, str(graph_file.path))
        try:
            security = graph_file.security
            gate = open_gate(security, graph_file.path.parent) if security else None
            attempt.origin = origin = origin_of(chain, self._settings)
            attempt.state = origin.state()
            built = behind(gate, origin.load(attempt.state, self._progress))
        except GraphFileError as error:
            raise with_all_problems(error, graph_file) from error
        if built.stale_causes:
            attempt.retry_at = time.monotonic() + RETRY_SECONDS
        record = chain[-1].edition.record if chain[-1].edition else None
        return replace(built, record=record, as_of=_copied_at(chain[-1], built))

    def _watch_for_removal(self, built: Built, attempt: _Attempt) -> None:
        """A named graph's rows stay on disk while they are held, and no call may ever come."""
        if not (built.snapshot and attempt.chain[-1].edition):
            return
        folder, reference = built.snapshot.folder, weakref.ref(self)

        def watch() -> None:
            while (live := reference()) and live._held is built:
                if is_removed(folder):
                    live._release(built)
                del live  # so that a graph which nobody closed can still be collected
                time.sleep(_WATCH_SECONDS)

        threading.Thread(target=watch, name="gkg-watch", daemon=True).start()

    def _release(self, built: Built) -> None:
        with self._counting:
            if self._held is not built:
                return
            self._held = None
        self._leave(built)

    def _leave(self, built: Built) -> None:
        with self._counting:
            self._users -= Counter([built])
            if built in self._users:
                return
        built.release()


def _copied_at(owner: Definition, built: Built) -> datetime | Literal["live"] | None:
    """None for generated rows, which have no source."""
    if owner.edition:
        return None if owner.edition.record.kind == "demo" else owner.edition.record.imported_at
    if not built.snapshot:
        return "live"
    return None if owner.location.generated else built.snapshot.sealed_at
