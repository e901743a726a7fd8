"""A ClickHouse server or cluster, over HTTP. Nothing here loads chDB."""

import re
import uuid
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self, TypeVar

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.errors import StatementError, command_failure, query_failure
from gkg_mcp.engine.protocol import Rows, Statement
from gkg_mcp.engine.remote.address import address_of, wake_timeout_of
from gkg_mcp.engine.remote.connection_pool import ServerConnection, Session
from gkg_mcp.engine.remote.errors import Disconnected, driver_errors, server_failure
from gkg_mcp.engine.remote.external_data import Request, request_for
from gkg_mcp.engine.remote.running_statement import RunningStatement
from gkg_mcp.settings import Settings

if TYPE_CHECKING:
    from clickhouse_connect.driver.external import ExternalData

T = TypeVar("T")

# The server's own time limit is for when our kill does not reach it.
_GRACE_SECONDS = 1
_STALE_PROFILE = ("READONLY", "SETTING_CONSTRAINT_VIOLATION")
_INDENT = re.compile(r"\n *")


@dataclass(frozen=True)
class RemoteEngine:
    """An `Engine` that can also write, if its user may. Safe to call from many threads at once."""

    _server: ServerConnection
    _timeout: float
    max_memory: int | None = None

    @property
    def database(self) -> str:
        """Where a table with no database in its name is looked for."""
        if named := self._server.address.database:
            return named
        return str(self.select(Statement("SELECT currentDatabase()"))[0][0])

    def limited(self, max_memory: int) -> Self:
        """The same engine, where one `select` may use this many bytes, if the user may say so."""
        return replace(self, max_memory=max_memory)

    def connect(self, deadline: Deadline | None = None, *, again: bool = False) -> None:
        """Return once the server has answered. With no deadline, one that is idle has time to wake.

        A recent answer will do, unless `again`.
        """
        if again:
            self._server.reset()
        self._server.session(deadline)

    def select(self, statement: Statement, deadline: Deadline | None = None) -> Rows:
        """Run a read-only statement. With no deadline, it has the time of one call."""
        return self._read(statement, deadline, query_failure)

    def describe(self, sql: str) -> dict[str, str]:
        """The ClickHouse type of each column of a `SELECT`, by name, without running it."""
        statement = Statement(f"DESCRIBE (\n{sql}\n)")
        rows = self._read(statement, None, command_failure)
        # A read-only user cannot ask for types on one line.
        return {row[0]: _INDENT.sub("", row[1].replace(",\n", ", \n")) for row in rows}

    def command(self, sql: str) -> None:
        """Run a statement that writes, with no limit. Its error gives ClickHouse's reason."""
        self._write(sql, None)

    def insert(self, table: str, data: bytes, format: str) -> None:
        """Add rows in a ClickHouse format, such as `Parquet`. `table` is SQL: see `quote`."""
        if data:
            # A replicated table would drop a batch that equals an earlier one.
            unique = f"insert_deduplication_token = '{uuid.uuid4()}'"
            self._write(f"INSERT INTO {table} SETTINGS {unique} FORMAT {format}", data)

    def _write(self, sql: str, data: bytes | None) -> None:
        def write(session: Session, query_id: str) -> None:
            settings = {**session.corrections, "query_id": query_id}
            session.client.command(sql, data=data, settings=settings)

        self.connect()
        self._run(write, None, command_failure)

    def _read(
        self, statement: Statement, given: Deadline | None, failure: Callable[[str], StatementError]
    ) -> Rows:
        request = request_for(statement)
        self.connect(given)
        deadline = given or Deadline(self._timeout)

        def read(session: Session, query_id: str) -> Rows:
            session.profile.check(request.sql)
            seconds = max(deadline.remaining, 0) + _GRACE_SECONDS
            limits = session.profile.limits(seconds, self.max_memory)
            settings = {**session.corrections, **limits, "query_id": query_id}
            return session.client.query(
                request.sql, request.parameters, settings, external_data=_external(request)
            ).result_rows

        try:
            return self._run(read, deadline, failure)
        except StatementError as error:
            if error.name not in _STALE_PROFILE:
                raise
        self._server.reset()
        return self._run(read, deadline, failure)

    def _run(
        self,
        work: Callable[[Session, str], T],
        deadline: Deadline | None,
        failure: Callable[[str], StatementError],
    ) -> T:
        try:
            return RunningStatement(self._server, work).result(deadline)
        except driver_errors() as error:
            ours = server_failure(error, failure)
        if isinstance(ours, Disconnected):
            self._server.reset()
        # The driver's error may name the host, so it is not kept as the cause.
        raise ours


def _external(request: Request) -> "ExternalData | None":
    from clickhouse_connect.driver.external import ExternalData

    external = ExternalData()
    for name, data in request.tables.items():
        external.add_file(file_name=name, data=data, fmt="RawBLOB", structure="list String")
    return external if request.tables else None


def remote_engine(settings: Settings) -> RemoteEngine:
    """The engine for `settings.clickhouse`. It connects at its first statement."""
    server = ServerConnection(
        address_of(settings.clickhouse), settings.timeout, wake_timeout_of(settings.clickhouse)
    )
    return RemoteEngine(server, settings.timeout)
