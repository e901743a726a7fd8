"""Building a graph's snapshot, or reusing one that is up to date."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Literal

from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.catalog.relations import Catalog
from gkg_mcp.engine.errors import DamagedError
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.engine.snapshots.snapshot import Snapshot
from gkg_mcp.engine.snapshots.store import Store
from gkg_mcp.errors import Code, EngineError, GkgError, Problem
from gkg_mcp.importers.named.metadata import Record
from gkg_mcp.importers.table_sources import Progress, TableSource
from gkg_mcp.locations import CURRENT
from gkg_mcp.security.authentication import Gate

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Built:
    """A graph that is ready for queries. Release it when done.

    Tables on a server have no `snapshot`. `stale_causes` say why one is out of date.
    `record` is that of the import which made the tables.
    `as_of` is when the rows were copied from their source, or `live` if they are read in place.
    """

    graph_file: GraphFile
    catalog: Catalog
    engine: Engine
    database: str | None
    snapshot: Snapshot | None = None
    stale_causes: tuple[Problem, ...] = ()
    gate: Gate | None = None
    record: Record | None = None
    as_of: datetime | Literal["live"] | None = None

    @property
    def warnings(self) -> tuple[Problem, ...]:
        notices = self.snapshot.manifest.notices if self.snapshot else ()
        return *self.catalog.warnings, *notices, *self.stale_causes

    @property
    def databases(self) -> dict[str, str | None]:
        """The database of each of the graph's tables."""
        if self.snapshot:
            return {table.name: self.database for table in self.snapshot.manifest.tables}
        return {one.table_name: one.database or self.database for one in self.graph_file.entries}

    def limited(self, max_memory: int) -> "Built":
        assert self.snapshot
        return replace(self, engine=self.snapshot.reader.limited(max_memory))

    def release(self) -> None:
        if self.snapshot:
            self.snapshot.release()
            Store(self.snapshot.folder.parent, self.snapshot.engine).sweep()


def build(
    graph_file: GraphFile, recipe: TableSource, fingerprint: str, store: Store, progress: Progress
) -> Built:
    """The snapshot with this fingerprint. If the disk cannot take it, the last good one."""
    if built := _reuse(graph_file, fingerprint, store):
        store.sweep()
        return built
    waiting = f"Waiting for another process that is building {graph_file.name}"
    try:
        with store.building(lambda: progress(waiting)):
            built = _reuse(graph_file, fingerprint, store)
            return built or _write(graph_file, recipe, fingerprint, store, progress)
    except EngineError as error:
        if error.problems[0].code == Code.STORAGE_FAILED:
            built = _last_good(graph_file, store, error.problems[0])
        if built is None:
            raise
        return built


def _reuse(graph_file: GraphFile, fingerprint: str, store: Store) -> Built | None:
    snapshot = store.current()
    if snapshot is None:
        return None
    if snapshot.manifest.fingerprint != fingerprint:
        snapshot.release()
        return None
    with suppress(DamagedError), released_on_failure(snapshot):
        return _load(graph_file, snapshot)
    return None


def _write(
    graph_file: GraphFile, recipe: TableSource, fingerprint: str, store: Store, progress: Progress
) -> Built:
    if last := store.current():
        last.release()
    elif (store.folder / CURRENT).exists():
        log.error("The snapshot in %s is damaged, and is built again.", store.folder)
    progress(f"Building {graph_file.name}")
    with store.draft() as draft:
        recipe.write(draft, progress)
        snapshot = draft.seal(fingerprint)
    with released_on_failure(snapshot):
        progress(f"Checking {graph_file.name}")
        built = _load(graph_file, snapshot)
        store.publish(snapshot)
        return built


def _last_good(graph_file: GraphFile, store: Store, cause: Problem) -> Built | None:
    snapshot = store.current()
    if snapshot is None:
        return None
    message = f"Answers come from the last snapshot, as a new one failed. {cause.message}"
    try:
        with released_on_failure(snapshot):
            built = _load(graph_file, snapshot)
    except GkgError:
        return None
    return replace(built, stale_causes=(Problem(cause.code, message, cause.at),))


def _load(graph_file: GraphFile, snapshot: Snapshot) -> Built:
    catalog = catalog_over(snapshot, graph_file, snapshot.manifest.facts)
    return Built(graph_file, catalog, snapshot.reader, snapshot.mount(), snapshot)


def catalog_over(snapshot: Snapshot, graph_file: GraphFile, facts: dict[str, Any]) -> Catalog:
    return load_catalog(
        graph_file,
        snapshot.reader,
        database=snapshot.mount(),
        snapshot=True,
        facts=facts,
        stored=snapshot.manifest.tables,
    )


@contextmanager
def released_on_failure(snapshot: Snapshot) -> Iterator[None]:
    try:
        yield
    except BaseException:
        snapshot.release()
        raise
