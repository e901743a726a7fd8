"""A task's truth, from its own SQL on the graph's tables. The compiler has no part in it."""

from collections.abc import Sequence
from dataclasses import dataclass

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import Engine, Statement
from gkg_mcp.errors import Code, GkgError, Problem
from gkg_mcp.evaluation.agent.suite import Task
from gkg_mcp.evaluation.table_sql import in_database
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
                sql = in_database(task.sql, tables)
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


def _error(message: str) -> GkgError:
    return GkgError.of(Code.INVALID_SUITE, message)
