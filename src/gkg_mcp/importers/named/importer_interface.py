"""What an importer is given, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.engine.snapshots.snapshot import Draft
from gkg_mcp.importers.named.metadata import STATE


@dataclass(frozen=True)
class Job:
    """One run of an importer. No other import of this name runs meanwhile.

    `edited` is the user's own graph file, which will go on mapping the new tables.
    `earlier` is the text that the last import of this kind wrote, unless the file is to be reset.
    The importer adds to `notes` what the summary should say.
    """

    name: str
    folder: Path
    draft: Draft
    progress: Callable[[str], None]
    edited: GraphFile | None = None
    earlier: str | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def state(self) -> Path:
        """The importer's own folder. It outlasts this run, however that ends."""
        folder = self.folder / STATE
        folder.mkdir(exist_ok=True)
        return folder


@dataclass(frozen=True)
class Importer:
    """`write` stores the tables in the job's draft, and returns the text of their graph file.

    `source` is a path or an address, with no secret in it. `title` gives the default name.
    `options` are JSON values with no secret, from which `importer_of` makes the same importer.
    """

    kind: str
    source: str
    title: str
    write: Callable[[Job], str | bytes]
    options: Mapping[str, object] = field(default_factory=dict)
    commit: str | None = None
