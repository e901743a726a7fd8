"""ClickHouse's errors in our own words. Its text quotes SQL and cells, so no caller sees it."""

import re

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import Code, EngineError

_NAME = re.compile(r"\(([A-Z][A-Z0-9_]+)\)(?: \(version .*\))?\s*$")
_PREAMBLE = re.compile(r"(?:Code: \d+\. )?DB::\w*Exception: ")
_REASON_LENGTH = 400

_TOO_LARGE = (
    Code.LIMIT_EXCEEDED,
    "The query is too large for ClickHouse. Use fewer filters, relationships or hops.",
)
_OVER_QUOTA = (
    Code.LIMIT_EXCEEDED,
    "The query reads or returns more than the ClickHouse user may. Narrow it: add filters or "
    "node_ids, or use fewer hops or relationships.",
)
_DISK_FULL = (Code.STORAGE_FAILED, "The disk is full. Free some space, or set GKG_HOME elsewhere.")
_NO_ROOM = re.compile("NOT_ENOUGH_SPACE|No space left on device|Disk quota exceeded|File too large")
_UNREADABLE = re.compile(
    "CHECKSUM|CODEC|COMPRESS|CORRUPT|BROKEN|FILE|CANNOT_READ|CANNOT_SEEK|SEEK_POSITION|AFTER_EOF"
)
_KNOWN = {
    "MEMORY_LIMIT_EXCEEDED": (
        Code.OUT_OF_MEMORY,
        "The query needs more memory than it may use. Narrow it: add filters or node_ids, "
        "or use fewer hops or relationships.",
    ),
    "CANNOT_COMPILE_REGEXP": (
        Code.INVALID_VALUE,
        "A regular expression is not valid. The syntax is RE2: no lookaround, no backreferences.",
    ),
    "QUERY_WAS_CANCELLED": (Code.CANCELLED, "The call was cancelled."),
    "TIMEOUT_EXCEEDED": (
        Code.TIMEOUT,
        "The query ran past its time limit. Narrow it. GKG_TIMEOUT sets this limit, unless the "
        "ClickHouse user has a lower one.",
    ),
    "ACCESS_DENIED": (
        Code.ENGINE_FAILED,
        "The ClickHouse user may not read a table or column of this graph. Grant it SELECT.",
    ),
    "NOT_ENOUGH_SPACE": _DISK_FULL,
    "SET_SIZE_LIMIT_EXCEEDED": _OVER_QUOTA,
    "TOO_MANY_BYTES": _OVER_QUOTA,
    "TOO_MANY_ROWS": _OVER_QUOTA,
    "TOO_MANY_ROWS_OR_BYTES": _OVER_QUOTA,
    "TOO_BIG_AST": _TOO_LARGE,
    "TOO_DEEP_AST": _TOO_LARGE,
    "TOO_DEEP_RECURSION": _TOO_LARGE,
    "TOO_DEEP_SUBQUERIES": _TOO_LARGE,
}


class StatementError(EngineError):
    """ClickHouse refused a statement, or failed while running it.

    `name` is ClickHouse's for the error, such as `UNKNOWN_IDENTIFIER`. `reason` is its text on one
    line, and is only for whoever owns the data. The whole text is on `__cause__`.
    """

    name: str = ""
    reason: str = ""

    @property
    def suggests_damage(self) -> bool:
        """Whether ClickHouse could not make sense of stored bytes."""
        return bool(_UNREADABLE.search(self.name))


class DamagedError(EngineError):
    """Files of a snapshot are not as they were written. Opening the graph again is the remedy."""


def query_failure(text: str, deadline: Deadline | None = None) -> StatementError:
    """The error that a caller may see for ClickHouse's error `text`."""
    name = _name(text)
    if name == "TIMEOUT_EXCEEDED" and deadline:
        return _explained(StatementError(*deadline.expired().problems), text)
    unknown = (Code.ENGINE_FAILED, f"ClickHouse could not run the query ({name}).")
    return _explained(StatementError.of(*_KNOWN.get(name, unknown)), text)


def command_failure(text: str) -> StatementError:
    """The error for work that the data's owner asked for, which gives ClickHouse's reason."""
    if _NO_ROOM.search(text):
        return _explained(StatementError.of(*_DISK_FULL), text)
    return _explained(StatementError.of(Code.ENGINE_FAILED, _reason(text)), text)


def _explained(error: StatementError, text: str) -> StatementError:
    error.name, error.reason = _name(text), _reason(text)
    return error


def _name(text: str) -> str:
    # Only the end of the text is ClickHouse's own: a quoted cell could hold a name too.
    found = _NAME.search(text[-200:])
    return found[1] if found else "UNKNOWN"


def _reason(text: str) -> str:
    line = " ".join(_PREAMBLE.sub("", _NAME.sub("", text[: 10 * _REASON_LENGTH])).split())
    return line if len(line) <= _REASON_LENGTH else line[:_REASON_LENGTH] + "…"
