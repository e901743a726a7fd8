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
    """Both paths are absolute. `generated` marks the demo, whose tables no file holds."""

    file: Path
    store: Path
    generated: bool = False


def locate(graph: str | Path | None, settings: Settings) -> Path:
    """The graph file of `graph`: a name, a file, or a folder that holds graph.yaml."""
    return find(graph, settings).file


def find(graph: str | Path | None, settings: Settings) -> Location:
    graph = graph or settings.graph
    snapshots = _expanded(settings.home).absolute() / "snapshots"
    if graph == DEMO:
        file = CONFIG / "graphs" / "sdlc.yaml"
        return Location(file, snapshots / _store_name(DEMO, file), generated=True)
    file = _graph_file(graph)
    label = file.parent.name if file.stem == "graph" else file.stem
    return Location(file, snapshots / _store_name(label, file))


def _graph_file(graph: str | Path) -> Path:
    path = _expanded(graph)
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


def _store_name(label: str, file: Path) -> str:
    readable = re.sub("[^a-z0-9]+", "-", label.lower())[:40].strip("-") or "graph"
    return f"{readable}-{hashlib.sha256(os.fsencode(file)).hexdigest()[:12]}"
