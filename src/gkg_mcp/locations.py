"""Where a graph's file and its snapshots are, found without starting the engine."""

import hashlib
import os
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from gkg_mcp.assets import CONFIG
from gkg_mcp.errors import Code, GkgError, GraphFileError, nearest
from gkg_mcp.settings import Settings

DEMO = "demo"
SDLC = CONFIG / "graphs" / "sdlc.yaml"
GRAPH_FILE = "graph.yaml"
CURRENT = "current"

# With no dot and no slash, a name is neither a way out of its folder nor a file's name.
_NAME = re.compile("[A-Za-z0-9][A-Za-z0-9_-]{0,63}")
# Not .json, which a graph file may be.
_DATA_FILE = re.compile(
    r"\.(csv|tsv|jsonl|ndjson|parquet|xls[xm]|sqlite3?|db|graphml|zip|tar|tgz)(\.gz)?$", re.I
)

FileState = tuple[int, ...] | None


@dataclass(frozen=True)
class Location:
    """Both paths are absolute. `generated` marks the demo, whose tables no file holds.

    `name` picks one of the graphs in `file`. With none, its default graph is meant.
    `named` is the folder of a named graph. The demo has one too, which an import may fill.
    With `is_data`, `file` is a data file, or a folder that has no graph file: it is to be imported.
    """

    file: Path
    store: Path
    generated: bool = False
    name: str | None = None
    named: Path | None = None
    is_data: bool = False

    @property
    def graph_file(self) -> Path:
        """For a folder of data, where a graph file would be."""
        return self.file / GRAPH_FILE if self.is_data else self.file

    def as_imported(self) -> "Location":
        assert self.named
        return replace(self, file=self.named / GRAPH_FILE, generated=False)

    def store_of(self, name: str) -> Path:
        """The store of one of several graphs in `file`."""
        return self.store.with_name(_store_name(name, f"{self.file}#{name}"))


def locate(graph: str | Path | None, settings: Settings) -> Path:
    """The graph file of `graph`: a name, a file, or a folder that holds graph.yaml."""
    location = find(graph, settings)
    if location.is_data:
        message = "This is data with no graph file. `gkg-mcp discover` drafts one."
        raise GraphFileError.of(Code.INVALID_GRAPH_FILE, message, str(location.file))
    return (location.as_imported() if _is_imported(location.named) else location).file


def find(graph: str | Path | None, settings: Settings, folder: Path = Path()) -> Location:
    """A name wins over a path, which starts at `folder`. `#name` picks one of a file's graphs."""
    graph = graph or settings.graph
    snapshots, shelf = _expanded(settings.home).absolute() / "snapshots", _shelf(settings)
    if graph == DEMO:
        store = snapshots / _store_name(DEMO, SDLC)
        return Location(SDLC, store, generated=True, named=shelf / DEMO)
    word, _, part = graph.partition("#") if isinstance(graph, str) else ("", "", "")
    if _NAME.fullmatch(word) and _is_imported(shelf / word.lower()):
        file, name = shelf / word.lower() / GRAPH_FILE, part or None
    else:
        path, name = _split(graph, folder)
        if not name and (data := _data_at(folder / _expanded(path), shelf)):
            refuse_if_once_secured(data / GRAPH_FILE, settings)
            return Location(
                data, snapshots / _store_name(data.name, data / GRAPH_FILE), is_data=True
            )
        file = _graph_file(path, folder, shelf)
    label = file.parent.name if file.stem == "graph" else file.stem
    is_named = file == shelf / label / GRAPH_FILE and _is_imported(file.parent)
    store = snapshots / _store_name(label, file)
    return Location(file, store, name=name, named=file.parent if is_named else None)


def remember_as_secured(file: Path, settings: Settings) -> None:
    """So that no later process serves the file's folder openly, should the file go missing."""
    if file.name == GRAPH_FILE and file.parent.parent != _shelf(settings):
        mark = _secured_mark(file, settings)
        with suppress(OSError):  # an import could not be stored there either
            mark.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            mark.touch()


def refuse_if_once_secured(file: Path, settings: Settings) -> None:
    if os.path.lexists(mark := _secured_mark(file, settings)):
        message = (
            "This graph file had `security`, so the files beside it are not served without it. "
            f"Put it back or, to serve them with no token, delete {mark}"
        )
        raise GraphFileError.of(Code.INVALID_GRAPH_FILE, message, str(file))


def _secured_mark(file: Path, settings: Settings) -> Path:
    return home_of(settings) / "secured" / _store_name(file.parent.name, file)


def home_of(settings: Settings) -> Path:
    return Path(os.path.realpath(_expanded(settings.home)))


