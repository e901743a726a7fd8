"""What earlier runs fetched, in SQLite: it lets an import resume, and ask only for what changed."""

import json
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.importers.gitlab.api import Json

_FORMAT = 1
_SCHEMA = """
PRAGMA secure_delete = ON;
PRAGMA synchronous = NORMAL;
BEGIN;
CREATE TABLE IF NOT EXISTS view (description TEXT);
CREATE TABLE IF NOT EXISTS lists (project INT, kind TEXT, since REAL, PRIMARY KEY (project, kind));
CREATE TABLE IF NOT EXISTS items (
    project INT, kind TEXT, id INT, body TEXT, parts TEXT, settled INT,
    PRIMARY KEY (project, kind, id)
);
COMMIT;
"""
_OF_LIST = "WHERE project = ? AND kind = ?"


@dataclass(frozen=True)
class Item:
    """A merge request, issue or pipeline, with those of its parts that have been fetched."""

    body: Json
    parts: Json


@dataclass(frozen=True)
class CachedList:
    """One project's items of one kind. Nothing lasts until `commit`."""

    _db: sqlite3.Connection
    _key: tuple[int, str]

    def since(self) -> float | None:
        """A time before which every change is known."""
        row = self._db.execute(f"SELECT since FROM lists {_OF_LIST}", self._key).fetchone()
        return row[0] if row else None

    def set_since(self, since: float | None) -> None:
        self._db.execute("REPLACE INTO lists VALUES (?, ?, ?)", (*self._key, since))

    def ids(self) -> list[int]:
        found = self._db.execute(f"SELECT id FROM items {_OF_LIST} ORDER BY id", self._key)
        return [id for (id,) in found]

    def put(self, id: int, body: Json | None, *, settled: bool) -> None:
        """Keeps the parts of an item that is unchanged, and was `settled` when it was last put.

        With no `body` only the id is kept, so that the list's length can still be compared.
        """
        self._db.execute(
            "INSERT INTO items VALUES (?, ?, ?, ?, '{}', ?) ON CONFLICT (project, kind, id)"
            " DO UPDATE SET body = excluded.body, parts = '{}', settled = excluded.settled"
            " WHERE body IS NOT excluded.body OR NOT settled",
            (*self._key, id, body and json.dumps(body, sort_keys=True), settled),
        )

    def set_parts(self, id: int, parts: Json) -> None:
        sql = f"UPDATE items SET parts = ? {_OF_LIST} AND id = ?"
        self._db.execute(sql, (json.dumps(parts), *self._key, id))

    def keep_only(self, ids: Collection[int]) -> None:
        gone = [(*self._key, id) for id in self.ids() if id not in ids]
        self._db.executemany(f"DELETE FROM items {_OF_LIST} AND id = ?", gone)

    def items(self) -> Iterator[Item]:
        for id in self.ids():
            sql = f"SELECT body, parts FROM items {_OF_LIST} AND id = ?"
            body, parts = self._db.execute(sql, (*self._key, id)).fetchone()
            if body:
                yield Item(json.loads(body), json.loads(parts))

    def commit(self) -> None:
        self._db.commit()


@dataclass(frozen=True)
class Cache:
    _db: sqlite3.Connection

    def list_of(self, project: int, kind: str) -> CachedList:
        return CachedList(self._db, (project, kind))

    def keep_only(self, projects: Collection[int]) -> None:
        known = self._db.execute("SELECT project FROM items UNION SELECT project FROM lists")
        gone = [row for row in known if row[0] not in projects]
        with self._db:
            self._db.executemany("DELETE FROM items WHERE project = ?", gone)
            self._db.executemany("DELETE FROM lists WHERE project = ?", gone)


@contextmanager
def open_cache(file: Path, view: Json) -> Iterator[Cache]:
    """`view` is all that decides what a run may see. What another view fetched is erased."""
    description = json.dumps([_FORMAT, view], sort_keys=True)
    file.touch(mode=0o600)
    try:
        with closing(sqlite3.connect(file)) as db:
            db.executescript(_SCHEMA)
            if db.execute("SELECT description FROM view").fetchone() != (description,):
                with db:
                    for table in "items", "lists", "view":
                        db.execute(f"DELETE FROM {table}")
                    db.execute("INSERT INTO view VALUES (?)", (description,))
            yield Cache(db)
    except sqlite3.Error as error:
        message = f"The cache cannot be used: {error}. Free some space, or delete this file."
        raise GkgError.of(Code.STORAGE_FAILED, message, str(file)) from None
