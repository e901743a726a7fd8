"""Wording and ordering the problems of a graph file."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from gkg_mcp.errors import Code, GraphFileError, Problem, nearest


@dataclass
class Findings:
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Note what is wrong within the block and go on, so that all is reported at once."""
        try:
            yield
        except GraphFileError as error:
            self.errors += error.problems


def problem(message: str, at: str) -> Problem:
    return Problem(Code.INVALID_GRAPH_FILE, message, at)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known names, or else the first few."""
    names = list(known)
    if near := nearest(name, names):
        return f"Did you mean {' or '.join(f'`{one}`' for one in near)}?"
    listed = ", ".join(f"`{one}`" for one in names[:12]) + (", …" if names[12:] else "")
    return f"Choose from {listed}." if names else "There are none."


def by_line(problems: Iterable[Problem]) -> list[Problem]:
    """Each problem once, from the top of the file down."""
    return sorted(dict.fromkeys(problems), key=_line)


def refuse(problems: Iterable[Problem], beside: Iterable[Problem] = ()) -> None:
    """Raise all of `problems` at once, if there are any, with warnings that may explain them."""
    if found := list(problems):
        raise GraphFileError(*by_line([*found, *beside]))


def _line(found: Problem) -> int:
    line = (found.at or "").rpartition(":")[2]
    return int(line) if line.isdecimal() else 0
