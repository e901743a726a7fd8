"""Writes the rows that belong to one project or group, and each user once."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from gkg_mcp.importers.gitlab.api import Json
from gkg_mcp.importers.sdlc.columns import COLUMNS
from gkg_mcp.importers.sdlc.rows import Rows


@dataclass(frozen=True)
class Scope:
    """`written` is shared by all scopes: many objects repeat the users and labels they refer to."""

    rows: Rows
    path: str = ""
    project_id: int | None = None
    written: defaultdict[str, set[int]] = field(default_factory=lambda: defaultdict(set))

    def add(self, table: str, item: Json, **given: object) -> None:
        """The columns have the API's own names, so only those that differ need to be `given`."""
        found = item | {"traversal_path": self.path, "project_id": self.project_id} | given
        columns = COLUMNS[table].items()
        self.rows.add_values(table, (_cell(found.get(name), kind) for name, kind in columns))

    def add_once(self, table: str, item: Json, **given: object) -> int:
        key: int = item["id"]
        if key not in self.written[table]:
            self.written[table].add(key)
            self.add(table, item, **given)
        return key

    def user(self, user: Json | None) -> int | None:
        """A member's `created_at` is when they joined, and its `email` is not for everyone."""
        return self.add_once("users", user, created_at=None, email=None) if user else None


def _cell(value: Any, kind: str) -> object:
    """A time outside the years that its column holds is null, since it would wrap around."""
    if value is None:
        return None
    if "DateTime" in kind:
        time = datetime.fromisoformat(value)
        seconds = int(time.replace(tzinfo=time.tzinfo or UTC).timestamp())
        return seconds if 0 <= seconds < 2**32 else None
    if "Date" in kind:
        return value if len(value) == 10 and "1970" <= value < "2149" else None
    return round(value) if isinstance(value, float) else value
