"""ClickHouse inside this process. It keeps nothing of its own: tables come from snapshots."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Self

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded.connection_pool import Pool
from gkg_mcp.engine.errors import StatementError, command_failure, query_failure
from gkg_mcp.engine.parameters import as_texts, with_integers_as_text, with_lists_as_rows
from gkg_mcp.engine.protocol import Rows, Statement

if TYPE_CHECKING:
    from gkg_mcp.engine.embedded.client import Client

_SHORTEST_LIMIT = 0.001  # ClickHouse reads a time limit of 0 as none
_JOINS_AS_WRITTEN = {
    "query_plan_optimize_join_order_limit": 0,
    "query_plan_join_swap_table": 0,
    "use_statistics": 0,
}
# With no estimate of its own, ClickHouse splits each hash table for many threads, at a fixed cost.
_SMALL_JOINS, _SMALL_BUILD = {"hash_join_layout": "serial"}, 100_000


@dataclass(frozen=True)
class EmbeddedEngine:
    """An `Engine` that can also write. Safe to call from many threads at once."""

    _readers: Pool
    _writers: Pool
    max_memory: int | None = None
    _inspect: Callable[[str], None] | None = None
    _diagnose: Callable[[StatementError], None] | None = None

    def checked_by(
        self, inspect: Callable[[str], None], diagnose: Callable[[StatementError], None]
    ) -> Self:
        """The same engine, with two checks of each `select`.

        `inspect` may refuse its SQL. If it fails, `diagnose` may raise a better error.
        """
        return replace(self, _inspect=inspect, _diagnose=diagnose)

    def limited(self, max_memory: int) -> Self:
        """The same engine, where one `select` may use at most this many bytes."""
        return replace(self, max_memory=max_memory)

    def select(self, statement: Statement, deadline: Deadline | None = None) -> Rows:
        """Run a read-only statement. Text that is not UTF-8 comes back as hexadecimal."""
        parameters = as_texts(statement.parameters)
        sql = with_integers_as_text(with_lists_as_rows(statement.sql, parameters), parameters)

        def read(client: "Client") -> Rows:
            return client.rows(sql, parameters, self._limits(deadline) | _join_settings(statement))

        try:
            if self._inspect:
                self._inspect(sql)
            with _failing_as(partial(query_failure, deadline=deadline)):
                return self._readers.run(read, deadline)
        except StatementError as error:
            if self._diagnose:
                self._diagnose(error)
            raise

    def describe(self, sql: str) -> dict[str, str]:
        """The ClickHouse type of each column of a `SELECT`, by name, without running it."""
        describe = f"DESCRIBE (\n{sql}\n) SETTINGS print_pretty_type_names = 0"
        with _failing_as(command_failure):
            rows = self._readers.run(lambda client: client.rows(describe))
        return {row[0]: row[1] for row in rows}

    def command(self, sql: str) -> None:
        """Run a statement that writes, with no limit. Its error gives ClickHouse's reason."""
        with _failing_as(command_failure):
            self._writers.run(lambda client: client.run(sql))

    def insert(self, table: str, rows: Statement, deadline: Deadline) -> None:
        """Write the rows of a `SELECT` to `table`, with the limits and errors of `select`."""
        parameters = as_texts(rows.parameters)
        limits = ", ".join(f"{name} = {value}" for name, value in self._limits(deadline).items())
        sql = f"INSERT INTO {table} SETTINGS {limits}\n{with_lists_as_rows(rows.sql, parameters)}"
        with _failing_as(partial(query_failure, deadline=deadline)):
            self._writers.run(lambda client: client.run(sql, parameters), deadline)

    def export(self, sql: str, format: str) -> bytes:
        """The rows of a `SELECT` in a ClickHouse format, such as `Native`."""
        with _failing_as(command_failure):
            return self._readers.run(lambda client: client.run(f"{sql}\n FORMAT {format}"))

    def _limits(self, deadline: Deadline | None) -> dict[str, object]:
        limits: dict[str, object] = {}
        if deadline:
            limits["max_execution_time"] = f"{max(deadline.remaining, _SHORTEST_LIMIT):.3f}"
        if self.max_memory:
            limits["max_memory_usage"] = int(self.max_memory)
        return limits


def _join_settings(statement: Statement) -> dict[str, object]:
    if not statement.largest_build:
        return {}
    return {**_JOINS_AS_WRITTEN, **(_SMALL_JOINS if statement.largest_build < _SMALL_BUILD else {})}


@contextmanager
def _failing_as(failure: Callable[[str], StatementError]) -> Iterator[None]:
    from clickhouse_connect.driver.exceptions import Error

    try:
        yield
    except Error as error:
        raise failure(str(error)) from error


# At level 2 a statement may set its own limits, but cannot write.
_ENGINE = EmbeddedEngine(Pool({"readonly": 2}), Pool({}))


def embedded_engine() -> EmbeddedEngine:
    """The one engine of this process. It starts at its first statement."""
    return _ENGINE
