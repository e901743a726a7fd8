"""A chDB session, whose rows are decoded by the driver that also decodes a server's.

The driver's own client for chDB splits each statement into tokens twice, in Python, to find its
placeholders. That takes a tenth as long as a lookup by key, and we know the parameters already.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast
from urllib.parse import urlencode

import chdb
from clickhouse_connect.driver import ctypes
from clickhouse_connect.driver.exceptions import DatabaseError
from clickhouse_connect.driver.query import QueryContext, QueryResult
from clickhouse_connect.driver.transform import NativeTransform

from gkg_mcp.engine.protocol import Rows, literal

_ADDRESS = ":memory:?" + urlencode({"config-file": Path(__file__).with_name("embedded.xml")})
# The driver sets these on a server too.
_AS_ON_A_SERVER = {
    "date_time_input_format": "best_effort",
    "cast_string_to_dynamic_use_inference": 1,
}


class Client:
    """For one thread at a time. A failure is the driver's `DatabaseError`."""

    def __init__(self, settings: Mapping[str, object]) -> None:
        try:
            self._session: Any = chdb.connect(_ADDRESS)
        except RuntimeError as error:
            raise DatabaseError(str(error)) from error
        self._decoding = QueryContext()
        self.run(f"SET {_assignments({**_AS_ON_A_SERVER, **settings})}")

    def run(self, sql: str, parameters: Mapping[str, str] | None = None) -> bytes:
        """What the statement prints."""
        try:
            return self._session.query(sql, "TabSeparated", params=parameters).bytes() or b""
        except (RuntimeError, TypeError, UnicodeError) as error:
            text = str(error)
            raise DatabaseError(text[max(text.find("Code: "), 0) :].strip()) from error

    def rows(
        self,
        sql: str,
        parameters: Mapping[str, str] | None = None,
        settings: Mapping[str, object] | None = None,
    ) -> Rows:
        clause = f"\n SETTINGS {_assignments(settings)}" if settings else ""
        native = self.run(f"{sql}{clause}\n FORMAT Native", parameters)
        buffer = ctypes.RespBuffCls(_Source(native))  # type: ignore[no-untyped-call]
        result = NativeTransform.parse_response(buffer, self._decoding)
        return cast("QueryResult", result).result_rows

    def close(self) -> None:
        self._session.close()


class _Source:
    """Bytes in the shape of the HTTP response that the driver reads."""

    def __init__(self, data: bytes) -> None:
        self.gen = iter([data])

    def close(self) -> None:
        pass


def _assignments(settings: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {literal(str(value))}" for name, value in settings.items())
