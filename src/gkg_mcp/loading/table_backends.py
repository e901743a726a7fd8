"""Where a graph's tables come from: its own snapshot, another graph's, or a ClickHouse server."""

import logging
import re
import shlex
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol
from urllib.parse import urljoin

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.errors import DamagedError
from gkg_mcp.engine.snapshots.store import Store
from gkg_mcp.errors import Code, EngineError
from gkg_mcp.importers.named.metadata import Record
from gkg_mcp.importers.table_sources import Progress, TableSource, fingerprint, source_for
from gkg_mcp.loading.followed_files import FollowedFiles
from gkg_mcp.loading.graph_definition import Definition
from gkg_mcp.loading.server_tables import on_server
from gkg_mcp.loading.shared_snapshot import map_snapshot
from gkg_mcp.loading.snapshot_build import Built, build
from gkg_mcp.settings import Settings

log = logging.getLogger(__name__)


class Origin(Protocol):
    def state(self, deadline: Deadline | None = None) -> object:
        """Differs whenever `load` would give another graph. Asked before each call."""

    def load(self, state: object, progress: Progress) -> Built:
        """The graph over its tables, which were just found in this `state`."""


@dataclass(frozen=True)
class OwnSnapshot:
    owner: Definition
    recipe: TableSource
    max_memory: int

    def state(self, deadline: Deadline | None = None) -> object:
        return self.recipe.inputs()

    def load(self, state: object, progress: Progress) -> Built:
        store = Store(self.owner.store, embedded_engine())
        wanted = fingerprint(self.owner.text, state)
        built = build(self.owner.graph_file, self.recipe, wanted, store, progress)
        return built.limited(self.max_memory)


@dataclass(frozen=True)
class ImportedSnapshot:
    """A named graph's tables. Only an import changes them, and its `owner` is then edited."""

    owner: Definition
    folder: Path
    max_memory: int

    def state(self, deadline: Deadline | None = None) -> object:
        return self.folder

    def load(self, state: object, progress: Progress) -> Built:
        store = Store(self.folder.parent, embedded_engine())
        if snapshot := store.held(self.folder.name):
            with suppress(DamagedError):
                return map_snapshot(self.owner, snapshot).limited(self.max_memory)
        assert self.owner.edition
        command = _import_command(store.folder.name, self.owner.edition.record)
        message = (
            "Files of this graph are missing or damaged. Restore them, or import it again, with "
            f"any other flags that it had: {command}"
        )
        error = EngineError.of(Code.STORAGE_FAILED, message, str(store.folder))
        if not self.owner.is_edited():  # or else an import has just replaced the snapshot
            log.error("%s", error)
        raise error


@dataclass(frozen=True)
class SharedSnapshot:
    graph: Definition
    owner: Origin

    def state(self, deadline: Deadline | None = None) -> object:
        return self.owner.state(deadline)

    def load(self, state: object, progress: Progress) -> Built:
        with suppress(DamagedError):
            return self._map(state, progress)
        return self._map(state, progress)  # the owner now knows of the damage

    def _map(self, state: object, progress: Progress) -> Built:
        owned = self.owner.load(state, progress)
        assert owned.snapshot, "tables on a server have no snapshot"
        built = map_snapshot(self.graph, owned.snapshot)
        return replace(built, engine=owned.engine, stale_causes=owned.stale_causes)


def _import_command(name: str, record: Record) -> str:
    match record.kind:
        case "demo":
            source = ["--scale", record.source.removeprefix("scale ")]
        case "gitlab":
            pages = record.source.split(", ")
            source = [*pages, "--url", urljoin(pages[0], "/").rstrip("/")]
        case "files" if not Path(record.source).exists():
            source = re.split(", (?=/)", record.source)
        case _:
            source = [record.source]
    return shlex.join(["gkg-mcp", "import", record.kind, *source, "--name", name])


def origin_of(chain: Sequence[Definition], settings: Settings) -> Origin:
    graph, owner = chain[0], chain[-1]
    if not owner.has_sources:
        server = on_server([one.graph_file for one in chain], settings)
        return replace(
            server,
            uploaded=bool(owner.edition and owner.edition.record.kind in ("files", "database")),
        )
    snapshot: Origin
    if owner.edition:
        snapshot = ImportedSnapshot(owner, owner.edition.folder, settings.max_memory)
    elif owner.location.is_data:
        snapshot = FollowedFiles(owner, settings)
    else:
        recipe = source_for(owner.graph_file, generated=owner.location.generated)
        snapshot = OwnSnapshot(owner, recipe, settings.max_memory)
    return snapshot if graph is owner else SharedSnapshot(graph, snapshot)
