"""What a report says, apart from how it is written. Every string here is plain text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

NOTHING = "-"


@dataclass(frozen=True)
class Table:
    """The first column names the row. `best` holds the (row, column) of the cells to stress."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    best: frozenset[tuple[int, int]] = frozenset()
    prose: bool = False


@dataclass(frozen=True)
class Bars:
    """For each group, each encoding's share of the baseline."""

    groups: Mapping[str, Mapping[str, float]]


@dataclass(frozen=True)
class Point:
    name: str
    tokens: float
    accuracy: float
    interval: tuple[float, float]


@dataclass(frozen=True)
class Scatter:
    """`front` names the points on the Pareto front, cheapest first."""

    points: Sequence[Point]
    front: Sequence[str]


@dataclass(frozen=True)
class Section:
    """A `detail` is long: the page folds it away, and the terminal and Markdown leave it out."""

    title: str
    caption: str
    table: Table
    plot: Bars | Scatter | None = None
    detail: bool = False


@dataclass(frozen=True)
class Report:
    """`name` is the eval's. `data` is everything that was measured, for the JSON."""

    name: str
    title: str
    facts: Mapping[str, str]
    findings: Sequence[str]
    notes: Sequence[str]
    sections: Sequence[Section]
    data: Mapping[str, object]


def printable(text: str) -> str:
    """The text on one line, with each character that could drive a terminal as its escape."""
    return "".join(it if it.isprintable() else ascii(it)[1:-1] for it in text)


def counted(number: int, one: str, many: str) -> str:
    return f"{number:,} {one if number == 1 else many}"
