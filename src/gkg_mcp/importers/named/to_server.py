"""Copy a snapshot's tables to the ClickHouse server: first under other names, then swapped in."""

import hashlib
import os
import platform
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.engine.manifest import StoredTable
from gkg_mcp.engine.protocol import Statement, literal, quote
from gkg_mcp.engine.remote import RemoteEngine, remote_engine
from gkg_mcp.engine.snapshot import Snapshot
from gkg_mcp.engine.tables import create_on_server_sql
from gkg_mcp.errors import Code, EngineError, GkgError
from gkg_mcp.settings import Settings

BATCH_BYTES = 32 * 1024**2
_NAMES = "SELECT name FROM system.tables WHERE database = {database:String} ORDER BY name"


@dataclass(frozen=True)
class Upload:
    """`prefix` starts the names of this graph's passing tables, so a later run can clear them."""

    engine: RemoteEngine
    database: str
    prefix: str
    replace: bool

    def send(self, snapshot: Snapshot, progress: Callable[[str], None]) -> None:
        tables = snapshot.manifest.tables
        names = [table.name for table in tables]
        self._displaced(names)
        self._clear()
        try:
            for number, table in enumerate(tables, 1):
                progress(f"Sending table {number} of {len(tables)}: {table.name}")
                self._copy(snapshot, table, self._sql(f"{self.prefix}new_{number}"))
            self._swap(names)
        finally:
            with suppress(EngineError):
                self._clear()

    def _displaced(self, names: Iterable[str]) -> set[str]:
        taken = set(names).intersection(self._existing())
        if taken and not self.replace:
            listed = ", ".join(sorted(taken)[:8]) + (", …" if len(taken) > 8 else "")
            raise GkgError.of(
                Code.ALREADY_EXISTS,
                f"The database `{self.database}` already has these tables: {listed}. Nothing was "
                "changed. Add --replace to overwrite them, or set CLICKHOUSE_DATABASE to another.",
            )
        return taken

    def _copy(self, snapshot: Snapshot, table: StoredTable, staged: str) -> None:
        self.engine.command(create_on_server_sql(staged, table))
        sent = 0
        for rows, batch in _batches(snapshot, table):
            self.engine.insert(staged, batch, "Native")
            sent += rows
        [[stored]] = self.engine.select(Statement(f"SELECT count() FROM {staged}"))
        if stored != sent:
            message = f"The server holds {stored:,} of the {sent:,} rows of `{table.name}`."
            raise EngineError.of(Code.ENGINE_FAILED, f"{message} Nothing was changed.")

    def _swap(self, names: list[str]) -> None:
        """One statement, which the server finishes even if this process dies."""
        displaced, moves = self._displaced(names), []
        for number, name in enumerate(names, 1):
            if name in displaced:
                moves.append((name, f"{self.prefix}old_{number}"))
            moves.append((f"{self.prefix}new_{number}", name))
        renames = ", ".join(f"{self._sql(old)} TO {self._sql(new)}" for old, new in moves)
        self.engine.command(f"RENAME TABLE {renames}")

    def _clear(self) -> None:
        for name in self._existing():
            if name.startswith(self.prefix):
                self.engine.command(f"DROP TABLE IF EXISTS {self._sql(name)}")

    def _existing(self) -> list[str]:
        rows = self.engine.select(Statement(_NAMES, {"database": self.database}))
        return [name for [name] in rows]

    def _sql(self, table: str) -> str:
        return f"{quote(self.database)}.{quote(table)}"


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
    return Upload(engine, database, f"_gkg_{owner}_", replace)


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
