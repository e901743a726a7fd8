"""A suite of tasks: each is a question, and the SQL that gives its truth."""

from collections import Counter
from typing import Annotated, Literal, TypeAlias

from pydantic import Field, StringConstraints, field_validator

from gkg_mcp.evaluation.suites import SuiteModel

Expect: TypeAlias = Literal["value", "set", "list", "table"]
Text: TypeAlias = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class Task(SuiteModel):
    id: Text
    question: Text
    sql: Text
    expect: Expect = "value"
    shape: Text = "task"


class AgentSuite(SuiteModel):
    name: Text | None = None
    tasks: list[Task] = Field(min_length=1)

    @field_validator("tasks")
    @classmethod
    def _ids_differ(cls, tasks: list[Task]) -> list[Task]:
        [(name, times)] = Counter(task.id for task in tasks).most_common(1)
        if times > 1:
            raise ValueError(f'{times} tasks have the id "{name}". Give each its own')
        return tasks
