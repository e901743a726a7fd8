"""Where a graph's file and its snapshots are, found without starting the engine."""

import hashlib
import os
import re
from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.assets import CONFIG
from gkg_mcp.errors import Code, GkgError, GraphFileError
from gkg_mcp.settings import Settings

DEMO = "demo"


@dataclass(frozen=True)
class Location:
    """Both paths are absolute. `generated` marks the demo, whose tables no file holds.

    `name` picks one of the graphs in `file`. With none, its default graph is meant.
    """

    file: Path
    store: Path
    generated: bool = False
    name: str | None = None

    def store_of(self, name: str) -> Path:
        """The store of one of several graphs in `file`."""
        return self.store.with_name(_store_name(name, f"{self.file}#{name}"))


def locate(graph: str | Path | None, settings: Settings) -> Path:
    """The graph file of `graph`: a name, a file, or a folder that holds graph.yaml."""
    return find(graph, settings).file


def find(graph: str | Path | None, settings: Settings, folder: Path = Path()) -> Location:
    """A path starts at `folder`, and may end in `#name` to pick one of its file's graphs."""
    graph = graph or settings.graph
    snapshots = _expanded(settings.home).absolute() / "snapshots"
    if graph == DEMO:
        file = CONFIG / "graphs" / "sdlc.yaml"
        return Location(file, snapshots / _store_name(DEMO, file), generated=True)
    path, name = _split(graph, folder)
    file = _graph_file(path, folder)
    label = file.parent.name if file.stem == "graph" else file.stem
    return Location(file, snapshots / _store_name(label, file), name=name)


def _split(graph: str | Path, folder: Path) -> tuple[str | Path, str | None]:
    """A path and a name may each hold a `#` of their own, so the longest path that exists wins."""
    path = text = str(graph)
    while not os.path.exists(folder / _expanded(path)):  # noqa: PTH110 - pathlib's can raise
        path = path.rpartition("#")[0]
        if not path:
            return graph, None
    return path, text[len(path) + 1 :] or None


def _graph_file(graph: str | Path, folder: Path) -> Path:
    path = folder / _expanded(graph)
    try:
        if path.is_dir():
            path /= "graph.yaml"
        if path.is_file():
            # The file itself may be a link: its sources are beside the link.
            return path.parent.resolve() / path.name
        path = path.absolute()
    except OSError as error:
        message = f"The graph file cannot be read: {error.strerror}."
        raise GraphFileError.of(Code.INVALID_GRAPH_FILE, message, str(graph)[:200]) from None
    if isinstance(graph, str) and re.fullmatch(r"[\w-]+", graph):
        message = f'There is no graph named "{graph}". Give a graph file\'s path, or "{DEMO}".'
        raise GkgError.of(Code.UNKNOWN_GRAPH, message)
    message = "There is no such graph file. In a host's config, give its absolute path."
    raise GraphFileError.of(Code.INVALID_GRAPH_FILE, message, str(path))


def _expanded(path: str | Path) -> Path:
    """Hosts pass `~` as it is, with no shell to expand it."""
    return Path(os.path.expanduser(path))  # noqa: PTH111 - pathlib raises for an unknown user


def _store_name(label: str, file: Path | str) -> str:
    readable = re.sub("[^a-z0-9]+", "-", label.lower())[:40].strip("-") or "graph"
    return f"{readable}-{hashlib.sha256(os.fsencode(file)).hexdigest()[:12]}"
