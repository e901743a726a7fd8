"""One project while its history is being made up."""

from collections.abc import Sequence
from dataclasses import dataclass

from gkg_mcp.importers.demo.rng import Rng
from gkg_mcp.importers.demo.tables import Tables
from gkg_mcp.importers.demo.users import staff_of
from gkg_mcp.importers.demo.vocabulary import Stack, phrase, sentence


@dataclass(frozen=True)
class Project:
    """Work happens from `start` to `end`. The busiest `members` and `subjects` come first.

    `size` is the number of merge requests, and `first_authors` write the first of them.
    """

    tables: Tables
    rng: Rng
    id: int
    traversal_path: str
    start: int
    end: int
    size: int
    stack: Stack
    subjects: Sequence[str]
    members: Sequence[int]
    maintainers: Sequence[int]
    first_authors: Sequence[int]
    bot: int
    teams: int

    def add(self, table: str, /, **row: object) -> None:
        self.tables.add(table, project_id=self.id, traversal_path=self.traversal_path, **row)

    def create(self, table: str, /, **row: object) -> int:
        """Add a row under a new id."""
        key = self.tables.next_id(table)
        self.add(table, id=key, **row)
        return key

    def someone(self) -> int:
        """A member or, now and then, a visitor from any team."""
        if self.rng.chance(0.9):
            return self.rng.favour(self.members)
        return self.rng.favour(staff_of(self.rng.skewed(0, self.teams - 1)))

    def write(self, kind: str, subject: str) -> str:
        package = self.rng.pick(self.stack.packages)
        return sentence(phrase(self.rng, kind, subject=subject, package=package))
