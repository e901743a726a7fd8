"""Asking ClickHouse about a graph's tables, and remembering what a snapshot answered."""

from collections.abc import Callable, Iterator, MutableMapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

from gkg_mcp.catalog.graph_file.problems import problem
from gkg_mcp.catalog.relations import TableRows
from gkg_mcp.engine.protocol import Engine, Statement, literal, quote
from gkg_mcp.engine.snapshots.manifest import StoredTable
from gkg_mcp.errors import Code, EngineError, GraphFileError


@dataclass(frozen=True)
class Inspector:
    """Rows are measured only in a `snapshot`: anywhere else the answer would not stay true.

    In a `secured` graph a measure covers hidden rows too. It may save work, and shapes no answer.
    """

    engine: Engine
    database: str | None
    snapshot: bool
    facts: MutableMapping[str, Any]
    secured: bool = False
    uploaded: bool = False
    stored: Sequence[StoredTable] = ()

    @property
    def from_files(self) -> bool:
        """Whether the types were guessed and no key was enforced, here or before an upload."""
        return self.snapshot or self.uploaded

    @property
    def may_disclose(self) -> bool:
        """Whether what is measured of the rows may show in the schema or in an answer."""
        return self.snapshot and not self.secured

    def describe(self, sql: str) -> dict[str, str]:
        # As pairs, so that the order outlasts any way of storing JSON.
        pairs = self._recall(sql, lambda: map(list, self.engine.describe(sql).items()))
        return dict(pairs)

    def measure(self, values: str, rows: TableRows) -> list[Any]:
        """The one row of the aggregates `values` over `rows`."""
        sql = select(values, rows)
        return self._recall(sql, lambda: self.engine.select(Statement(sql))[0])

    def _recall(self, sql: str, ask: Callable[[], Any]) -> list[Any]:
        # Each process attaches a snapshot under a name of its own.
        asked = sql.replace(f"{quote(self.database)}.", "") if self.database else sql
        digest = sha256(asked.encode(errors="replace")).hexdigest()[:32]
        if digest not in self.facts:
            self.facts[digest] = list(ask())
        return list(self.facts[digest])


def select(values: str, rows: TableRows) -> str:
    final = " FINAL" if rows.final else ""
    where = f" WHERE {rows.condition}" if rows.condition else ""
    return f"SELECT {values} FROM {called(rows)}{final}{where}"


def called(rows: TableRows) -> str:
    """The table, with dummy arguments if it is a parameterized view."""
    arguments = ", ".join(
        f"{quote(name)} = defaultValueOfTypeName({literal(wanted.clickhouse)})"
        for name, wanted in rows.parameters
    )
    return f"{rows.table}({arguments})" if arguments else rows.table


def reason_for(error: EngineError) -> str:
    """Why ClickHouse refused a statement. A failure that is not the file's fault is raised."""
    if error.problems[0].code not in (Code.ENGINE_FAILED, Code.INVALID_VALUE):
        raise error
    reason = getattr(error, "reason", "") or str(error)
    for statement_follows in (" In scope ", " In query ", ": while executing", " Expected one of"):
        reason = reason.partition(statement_follows)[0]
    return reason.rstrip(".: ") + "."


@contextmanager
def errors_at(what: str, at: str) -> Iterator[None]:
    """Report ClickHouse's refusal within the block as a problem at a line of the graph file."""
    try:
        yield
    except EngineError as error:
        raise GraphFileError(problem(f"{what}: {reason_for(error)}", at)) from None
