"""A snapshot is a folder of tables that never changes. A draft is one that is being written."""

import shutil
import uuid
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import IO

from gkg_mcp.engine.embedded import EmbeddedEngine
from gkg_mcp.engine.manifest import Manifest, StoredTable
from gkg_mcp.engine.tables import create_sql, indexed_columns, insert_sql, sort_orders
from gkg_mcp.errors import Problem

_WRITERS = 4


@dataclass(eq=False)
class Snapshot:
    """A snapshot that this process holds, so that nobody removes it, until `release`."""

    folder: Path
    manifest: Manifest
    engine: EmbeddedEngine
    hold: IO[bytes]
    _database: str | None = None

    def mount(self) -> str:
        """Show the tables to the engine, read-only. Returns the name of their database."""
        if self._database is None:
            self._database = _create_database(self.engine)
            for table in self.manifest.tables:
                self.engine.command(create_sql(self._database, table, self.folder, readonly=True))
        return self._database

    def unmount(self) -> None:
        if self._database:
            _forget(self.engine, self._database)
            self._database = None

    def release(self) -> None:
        with self.hold:
            self.unmount()


@dataclass(eq=False)
class Draft:
    folder: Path
    engine: EmbeddedEngine
    hold: IO[bytes]
    notices: list[Problem] = field(default_factory=list)
    _tables: list[StoredTable] = field(default_factory=list)

    @property
    def scratch(self) -> Path:
        """A folder for temporary files, which goes away even if the build is killed."""
        folder = self.folder / "scratch"
        folder.mkdir(exist_ok=True)
        return folder

    def write(
        self,
        name: str,
        select: str,
        lookups: Iterable[Sequence[str]] = (),
        labels: Iterable[str] = (),
    ) -> None:
        """Store the rows of `select`, sorted once for each set of columns in `lookups`.

        The columns `labels` get an index that finds a value, without another copy of the rows.
        """
        self._tables.append(self._store(len(self._tables), name, select, lookups, labels))

    def write_small(
        self, selects: Mapping[str, str], lookups: Mapping[str, Iterable[Sequence[str]]]
    ) -> None:
        """Several tables at once. Ctrl-C waits for those under way, so each must be quick."""

        def store(number: int, name: str) -> StoredTable:
            return self._store(number, name, selects[name], lookups.get(name, ()))

        with ThreadPoolExecutor(_WRITERS, "gkg-write") as writers:
            self._tables += writers.map(store, count(len(self._tables)), selects)

    def _store(
        self,
        number: int,
        name: str,
        select: str,
        lookups: Iterable[Sequence[str]],
        labels: Iterable[str] = (),
    ) -> StoredTable:
        columns = self.engine.describe(select)
        orders = sort_orders(lookups, columns)
        table = StoredTable(
            name=name,
            folder=f"tables/{number}",
            columns=columns,
            orders=orders,
            indexed=indexed_columns(labels, columns, orders),
        )
        (self.folder / table.folder).mkdir(parents=True)
        database = _create_database(self.engine)
        try:
            self.engine.command(create_sql(database, table, self.folder, readonly=False))
            self.engine.command(insert_sql(database, table, select))
        finally:
            _forget(self.engine, database)
        return table

    def seal(self, fingerprint: str) -> Snapshot:
        """The finished tables, which only this process knows of until they are published."""
        shutil.rmtree(self.scratch)
        files = (path for path in (self.folder / "tables").rglob("*") if path.is_file())
        sizes = {path.relative_to(self.folder).as_posix(): path.stat().st_size for path in files}
        manifest = Manifest(
            fingerprint=fingerprint,
            tables=tuple(self._tables),
            sizes=sizes,
            notices=tuple(self.notices),
        )
        return Snapshot(self.folder, manifest, self.engine, self.hold)


def _create_database(engine: EmbeddedEngine) -> str:
    database = f"snapshot_{uuid.uuid4().hex[:12]}"
    engine.command(f"CREATE DATABASE {database} ENGINE = Memory")
    return database


def _forget(engine: EmbeddedEngine, database: str) -> None:
    # DROP would delete the tables' files.
    engine.command(f"DETACH DATABASE {database}")
