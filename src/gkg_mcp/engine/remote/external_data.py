"""Lists too long for an HTTP parameter, which travel beside the statement as external data."""

import re
from dataclasses import dataclass

from gkg_mcp.engine.parameters import TYPED_PLACEHOLDER, bound, members_of
from gkg_mcp.engine.protocol import Statement, literal
from gkg_mcp.engine.remote.common_subqueries import with_common_subqueries
from gkg_mcp.errors import Code, EngineError

_FIELD_BYTES = 128 * 1024 - 64  # `http_max_field_value_size`, less the FORMAT clause
_MOST_PARAMETERS = 950  # `http_max_fields`, less those that are not parameters
# A parameter becomes a literal, which ClickHouse copies at each use and each step of planning.
_LIST_BYTES = 32 * 1024


@dataclass(frozen=True)
class Request:
    """Each of `tables` has one row, whose column `list` is the text of a list."""

    sql: str
    parameters: dict[str, object]
    tables: dict[str, bytes]


def request_for(statement: Statement) -> Request:
    """The statement, with no field too long for ClickHouse's HTTP interface."""
    parameters = bound(statement.sql, statement.parameters)
    texts = {name: str(value).encode() for name, value in parameters.items()}
    long = {
        name: f"_gkg_list_{name}"
        for name, text in texts.items()
        if len(text) > _LIST_BYTES and isinstance(statement.parameters[name], list)
    }

    def attached(found: re.Match[str]) -> str:
        if found["name"] not in long:
            return found[0]
        # The type is named here, since a table's structure would go in the URL.
        members, table = f"CAST(list, {literal(found['type'])})", long[found["name"]]
        if not found["test"]:
            return f"(SELECT {members} FROM {table})"
        return f"IN (SELECT {members_of(members, found['type'])} FROM {table})"

    sql = TYPED_PLACEHOLDER.sub(attached, statement.sql) if long else statement.sql
    if len(sql.encode()) > _FIELD_BYTES:
        sql = with_common_subqueries(sql)
    short = {name: value for name, value in parameters.items() if name not in long}
    longest = max(map(len, [sql.encode(), *(texts[name] for name in short)]))
    if longest > _FIELD_BYTES or len(parameters) > _MOST_PARAMETERS:
        raise EngineError.of(
            Code.LIMIT_EXCEEDED,
            "The query is too large for a ClickHouse server. "
            "Use shorter values, or fewer filters, relationships or hops.",
        )
    return Request(sql, short, {table: texts[name] for name, table in long.items()})
