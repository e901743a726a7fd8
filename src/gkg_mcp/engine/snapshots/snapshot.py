"""A snapshot is a folder of tables that never changes. A draft is one that is being written."""

import logging
import shutil
import uuid
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import chain, count
from pathlib import Path
from typing import IO

from gkg_mcp.engine.embedded.engine import EmbeddedEngine
from gkg_mcp.engine.errors import DamagedError, StatementError
from gkg_mcp.engine.protocol import quote
from gkg_mcp.engine.snapshots import integrity
from gkg_mcp.engine.snapshots.dictionary_encoding import encoded_columns
from gkg_mcp.engine.snapshots.manifest import MANIFEST, Manifest, StoredTable
from gkg_mcp.engine.snapshots.row_files import RowFiles
from gkg_mcp.engine.snapshots.statistics import measure_columns
from gkg_mcp.engine.snapshots.table_ddl import bloom_filters, create_sql, insert_sql, sort_orders
from gkg_mcp.errors import Code, Problem

log = logging.getLogger(__name__)

_WRITERS = 4
_DAMAGED = "Files of this graph are damaged. `gkg-mcp check` builds them again, or says how to."
# The snapshots in which this process found damage. To mount one again, all of it must be whole.
_damaged: set[Path] = set()


@dataclass(eq=False)
class Snapshot:
    """A snapshot that this process holds, so that nobody removes it, until `release`."""

    folder: Path
    manifest: Manifest
    engine: EmbeddedEngine
    hold: IO[bytes]
    _database: str | None = None
    _row_files: RowFiles | None = None
    _broken: bool = False

    @property
    def reader(self) -> EmbeddedEngine:
        """The engine for its tables, which raises `DamagedError` if what it reads is damaged."""
        return self.engine.checked_by(self._check_sizes, self._diagnose)

    @property
    def sealed_at(self) -> datetime:
        return datetime.fromtimestamp((self.folder / MANIFEST).stat().st_mtime, UTC)

    def mount(self) -> str:
        """Show the tables to the engine, read-only. Returns the name of their database.

        Raises `DamagedError`, unless the damage is in rows, where a read of them will find it.
        """
        if self._database is None:
            self._refuse(self._faults_outside_rows())
            self._database = database = _create_database(self.engine)
            self._row_files = RowFiles(self.engine, database, self.manifest)
            for table in self.manifest.tables:
                self._mount_table(database, table)
            if self.manifest.sizes and not self.manifest.checksums:
                self._refuse(integrity.skipped_parts(self.engine, database, self.manifest))
            if self.folder in _damaged:
                self.verify()
                _damaged.discard(self.folder)
        return self._database

    def verify(self) -> None:
        """Read every byte, and raise `DamagedError` unless all match their checksums."""
        manifest = self.manifest
        self._refuse(integrity.resized_files(self.folder, manifest, manifest.sizes))
        self._refuse(integrity.changed_files(self.folder, manifest, manifest.sizes))
        if not manifest.checksums:
            self._refuse(integrity.failed_checks(self.engine, self.mount(), manifest))

    def is_damaged(self) -> bool:
        """Whether damage was found."""
        return self._broken

    def _check_sizes(self, sql: str) -> None:
        """ClickHouse would read a column whose file has become empty as one of default values."""
        if self._row_files:
            files = self._row_files.read_by(sql)
            self._refuse(integrity.resized_files(self.folder, self.manifest, files))

    def _mount_table(self, database: str, table: StoredTable) -> None:
        try:
            self.engine.command(create_sql(database, table, self.folder, readonly=True))
        except StatementError as error:
            # With checksums, the files that mounting reads are known to be whole.
            if not self.manifest.checksums and error.problems[0].code == Code.ENGINE_FAILED:
                self._refuse([f"{table.folder} cannot be mounted ({error.name})"])
            raise

    def _faults_outside_rows(self) -> Iterable[str]:
        manifest = self.manifest
        small = (name for name in manifest.sizes if not integrity.holds_rows(name))
        return chain(
            integrity.resized_files(self.folder, manifest, manifest.sizes),
            integrity.changed_files(self.folder, manifest, small),
        )

    def _diagnose(self, error: StatementError) -> None:
        # A query can fail at will, and must not make us read the whole snapshot each time.
        if error.suggests_damage:
            self.verify()
        elif error.problems[0].code in (Code.ENGINE_FAILED, Code.OUT_OF_MEMORY):
            self._refuse(self._faults_outside_rows())

    def _refuse(self, faults: Iterable[str]) -> None:
        for fault in faults:
            self._broken = True
            if self.folder not in _damaged:
                _damaged.add(self.folder)
                log.error("The snapshot %s is damaged: %s.", self.folder, fault)
            raise DamagedError.of(Code.STORAGE_FAILED, _DAMAGED)

    def unmount(self) -> None:
        if self._database:
            _forget(self.engine, self._database)
            self._database = None

    def release(self) -> None:
        with self.hold:
            self.unmount()


@dataclass(eq=False)
class Draft:
    """`left_out` counts the source rows that are not stored, by their table and the reason."""

    folder: Path
    engine: EmbeddedEngine
    hold: IO[bytes]
    notices: list[Problem] = field(default_factory=list)
    left_out: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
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
        scopes: Collection[str] = (),
    ) -> None:
        """Store the rows of `select`, sorted once for each set of columns in `lookups`.

        The columns `labels` get an index that finds a value, without another copy of the rows.
        The columns `scopes`, and others that hold paths, get a dictionary if they have few values.
        """
        self._tables.append(self._store(len(self._tables), name, select, lookups, labels, scopes))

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
        scopes: Collection[str] = (),
    ) -> StoredTable:
        columns = self.engine.describe(select)
        orders = sort_orders(lookups, columns)
        table = StoredTable(
            name=name,
            folder=f"tables/{number}",
            columns=columns,
            orders=orders,
            bloom_filters=bloom_filters(labels, columns, orders),
        )
        with self._written(table, select) as stored:
            statistics = measure_columns(self.engine, stored, columns)
            table = table.model_copy(update={"statistics": statistics})
            # A source may be readable only once, so its values are counted after it is stored.
            if not (types := encoded_columns(self.engine, stored, table, scopes)):
                return table
            changes = {"folder": f"{table.folder}-encoded", "columns": columns | types}
            encoded = table.model_copy(update=changes)
            with self._written(encoded, f"SELECT * FROM {stored}"):
                pass
        shutil.rmtree(self.folder / table.folder)
        return encoded

    @contextmanager
    def _written(self, table: StoredTable, select: str) -> Iterator[str]:
        """Gives SQL for the new table, which can be read until the block ends."""
        (self.folder / table.folder).mkdir(parents=True)
        database = _create_database(self.engine)
        try:
            self.engine.command(create_sql(database, table, self.folder, readonly=False))
            self.engine.command(insert_sql(database, table, select))
            yield f"{database}.{quote(table.name)}"
        finally:
            _forget(self.engine, database)

    def seal(self, fingerprint: str) -> Snapshot:
        """The finished tables, which only this process knows of until they are published."""
        shutil.rmtree(self.scratch)
        files = (path for path in (self.folder / "tables").rglob("*") if path.is_file())
        sizes = {path.relative_to(self.folder).as_posix(): path.stat().st_size for path in files}
        manifest = Manifest(
            fingerprint=fingerprint,
            tables=tuple(self._tables),
            sizes=sizes,
            checksums={name: integrity.checksum(self.folder / name) for name in sizes},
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
