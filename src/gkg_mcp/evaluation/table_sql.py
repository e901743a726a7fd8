"""Checking that SQL from a suite or a model only reads a graph's own tables."""

from collections.abc import Mapping

import sqlglot
from sqlglot import exp
from sqlglot.errors import SqlglotError

from gkg_mcp.engine.protocol import quote
from gkg_mcp.errors import Code, GkgError, nearest


def in_database(sql: str, tables: Mapping[str, str | None]) -> str:
    """One `SELECT` as it was written, with its database in front of each table."""
    query = _parse(sql)
    _refuse_other_reads(query)
    own = {cte.alias for cte in query.find_all(exp.CTE)}
    starts = []
    for table in query.find_all(exp.Table):
        if not isinstance(table.this, exp.Identifier):
            raise _error("The SQL calls a table function. Read the graph's own tables.")
        if table.name in own and not table.db:
            continue
        if table.name not in tables:
            known = ", ".join(nearest(table.name, tables) or list(tables)[:20])
            raise _error(f'The graph has no table "{table.name}". It has: {known}.')
        starts.append((table.parts[0].meta["start"], table.this.meta["start"], tables[table.name]))
    # Printing the tree instead would respell functions.
    for start, name, database in sorted(starts, reverse=True):
        sql = sql[:start] + (f"{quote(database)}." if database else "") + sql[name:]
    return sql.rstrip("; \n")


def _parse(sql: str) -> exp.Query:
    try:
        statements = [one for one in sqlglot.parse(sql, read="clickhouse") if one]
    except (SqlglotError, RecursionError) as error:
        raise _error(f"The SQL cannot be read: {str(error).splitlines()[0]}") from None
    if len(statements) != 1 or not isinstance(statements[0], exp.Query):
        raise _error("The SQL must be one SELECT.")
    return statements[0]


def _refuse_other_reads(query: exp.Query) -> None:
    """ClickHouse also reads outside `FROM`: with `file(…)`, and with `IN database.table`."""
    calls_file = any(call.name.lower() == "file" for call in query.find_all(exp.Anonymous))
    sets = (it for test in query.find_all(exp.In) for it in [test.args.get("field")] if it)
    if calls_file or any(isinstance(it, exp.Column) and it.table for it in sets):
        raise _error("The SQL reads outside FROM. Read the graph's own tables, with SELECT.")


def _error(message: str) -> GkgError:
    return GkgError.of(Code.INVALID_SUITE, message)
