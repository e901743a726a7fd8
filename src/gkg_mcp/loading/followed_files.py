"""Data with no graph file: imported when it is first opened, and again whenever it changes."""

import glob
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.catalog.graph_file.source_tables import without_sources
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.errors import DamagedError
from gkg_mcp.engine.snapshots.store import Store
from gkg_mcp.errors import Code, GkgError, GraphFileError, Problem
from gkg_mcp.importers.named.graph_counts import GraphCounts
from gkg_mcp.importers.named.metadata import IMPORTED, current_edition, damaged, imported_file
from gkg_mcp.importers.named.security_preservation import mentions
from gkg_mcp.importers.table_sources import Progress, fingerprint
from gkg_mcp.loading.graph_definition import Definition
from gkg_mcp.loading.shared_snapshot import map_snapshot
from gkg_mcp.loading.snapshot_build import Built
from gkg_mcp.locations import GRAPH_FILE, file_state, home_of, refuse_if_once_secured
from gkg_mcp.readers import READER_VERSION
from gkg_mcp.settings import Settings

# They are all listed before each call.
MAX_ENTRIES = 2000
_GRAPH_FILES = ".yaml", ".yml"
_FINGERPRINT = "fingerprint"


@dataclass(frozen=True)
class FollowedFiles:
    """The import is stored as a named graph's is, but inside the store of `owner`."""

    owner: Definition
    settings: Settings

    def state(self, deadline: Deadline | None = None) -> object:
        from gkg_mcp.importers.files.find_files import may_be_read

        paths = self._paths()
        files = [one for one in paths if may_be_read(one.name) or one.suffix in _GRAPH_FILES]
        logs = [(one, _log_state(one)) for one in paths if one.name.endswith("-wal")]
        written = [(path, state) for path, state in logs if state]
        return READER_VERSION, [(one, file_state(one)) for one in files], written

    def load(self, state: object, progress: Progress) -> Built:
        self._refuse_secured_data()
        wanted, name = fingerprint(b"", state), self.owner.graph_file.name
        if built := self._stored(wanted):
            return built
        # Of two processes, the second finds the first one's import once it has this lock.
        waiting = f"Waiting for another process that is importing {name}"
        with Store(self.owner.store, embedded_engine()).building(lambda: progress(waiting)):
            if not (built := self._stored(wanted)):
                progress(f"Importing {name}")
                self._import(lambda step: progress(f"Importing {name}: {step}"))
                (imported_file(self._folder).parent / _FINGERPRINT).write_text(wanted)
                built = self._stored(wanted)
        if built is None:
            raise damaged(self._folder)
        return built

    @property
    def _source(self) -> Path:
        return self.owner.location.file

    @property
    def _folder(self) -> Path:
        return self.owner.store / "import"

    def _paths(self) -> list[Path]:
        if not self._source.is_dir():
            return [self._source, Path(f"{self._source}-wal")]
        try:
            os.scandir(self._source).close()
        except OSError as error:
            message = f"The folder cannot be read: {error.strerror}. Give this program access."
            raise GraphFileError.of(Code.INVALID_SOURCE, message, str(self._source)) from None
        paths = list(islice(_entries(self._source, home_of(self.settings)), MAX_ENTRIES + 1))
        if len(paths) > MAX_ENTRIES:
            message = (
                f"This folder holds more than {MAX_ENTRIES:,} files and folders, which is too many "
                "to follow. Choose one that holds only the data, or use `gkg-mcp import files`."
            )
            raise GraphFileError.of(Code.LIMIT_EXCEEDED, message, str(self._source))
        return sorted(paths)

    def _refuse_secured_data(self) -> None:
        """A secured graph's files must not be served openly by way of a folder around them."""
        paths = self._paths()
        for path in paths:
            is_graph = path.suffix in _GRAPH_FILES and mentions(path, "graph_schema")
            if is_graph and mentions(path, "security", "jwt"):
                message = (
                    "This graph file has `security`, so the folder around it is not served openly. "
                    "Give the path of this file in place of the folder's."
                )
                raise GraphFileError.of(Code.INVALID_GRAPH_FILE, message, str(path))
        for folder in filter(os.path.isdir, (self._source, *paths)):
            refuse_if_once_secured(folder.resolve() / GRAPH_FILE, self.settings)

    def _stored(self, wanted: str) -> Built | None:
        """None if the last import is of other files, or is damaged."""
        try:
            edition = current_edition(self._folder)
            if not edition or (edition.folder / _FINGERPRINT).read_bytes() != wanted.encode():
                return None
            graph_file = without_sources(read_graph_file(edition.folder / IMPORTED))
        except (GkgError, OSError):
            return None
        if snapshot := Store(self._folder, embedded_engine()).held(edition.folder.name):
            with suppress(DamagedError):
                built = map_snapshot(replace(self.owner, graph_file=graph_file), snapshot)
                return built.limited(self.settings.max_memory)
        return None

    def _import(self, progress: Progress) -> None:
        """Earlier names are kept unless they cost data, as those drawn from half a file may."""
        from gkg_mcp.importers.named.stable_names import fresh_import_would

        if imported_file(self._folder).exists():
            with suppress(GraphFileError):
                left_out = self._run(progress, afresh=False).left_out
                text = imported_file(self._folder).read_text(encoding="utf-8")
                loses_rows = left_out and fresh_import_would("key", text)
                if not loses_rows and not fresh_import_would("add", text):
                    return
        try:
            self._run(progress, afresh=True)
        except GraphFileError as error:
            advice = (
                "The files are read again as soon as one changes. Flags such as --skip-bad-rows "
                "are those of `gkg-mcp import files`."
            )
            raise GraphFileError(*error.problems, Problem(Code.INVALID_SOURCE, advice)) from None

    def _run(self, progress: Progress, *, afresh: bool) -> GraphCounts:
        from gkg_mcp.importers.files.importer import files_importer
        from gkg_mcp.importers.named.run_import import Target, run_import

        home = home_of(self.settings)
        own = [f"{glob.escape(str(home))}/*"] if self._source in home.parents else []
        importer = files_importer([str(self._source)], {}, own)
        target = Target(self.owner.graph_file.name, reset_file=afresh, folder=self._folder)
        imported = run_import(importer, target, self.settings, progress)
        # It would look like a file to edit, and the place for that is the user's own folder.
        imported.file.unlink()
        return imported.counts


def _entries(folder: Path, skipped: Path) -> Iterator[Path]:
    """What an import would see: nothing hidden, and whatever links lead to."""
    folders = [folder]
    while folders:
        with suppress(OSError), os.scandir(folders.pop()) as entries:
            for entry in entries:
                if not entry.name.startswith(".") and (path := Path(entry)) != skipped:
                    yield path
                    with suppress(OSError):  # a link to itself
                        folders += [path] if entry.is_dir() else []


def _log_state(log: Path) -> object:
    """SQLite's new rows may be only in its log. Reading makes an empty one, or touches it."""
    state = file_state(log)
    return state[:2] if state and state[0] else None
