"""Copy a snapshot's tables to the ClickHouse server: first under other names, then swapped in."""

import hashlib
import os
import platform
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.engine.protocol import Statement, literal, quote
from gkg_mcp.engine.remote.engine import RemoteEngine, remote_engine
from gkg_mcp.engine.snapshots.manifest import StoredTable
from gkg_mcp.engine.snapshots.snapshot import Snapshot
from gkg_mcp.engine.snapshots.table_ddl import create_on_server_sql
from gkg_mcp.errors import Code, EngineError, GkgError
from gkg_mcp.importers.named.table_swap import TableSwap
from gkg_mcp.settings import Settings

BATCH_BYTES = 32 * 1024**2
REPLICA_LAG_SECONDS = 30
_KIND = "SELECT engine FROM system.databases WHERE name = {database:String}"


@dataclass(frozen=True)
class Upload:
    engine: RemoteEngine
    database: str
    tables: TableSwap
    replace: bool
    own: frozenset[str] = frozenset()

    def send(self, snapshot: Snapshot, progress: Callable[[str], None]) -> None:
        stored = snapshot.manifest.tables
        names = [table.name for table in stored]
        comment = f"gkg-mcp import {uuid.uuid4().hex}"
        self.tables.clear()
        self._displaced(names)
        try:
            for number, table in enumerate(stored, 1):
                progress(f"Sending table {number} of {len(stored)}: {table.name}")
                staged = self.tables.sql(self.tables.staged(number))
                self.engine.command(f"{self._create_sql(staged, table)} COMMENT {literal(comment)}")
                self._copy(snapshot, table, staged)
            self.tables.swap(names, self._displaced(names), comment)
        finally:
            try:
                self.tables.clear()
            except EngineError:
                progress(
                    f"Tables whose names start with {self.tables.prefix} may be left on the "
                    "server, and may hold the earlier rows. Import again to put them right."
                )

    def _displaced(self, names: Iterable[str]) -> set[str]:
        taken = set(names).intersection(self.tables.comments())
        if (others := sorted(taken - self.own)) and not self.replace:
            listed = ", ".join(others[:8]) + (", …" if others[8:] else "")
            raise GkgError.of(
                Code.ALREADY_EXISTS,
                f"The database `{self.database}` already has these tables: {listed}. Nothing was "
                "changed. Add --replace to overwrite them, or set CLICKHOUSE_DATABASE to another.",
            )
        return taken

    def _create_sql(self, staged: str, table: StoredTable) -> str:
        sql = create_on_server_sql(staged, table)
        kinds = self.engine.select(Statement(_KIND, {"database": self.database}))
        if kinds and kinds[0][0] == "Replicated":
            # Its other replicas would get a plain table, but none of the rows.
            return sql.replace(") ENGINE = MergeTree ", ") ENGINE = ReplicatedMergeTree ", 1)
        return sql

    def _copy(self, snapshot: Snapshot, table: StoredTable, staged: str) -> None:
        sent = 0
        for rows, batch in _batches(snapshot, table):
            self.engine.insert(staged, batch, "Native")
            sent += rows
        stored = self._count(staged, sent)
        if stored != sent:
            message = f"The server holds {stored:,} of the {sent:,} rows of `{table.name}`."
            raise EngineError.of(Code.ENGINE_FAILED, f"{message} Nothing was changed.")

    def _count(self, staged: str, expected: int) -> int:
        """The replica that is asked may not yet have seen what another was sent."""
        ends = time.monotonic() + REPLICA_LAG_SECONDS
        while True:
            [[stored]] = self.engine.select(Statement(f"SELECT count() FROM {staged}"))
            if stored >= expected or time.monotonic() >= ends:
                return int(stored)
            time.sleep(0.25)


def upload_to(settings: Settings, graph: Path, replace: bool) -> Upload:
    """Reaches the server now, so that a wrong setting does not show only after a long import."""
    if not settings.clickhouse.configured:
        raise GkgError.of(
            Code.INVALID_SETTING,
            "No ClickHouse server is set. Set CLICKHOUSE_URL (or CLICKHOUSE_HOST), "
            "CLICKHOUSE_USER, CLICKHOUSE_PASSWORD and CLICKHOUSE_DATABASE.",
            "--to-server",
        )
    engine = remote_engine(settings)
    [[database]] = engine.select(Statement("SELECT currentDatabase()"))
    owner = hashlib.sha256(os.fsencode(f"{platform.node()}:{graph}")).hexdigest()[:12]
    return Upload(engine, database, TableSwap(engine, database, f"_gkg_{owner}_"), replace)


def _batches(snapshot: Snapshot, table: StoredTable) -> Iterator[tuple[int, bytes]]:
    """Each part of the table in slices of about `BATCH_BYTES`, with their counts of rows."""
    source = f"{snapshot.mount()}.{quote(table.name)}"
    plainly = "SETTINGS optimize_use_projections = 0"
    parts = f"SELECT _part, count(), sum(byteSize(*)) FROM {source} GROUP BY _part {plainly}"
    for part, rows, size in snapshot.engine.select(Statement(parts)):
        step = max(1, rows * BATCH_BYTES // max(size, 1))
        for start in range(0, rows, step):
            end = min(start + step, rows)
            within = f"_part = {literal(part)} AND _part_offset >= {start} AND _part_offset < {end}"
            select = f"SELECT * FROM {source} WHERE {within} {plainly}"
            yield end - start, snapshot.engine.export(select, "Native")
