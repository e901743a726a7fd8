"""A graph that follows its files, moving to a new snapshot between queries."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.catalog.graph_file import read_graph_file
from gkg_mcp.catalog.problems import by_line
from gkg_mcp.catalog.structure import check_structure
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded import embedded_engine
from gkg_mcp.engine.store import Store
from gkg_mcp.errors import Code, EngineError, GkgError, GraphFileError
from gkg_mcp.importers.build import Built, build
from gkg_mcp.importers.demo import as_demo
from gkg_mcp.importers.recipes import Progress, Recipe, file_state, fingerprint, recipe_for
from gkg_mcp.locations import Location

log = logging.getLogger(__name__)

RETRY_SECONDS = 30
_POLL_SECONDS = 0.05


@dataclass
class _Attempt:
    """What the last load started from. One that fell short is made again at `retry_at`."""

    file_state: object
    recipe: Recipe | None = None
    inputs: object = None
    error: GkgError | None = None
    retry_at: float = float("inf")


class LiveGraph:
    """Safe to use from many threads at once."""

    def __init__(self, location: Location, progress: Progress) -> None:
        self._location = location
        self._progress = progress
        self._store = Store(location.store, embedded_engine())
        self._loading = threading.Lock()
        self._counting = threading.Lock()
        self._closed = False
        self._attempt = _Attempt(file_state(location.file))
        self.latest = self._load(self._attempt)
        # A snapshot is held while it is the latest, and by each query that reads it.
        self._users = Counter([self.latest.snapshot])

    @contextmanager
    def reading(self, deadline: Deadline | None = None) -> Iterator[Built]:
        """The graph as its files are now. Its snapshot stays until the block ends."""
        with self._turn(deadline):
            if not self._closed and self._is_stale():
                self._reload()
            with self._counting:
                if self._closed:
                    raise ValueError("The graph is closed.")
                if self._attempt.error:
                    raise self._attempt.error.with_traceback(None)
                built = self.latest
                self._users[built.snapshot] += 1
        try:
            yield built
        finally:
            self._leave(built)

    def close(self) -> None:
        with self._counting:
            was_closed, self._closed = self._closed, True
            built = self.latest
        if not was_closed:
            self._leave(built)

    @contextmanager
    def _turn(self, deadline: Deadline | None) -> Iterator[None]:
        while not self._loading.acquire(timeout=_POLL_SECONDS):
            if deadline and deadline.remaining <= 0:
                message = "The graph is being rebuilt, as its files changed. Repeat this call."
                raise EngineError.of(Code.TIMEOUT, message)
        try:
            yield
        finally:
            self._loading.release()

    def _is_stale(self) -> bool:
        attempt = self._attempt
        if time.monotonic() >= attempt.retry_at:
            return True
        if file_state(self._location.file) != attempt.file_state:
            return True
        if attempt.recipe and _inputs(attempt.recipe) != attempt.inputs:
            return True
        return not attempt.error and not self.latest.snapshot.folder.is_dir()

    def _reload(self) -> None:
        attempt = _Attempt(file_state(self._location.file))
        try:
            built = self._load(attempt)
        except GkgError as error:
            attempt.error = error
            attempt.retry_at = time.monotonic() + RETRY_SECONDS
        else:
            for warning in built.warnings:
                log.warning("%s", warning)
            with self._counting:
                self._users[built.snapshot] += 1
                if not self._closed:
                    built, self.latest = self.latest, built
            self._leave(built)
        self._attempt = attempt

    def _load(self, attempt: _Attempt) -> Built:
        # Each state is taken before the file is read, so a change meanwhile is seen next time.
        mapping = _content(self._location.file)
        graph_file = read_graph_file(self._location.file)
        if self._location.generated:
            graph_file = as_demo(graph_file)
        try:
            attempt.recipe = recipe = recipe_for(graph_file, generated=self._location.generated)
            attempt.inputs = recipe.inputs()
            wanted = fingerprint(mapping, attempt.inputs)
            built = build(graph_file, recipe, wanted, self._store, self._progress)
        except GraphFileError as error:
            # A bad source stops the load early, and must not hide what else is wrong.
            others = *check_structure(graph_file), *graph_file.warnings
            raise GraphFileError(*by_line([*error.problems, *others])) from error
        if built.setbacks:
            attempt.retry_at = time.monotonic() + RETRY_SECONDS
        return built

    def _leave(self, built: Built) -> None:
        with self._counting:
            self._users -= Counter([built.snapshot])
            if built.snapshot in self._users:
                return
        built.snapshot.release()
        self._store.sweep()


def _inputs(recipe: Recipe) -> object:
    """None if a source is gone, which loading will report."""
    with suppress(GkgError):
        return recipe.inputs()
    return None


def _content(graph_file: Path) -> bytes:
    """Empty if it cannot be read, which parsing will report."""
    with suppress(OSError):
        return graph_file.read_bytes()
    return b""
