"""From a graph file to a catalog over a snapshot, which is built unless it is up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from gkg_mcp.catalog.graph_file import GraphFile
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.catalog.relations import Catalog
from gkg_mcp.engine.snapshot import Snapshot
from gkg_mcp.engine.store import Store
from gkg_mcp.errors import Code, EngineError, GkgError, Problem
from gkg_mcp.importers.recipes import Progress, Recipe


@dataclass(frozen=True)
class Built:
    """`setbacks` say why the snapshot is older than its sources. Release it when done."""

    snapshot: Snapshot
    catalog: Catalog
    setbacks: tuple[Problem, ...] = ()

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return *self.catalog.warnings, *self.setbacks


def build(
    graph_file: GraphFile, recipe: Recipe, fingerprint: str, store: Store, progress: Progress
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
    with _released_on_failure(snapshot):
        return Built(snapshot, _load(graph_file, snapshot))


def _write(
    graph_file: GraphFile, recipe: Recipe, fingerprint: str, store: Store, progress: Progress
) -> Built:
    progress(f"Building {graph_file.name}")
    with store.draft() as draft:
        recipe.write(draft, progress)
        snapshot = draft.seal(fingerprint)
    with _released_on_failure(snapshot):
        progress(f"Checking {graph_file.name}")
        catalog = _load(graph_file, snapshot)
        store.publish(snapshot)
        return Built(snapshot, catalog)


def _last_good(graph_file: GraphFile, store: Store, cause: Problem) -> Built | None:
    snapshot = store.current()
    if snapshot is None:
        return None
    message = f"Answers come from the last snapshot, as a new one failed. {cause.message}"
    try:
        with _released_on_failure(snapshot):
            catalog = _load(graph_file, snapshot)
    except GkgError:
        return None
    return Built(snapshot, catalog, (Problem(cause.code, message, cause.at),))


def _load(graph_file: GraphFile, snapshot: Snapshot) -> Catalog:
    return load_catalog(
        graph_file,
        snapshot.engine,
        database=snapshot.mount(),
        snapshot=True,
        facts=snapshot.manifest.facts,
    )


@contextmanager
def _released_on_failure(snapshot: Snapshot) -> Iterator[None]:
    try:
        yield
    except BaseException:
        snapshot.release()
        raise
