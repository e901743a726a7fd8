"""Sets that chDB keeps in memory between statements, so that `IN` need not build them again."""

import threading
import uuid
import weakref
from collections import OrderedDict, deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded.engine import EmbeddedEngine, embedded_engine
from gkg_mcp.engine.protocol import Statement

T = TypeVar("T")

_DATABASE = "gkg_held_sets"
# A finalizer may run in the middle of any statement, so it only says what to drop.
_unused: deque[str] = deque()


@dataclass(frozen=True, eq=False)
class HeldSet:
    """`table` can follow `IN` for as long as this object is referred to."""

    table: str

    @classmethod
    def of(
        cls, engine: EmbeddedEngine, rows: Statement, types: Sequence[str], deadline: Deadline
    ) -> "HeldSet":
        # No name comes twice, since ClickHouse remembers which granules fail a condition.
        held = cls(f"{_DATABASE}.set_{uuid.uuid4().hex}")
        weakref.finalize(held, _unused.append, held.table)
        columns = ", ".join(f"part_{at} {one}" for at, one in enumerate(types))
        engine.command(f"CREATE DATABASE IF NOT EXISTS {_DATABASE} ENGINE = Memory")
        engine.command(
            f"CREATE TABLE {held.table} ({columns}) ENGINE = Set SETTINGS persistent = 0"
        )
        engine.insert(held.table, rows, deadline)
        deadline.check()  # An insert that was stopped may have left the set half full.
        return held


class SetCache:
    """The values that were used last, up to `most_bytes` of the sets that they refer to."""

    def __init__(self, most_bytes: int) -> None:
        self.most_bytes = most_bytes
        self._entries: OrderedDict[tuple[weakref.ref[object], Hashable], tuple[Any, int]]
        self._entries = OrderedDict()
        self._lock = threading.Lock()

    def get(self, owner: object, name: Hashable, build: Callable[[], tuple[T, int]]) -> T:
        """No two owners share a value. `build` gives one, and its size in bytes."""
        key = weakref.ref(owner), name
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
                return cast("T", self._entries[key][0])
        try:
            entry = build()
            with self._lock:
                self._entries[key] = entry
                self._evict()
            return entry[0]
        finally:
            _drop_unused()

    def _evict(self) -> None:
        for key in [key for key in self._entries if key[0]() is None]:
            del self._entries[key]
        excess = sum(size for _, size in self._entries.values()) - self.most_bytes
        while excess > 0:
            excess -= self._entries.popitem(last=False)[1][1]


def _drop_unused() -> None:
    while True:
        try:
            table = _unused.popleft()
        except IndexError:
            return
        embedded_engine().command(f"DROP TABLE IF EXISTS {table}")
