"""Putting staged tables in the place of a database's own, so that it can be undone half way.

Replicated and Shared databases rename only one table in a statement. So a journal says that a swap
has begun, and it is dropped when all tables are in place. A swap that has a journal is undone.
"""

import json
from dataclasses import dataclass

from gkg_mcp.engine.errors import StatementError
from gkg_mcp.engine.protocol import Statement, literal, quote
from gkg_mcp.engine.remote.engine import RemoteEngine

_COMMENTS = "SELECT name, comment FROM system.tables WHERE database = {database:String}"
_NO_EXCHANGE = ("NOT_IMPLEMENTED", "UNSUPPORTED_METHOD")


@dataclass(frozen=True)
class TableSwap:
    """`prefix` starts the names of one graph's passing tables, so a later run can find them."""

    engine: RemoteEngine
    database: str
    prefix: str

    def staged(self, number: int) -> str:
        return f"{self.prefix}new_{number}"

    def comments(self) -> dict[str, str]:
        """Each table of the database, with its comment."""
        rows = self.engine.select(Statement(_COMMENTS, {"database": self.database}))
        return {row[0]: row[1] for row in rows}

    def sql(self, table: str) -> str:
        return f"{quote(self.database)}.{quote(table)}"

    def swap(self, names: list[str], displaced: set[str], comment: str) -> None:
        """Only the staged tables have this `comment`, which tells them from the old ones."""
        plan = literal(json.dumps({"comment": comment, "names": names}))
        self.engine.command(
            f"CREATE TABLE {self.sql(self._journal)} (unused UInt8) ENGINE = Null COMMENT {plan}"
        )
        for number, name in enumerate(names, 1):
            move = self._exchange if name in displaced else self._rename
            move(self.staged(number), name)
        self._drop(self._journal)

    def clear(self) -> None:
        """Undo a swap that did not end, and only then drop the passing tables."""
        if plan := self.comments().get(self._journal):
            self._undo(**json.loads(plan))
            self._drop(self._journal)
        for name in self.comments():
            if name.startswith(self.prefix):
                self._drop(name)

    @property
    def _journal(self) -> str:
        return f"{self.prefix}swap"

    def _undo(self, comment: str, names: list[str]) -> None:
        aside = {number: f"{self.prefix}aside_{number}" for number in range(1, len(names) + 1)}
        # A statement of the swap may still be on its way. Under these names it finds no table.
        tables = self.comments()
        for number, name in aside.items():
            if self.staged(number) in tables:
                self._rename(self.staged(number), name)
        tables = self.comments()
        for number, name in enumerate(names, 1):
            if tables.get(name) == comment:
                move = self._exchange if aside[number] in tables else self._rename
                move(name, aside[number])
            elif name not in tables and tables.get(aside[number], comment) != comment:
                self._rename(aside[number], name)

    def _rename(self, table: str, to: str) -> None:
        self.engine.command(f"RENAME TABLE {self.sql(table)} TO {self.sql(to)}")

    def _exchange(self, one: str, other: str) -> None:
        first, second = self.sql(one), self.sql(other)
        try:
            self.engine.command(f"EXCHANGE TABLES {first} AND {second}")
        except StatementError as error:
            if error.name not in _NO_EXCHANGE:
                raise
            # An Ordinary database, or a file system that cannot exchange. Both take this form.
            third = self.sql(f"_moving{self.prefix}")
            moves = f"{first} TO {third}, {second} TO {first}, {third} TO {second}"
            self.engine.command(f"RENAME TABLE {moves}")

    def _drop(self, table: str) -> None:
        self.engine.command(f"DROP TABLE IF EXISTS {self.sql(table)}")
