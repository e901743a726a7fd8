"""What a named graph keeps beside its tables. A stored format: add to it, never change it.

graph.yaml           the graph file, which the user may edit
state/               whatever the importer needs in order to resume
current              as in any store: renaming it commits an import
<snapshot>/
  import.json        the `Record`
  imported.yaml      the graph file as the importer wrote it
  pending.yaml       the next graph.yaml, until it is moved into place
  removed            as in any store: the graph was removed while a process held these rows
"""

import json
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from gkg_mcp.errors import Code, EngineError
from gkg_mcp.locations import CURRENT, GRAPH_FILE

FORMAT = 1
RECORD, IMPORTED, PENDING = "import.json", "imported.yaml", "pending.yaml"
STATE = "state"


class Record(BaseModel, frozen=True):
    """`database` is set when the tables are on the server. `rows` are counted by table.

    `options` are the importer's. The earliest records have none. `commit` is a repository's HEAD.
    """

    format: int = FORMAT
    kind: str
    source: str
    imported_at: datetime
    rows: dict[str, int]
    database: str | None = None
    options: dict[str, Any] | None = None
    commit: str | None = None


@dataclass(frozen=True)
class ImportVersion:
    """One finished import. `folder` is its snapshot's."""

    folder: Path
    record: Record


def current_edition(graph: Path) -> ImportVersion | None:
    """None if nothing has this name. An import that was killed just after its commit is ended."""
    while (snapshot := current_snapshot(graph)) is not None:
        try:
            edition = ImportVersion(graph / snapshot, _read(graph / snapshot / RECORD))
            with suppress(FileNotFoundError):
                if (edition.folder / PENDING).exists():
                    (edition.folder / PENDING).replace(graph / GRAPH_FILE)
            return edition
        except (OSError, ValueError) as error:
            if current_snapshot(graph) == snapshot:
                raise damaged(graph, error) from None
    return None


def current_snapshot(graph: Path) -> str | None:
    try:
        return (graph / CURRENT).read_text("ascii", "replace").strip()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise damaged(graph, error) from None


def imported_file(graph: Path) -> Path:
    """The graph file as the current import wrote it. There is none before the first import."""
    return graph / str(current_snapshot(graph)) / IMPORTED


def damaged(graph: Path, cause: Exception | None = None) -> EngineError:
    if isinstance(cause, PermissionError):
        message = f"The graph cannot be used: {cause.strerror}."
    else:
        message = "Files of this graph are missing or damaged. Restore them, or import it again."
    return EngineError.of(Code.STORAGE_FAILED, message, str(graph))


class TooNewError(EngineError):
    """A later release made this graph, so nothing of it may be overwritten."""


def _read(path: Path) -> Record:
    fields = json.loads(path.read_bytes())
    version = fields.get("format") if isinstance(fields, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise TooNewError.of(
            Code.STORAGE_FAILED,
            f"This graph has format {version}, and this gkg-mcp reads up to {FORMAT}. "
            "Upgrade gkg-mcp.",
            str(path.parents[1]),
        )
    return Record.model_validate(fields)