def named_folder(name: str, settings: Settings) -> Path:
    """Where the graph of this name is or would be. Letter case does not count, on any disk."""
    if not _NAME.fullmatch(name):
        example = name_from(name) or "my-graph"
        raise GkgError.of(
            Code.INVALID_SETTING,
            f"{name[:80]!r} cannot be a graph's name. Use up to 64 of a-z, 0-9, - and _, "
            f"starting with a letter or digit, such as {example}.",
        )
    return _shelf(settings) / name.lower()


def named_graphs(settings: Settings) -> list[Path]:
    return _graphs_on(_shelf(settings))


def in_named_graphs(pattern: str, settings: Settings) -> list[Path]:
    """What matches this glob in the folder of any named graph, even of one that was removed."""
    return sorted(_shelf(settings).glob(f"*/{pattern}"))


def kept_folder(settings: Settings) -> Path:
    """Where the user's own files go when their graph is removed."""
    return _expanded(settings.home).absolute() / "removed"


def name_from(title: str) -> str:
    """The nearest valid name, or nothing.

    >>> name_from("Données 2026 (final)")
    'donnees-2026-final'
    """
    plain = "".join(c for c in unicodedata.normalize("NFKD", title) if not unicodedata.combining(c))
    return re.sub("[^a-z0-9_]+", "-", plain.lower()).strip("-_")[:64]


def unknown_graph(name: str, shelf: Path, *, built_in: bool = True) -> GkgError:
    known = {folder.name for folder in _graphs_on(shelf)} | ({DEMO} if built_in else set())
    hint = "".join(f' Did you mean "{one}"?' for one in nearest(name, sorted(known), most=1))
    if built_in:
        advice = f'Give a graph file\'s path, "{DEMO}", or a name that `gkg-mcp graphs` lists.'
        message = f'There is no graph named "{name[:80]}".{hint} {advice}'
    else:
        message = f'There is no imported graph named "{name[:80]}".{hint}'
    return GkgError.of(Code.UNKNOWN_GRAPH, message)


def _shelf(settings: Settings) -> Path:
    return Path(os.path.realpath(_expanded(settings.home) / "graphs"))


def _graphs_on(shelf: Path) -> list[Path]:
    return sorted(path.parent for path in shelf.glob(f"*/{CURRENT}"))


def _is_imported(folder: Path | None) -> bool:
    return folder is not None and os.path.exists(folder / CURRENT)  # noqa: PTH110 - never raises


def _split(graph: str | Path, folder: Path) -> tuple[str | Path, str | None]:
    """A path and a name may each hold a `#` of their own, so the longest path that exists wins."""
    path = text = str(graph)
    while not os.path.exists(folder / _expanded(path)):  # noqa: PTH110 - pathlib's can raise
        path = path.rpartition("#")[0]
        if not path:
            return graph, None
    return path, text[len(path) + 1 :] or None


def _data_at(path: Path, shelf: Path) -> Path | None:
    """A graph file that cannot be read, or a link to one that is gone, is still a graph file."""
    with suppress(OSError):
        if path.is_file() and _DATA_FILE.search(path.name):
            return path.parent.resolve() / path.name
        if path.is_dir() and path.resolve().parent != shelf:
            try:
                (path / GRAPH_FILE).lstat()
            except FileNotFoundError:
                return path.resolve()
    return None


def _graph_file(graph: str | Path, folder: Path, shelf: Path) -> Path:
    path = folder / _expanded(graph)
    try:
        if path.is_dir():
            path /= GRAPH_FILE
        if path.is_file():
            # The file itself may be a link: its sources are beside the link.
            return path.parent.resolve() / path.name
        path = path.absolute()
    except OSError as error:
        message = f"The graph file cannot be read: {error.strerror}."
        raise GraphFileError.of(Code.INVALID_GRAPH_FILE, message, str(graph)[:200]) from None
    if isinstance(graph, str) and re.fullmatch(r"[\w-]+", graph):
        raise unknown_graph(graph, shelf)
    message = "There is no such graph file. In a host's config, give its absolute path."
    raise GraphFileError.of(Code.INVALID_GRAPH_FILE, message, str(path))


def _expanded(path: str | Path) -> Path:
    """Hosts pass `~` as it is, with no shell to expand it."""
    return Path(os.path.expanduser(path))  # noqa: PTH111 - pathlib raises for an unknown user


def _store_name(label: str, file: Path | str) -> str:
    readable = re.sub("[^a-z0-9]+", "-", label.lower())[:40].strip("-") or "graph"
    return f"{readable}-{hashlib.sha256(os.fsencode(file)).hexdigest()[:12]}"


def file_state(path: Path) -> FileState:
    """The change time is there for a copy that keeps the size and the modification time."""
    try:
        stat = path.stat()
    except OSError:
        return None
    return stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns
