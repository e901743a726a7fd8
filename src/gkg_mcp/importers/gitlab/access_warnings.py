"""What the token could not read, told once for each project and kind."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from gkg_mcp.importers.gitlab.api import Refused


class Skipped:
    def __init__(self) -> None:
        self._counts: Counter[tuple[str, str, int]] = Counter()

    def add(self, owner: str, what: str, status: int) -> None:
        self._counts[owner, what, status] += 1

    @contextmanager
    def reading(self, owner: str, what: str) -> Iterator[None]:
        try:
            yield
        except Refused as refusal:
            self.add(owner, what, refusal.status)

    def warnings(self) -> list[str]:
        return [
            f"{owner}: skipped {what}: GitLab answered {status}"
            + (f" {count} times." if count > 1 else ".")
            for (owner, what, status), count in self._counts.items()
        ]
