"""What was learned of each file by the last import, so that only changed files are read again."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

_TABLE = "CREATE TABLE IF NOT EXISTS results (key TEXT PRIMARY KEY, result TEXT NOT NULL)"


class Cache:
    """A key must hold all that its result depends on."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._stored: dict[str, str] = dict(database.execute("SELECT key, result FROM results"))
        self._unused = set(self._stored)

    def get(self, key: str) -> str | None:
        self._unused.discard(key)
        return self._stored.get(key)

    def put(self, key: str, result: str) -> None:
        self._database.execute("INSERT OR REPLACE INTO results VALUES (?, ?)", (key, result))

    def drop_unused(self) -> None:
        self._database.executemany("DELETE FROM results WHERE key = ?", zip(self._unused))


@contextmanager
def open_cache(file: Path) -> Iterator[Cache]:
    """An import that is interrupted keeps what it has done. A damaged cache is started anew."""
    for attempt in "first", "again":
        with closing(sqlite3.connect(file)) as database:
            try:
                database.execute(_TABLE)
                cache = Cache(database)
            except sqlite3.DatabaseError:
                if attempt == "again":
                    raise
                file.unlink()
                continue
            try:
                yield cache
                cache.drop_unused()
            finally:
                database.commit()
            return
