"""A task's truth, from its own SQL on the graph's tables. The compiler has no part in it."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import Engine, Statement
from gkg_mcp.errors import Code, GkgError, Problem
from gkg_mcp.evaluation.agent.scoring import as_text, is_right
from gkg_mcp.evaluation.agent.suite import Task
from gkg_mcp.evaluation.agent.table_scoring import GoldTable, gold_table, is_right_table
from gkg_mcp.evaluation.question_sets import QuestionSet, gold_rows
from gkg_mcp.evaluation.table_sql import in_database
from gkg_mcp.graph import Graph

MAX_ROWS = 1000


@dataclass(frozen=True)
class Case:
    """`database` says which of a question set's graphs the task is about."""

    task: Task
    truth: tuple[object, ...] | GoldTable
    database: str = ""

    @property
    def expected(self) -> str:
        if isinstance(self.truth, GoldTable):
            return json.dumps(self.truth.rows, ensure_ascii=False, default=as_text)
        values = [as_text(value) for value in self.truth]
        return values[0] if self.task.expect == "value" else json.dumps(values, ensure_ascii=False)

    def is_solved_by(self, answer: str | None) -> bool:
        if answer is None:
            return False
        if isinstance(self.truth, GoldTable):
            return is_right_table(answer, self.truth)
        return is_right(answer, self.truth, self.task.expect)


def with_gold_rows(
    questions: QuestionSet, seconds: float, warn: Callable[[str], None]
) -> list[Case]:
    """A public set is not the user's to mend, so a question with no usable gold is left out."""
    cases = []
    for one in questions.questions:
        try:
            select = partial(gold_rows, questions.databases[one.database], seconds=seconds)
            gold = gold_table(one.sql, select)
            _refuse_too_many(gold.rows)
        except GkgError as error:
            warn(f"warning: {one.id} is left out: {error}")
            continue
        text = "\n".join(filter(None, (one.text, one.hint)))
        shape = one.category or "task"
        task = Task(id=one.id, question=text, sql=one.sql, expect="table", shape=shape)
        cases.append(Case(task, gold, one.database))
    if not cases:
        raise _error("No question has gold SQL that can be used.")
    return cases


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


def _truth(task: Task, sql: str, engine: Engine, seconds: float) -> tuple[object, ...] | GoldTable:
    rows = engine.select(Statement(sql), Deadline(seconds))
    if task.expect == "table":
        _refuse_too_many(rows)
        return GoldTable(tuple(map(tuple, rows)))
    if rows and len(rows[0]) != 1:
        raise _error(f"Its SQL gives {len(rows[0])} columns. Select the answer alone.")
    if task.expect == "value" and not rows:
        raise _error("Its SQL gives no row, so the question has no answer in this graph.")
    if task.expect == "value" and len(rows) > 1:
        raise _error(f'Its SQL gives {len(rows):,} rows. Remove the tie, or say "expect: set".')
    _refuse_too_many(rows)
    return tuple(row[0] for row in rows)


def _refuse_too_many(rows: Sequence[object]) -> None:
    if len(rows) > MAX_ROWS:
        raise _error(f"Its SQL gives {len(rows):,} rows. An answer has at most {MAX_ROWS:,}.")


def _error(message: str) -> GkgError:
    return GkgError.of(Code.INVALID_SUITE, message)
