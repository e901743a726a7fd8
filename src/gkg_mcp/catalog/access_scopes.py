"""Which callers a table's rows are for."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import TypeAlias

from gkg_mcp.catalog.types import ValueType


class Role(IntEnum):
    GUEST = 10
    REPORTER = 20
    DEVELOPER = 30
    MAINTAINER = 40
    OWNER = 50


@dataclass(frozen=True)
class ByPath:
    """For callers who have `role` or a higher one on a path that the row's `path` starts with.

    Where the table was measured, `closed` says that every path ends in `/`, and every path lies
    at or below one of the sorted `branches`.
    """

    path: str
    role: Role = Role.REPORTER
    closed: bool = field(default=False, compare=False)
    branches: tuple[str, ...] | None = field(default=None, compare=False, repr=False)

    @property
    def column(self) -> str:
        return self.path

    def implies(self, other: "RowScope") -> bool:
        """Whether a caller in this scope is in `other` too, where the two columns are equal."""
        return isinstance(other, ByPath) and self.role >= other.role


@dataclass(frozen=True)
class ByOrganization:
    """For callers whose `org_id` is the row's `organization`.

    `only` is the text of the organization that every row was measured to have.
    """

    organization: str
    type: ValueType
    only: str | None = field(default=None, compare=False)

    @property
    def column(self) -> str:
        return self.organization

    def implies(self, other: "RowScope") -> bool:
        return isinstance(other, ByOrganization) and self.type.clickhouse == other.type.clickhouse


RowScope: TypeAlias = ByPath | ByOrganization
