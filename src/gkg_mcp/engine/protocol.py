"""What the rest of the program needs from ClickHouse, wherever it runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from gkg_mcp.engine.deadline import Deadline

Rows = Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Statement:
    """SQL with `{name:Type}` placeholders. A value is a number, a text, or a list of them.

    `largest_build` is given if its joins were planned: about how many rows the largest right side
    has. An engine may then run them as they are written.
    """

    sql: str
    parameters: Mapping[str, object] = field(default_factory=dict)
    largest_build: float | None = None


class Engine(Protocol):
    """Safe to call from many threads at once."""

    def select(self, statement: Statement, deadline: Deadline | None = None) -> Rows:
        """Run a read-only statement. Raises `EngineError`, whose text holds no SQL and no data."""

    def describe(self, sql: str) -> dict[str, str]:
        """The ClickHouse type of each column of a `SELECT`, by name, without running it."""


def quote(name: str) -> str:
    """A database, table or column name as it is written in SQL."""
    return "`" + name.replace("\\", "\\\\").replace("`", "\\`") + "`"


def literal(text: str) -> str:
    """Text from a graph file as an SQL string. A caller's text is bound as a parameter instead."""
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"
