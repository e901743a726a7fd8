"""A task's truth, from its own SQL on the graph's tables. The compiler has no part in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sqlglot
from sqlglot import exp
from sqlglot.errors import SqlglotError

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import Engine, Statement, quote
from gkg_mcp.errors import Code, GkgError, Problem, nearest
from gkg_mcp.evaluation.agent.suite import Task
from gkg_mcp.graph import Graph

MAX_ROWS = 1000


@dataclass(frozen=True)
class Case:
    task: Task
    truth: tuple[object, ...]


def with_truths(tasks: Sequence[Task], graph: Graph, seconds: float) -> list[Case]:
    """Every task with its truth, or an error that lists the tasks that have none."""
    cases, problems = [], []
    with graph._live.reading() as built:
        tables = built.databases
        for task in tasks:
            try:
                sql = _in_database(task.sql, tables)
                cases.append(Case(task, _truth(task, sql, built.engine, seconds)))
            except GkgError as error:
                problems.append(Problem(Code.INVALID_SUITE, str(error), f"task {task.id}"))
    if problems:
        raise GkgError(*problems[:10])
    return cases


def _truth(task: Task, sql: str, engine: Engine, seconds: float) -> tuple[object, ...]:
    rows = engine.select(Statement(sql), Deadline(seconds))
    if rows and len(rows[0]) != 1:
        raise _error(f"Its SQL gives {len(rows[0])} columns. Select the answer alone.")
    if task.expect == "value" and not rows:
        raise _error("Its SQL gives no row, so the question has no answer in this graph.")
    if task.expect == "value" and len(rows) > 1:
        raise _error(f'Its SQL gives {len(rows):,} rows. Remove the tie, or say "expect: set".')
    if len(rows) > MAX_ROWS:
        raise _error(f"Its SQL gives {len(rows):,} rows. An answer has at most {MAX_ROWS:,}.")
    return tuple(row[0] for row in rows)


def _in_database(sql: str, tables: Mapping[str, str | None]) -> str:
    """The SQL as it was written, with its database in front of each table."""
    query = _parse(sql)
    own = {cte.alias for cte in query.find_all(exp.CTE)}
    starts = []
    for table in query.find_all(exp.Table):
        if not isinstance(table.this, exp.Identifier):
            raise _error("Its SQL calls a table function. Read the graph's own tables.")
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
        raise _error(f"Its SQL cannot be read: {str(error).splitlines()[0]}") from None
    if len(statements) != 1 or not isinstance(statements[0], exp.Query):
        raise _error("Its SQL must be one SELECT.")
    return statements[0]


def _error(message: str) -> GkgError:
    return GkgError.of(Code.INVALID_SUITE, message)
