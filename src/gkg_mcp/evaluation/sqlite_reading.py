"""Opening a SQLite file for SQL that may only read it, and only for so long."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from gkg_mcp.engine.deadline import Deadline

_READS = (
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
)


@contextmanager
def read_only(path: Path, deadline: Deadline) -> Iterator[sqlite3.Connection]:
    """A statement that is still running at the deadline is interrupted."""
    with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
        database.text_factory = lambda data: data.decode(errors="replace")
        database.set_progress_handler(lambda: deadline.remaining <= 0, 10_000)
        yield database


def select(database: sqlite3.Connection, sql: str) -> sqlite3.Cursor:
    """Runs SQL from outside. A read-only file still lets ATTACH and VACUUM INTO make others."""
    database.set_authorizer(
        lambda action, *_: sqlite3.SQLITE_OK if action in _READS else sqlite3.SQLITE_DENY
    )
    return database.execute(sql)
