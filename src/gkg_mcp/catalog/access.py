"""Which callers a table's rows are for."""

from dataclasses import dataclass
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
    """For callers who have `role` or a higher one on a path that the row's `path` starts with."""

    path: str
    role: Role = Role.REPORTER

    @property
    def column(self) -> str:
        return self.path

    def implies(self, other: "RowScope") -> bool:
        """Whether a caller in this scope is in `other` too, where the two columns are equal."""
        return isinstance(other, ByPath) and self.role >= other.role


@dataclass(frozen=True)
class ByOrganization:
    """For callers whose `org_id` is the row's `organization`."""

    organization: str
    type: ValueType

    @property
    def column(self) -> str:
        return self.organization

    def implies(self, other: "RowScope") -> bool:
        return isinstance(other, ByOrganization) and self.type.clickhouse == other.type.clickhouse


RowScope: TypeAlias = ByPath | ByOrganization
