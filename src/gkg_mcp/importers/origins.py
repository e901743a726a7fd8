"""Where a graph's tables come from: its own snapshot, another graph's, or a ClickHouse server."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded import embedded_engine
from gkg_mcp.engine.store import Store
from gkg_mcp.importers.borrowing import borrow
from gkg_mcp.importers.build import Built, build
from gkg_mcp.importers.lineage import Definition
from gkg_mcp.importers.named.record import damaged
from gkg_mcp.importers.on_server import on_server
from gkg_mcp.importers.recipes import Progress, Recipe, fingerprint, recipe_for
from gkg_mcp.settings import Settings


class Origin(Protocol):
    def state(self, deadline: Deadline | None = None) -> object:
        """Differs whenever `load` would give another graph. Asked before each call."""

    def load(self, state: object, progress: Progress) -> Built:
        """The graph over its tables, which were just found in this `state`."""


@dataclass(frozen=True)
class OwnSnapshot:
    owner: Definition
    recipe: Recipe
    max_memory: int

    def state(self, deadline: Deadline | None = None) -> object:
        return self.recipe.inputs()

    def load(self, state: object, progress: Progress) -> Built:
        store = Store(self.owner.store, embedded_engine())
        wanted = fingerprint(self.owner.text, state)
        built = build(self.owner.graph_file, self.recipe, wanted, store, progress)
        return replace(built, engine=store.engine.limited(self.max_memory))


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
        snapshot = store.held(self.folder.name)
        if snapshot is None:
            raise damaged(store.folder)
        return replace(borrow(self.owner, snapshot), engine=store.engine.limited(self.max_memory))


@dataclass(frozen=True)
class BorrowedSnapshot:
    borrower: Definition
    lender: Origin

    def state(self, deadline: Deadline | None = None) -> object:
        return self.lender.state(deadline)

    def load(self, state: object, progress: Progress) -> Built:
        lent = self.lender.load(state, progress)
        assert lent.snapshot, "tables on a server need no borrowing"
        built = borrow(self.borrower, lent.snapshot)
        return replace(built, engine=lent.engine, setbacks=lent.setbacks)


def origin_of(lineage: Sequence[Definition], settings: Settings) -> Origin:
    graph, owner = lineage[0], lineage[-1]
    if not owner.has_sources:
        server = on_server([one.graph_file for one in lineage], settings)
        return replace(
            server, uploaded=bool(owner.edition and owner.edition.record.kind == "files")
        )
    snapshot: Origin
    if owner.edition:
        snapshot = ImportedSnapshot(owner, owner.edition.folder, settings.max_memory)
    else:
        recipe = recipe_for(owner.graph_file, generated=owner.location.generated)
        snapshot = OwnSnapshot(owner, recipe, settings.max_memory)
    return snapshot if graph is owner else BorrowedSnapshot(graph, snapshot)
