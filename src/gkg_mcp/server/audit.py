"""The audit log: one line of JSON for each call."""

import json
import logging
import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import anyio

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.server.callers import Caller
from gkg_mcp.server.graphs import ServedGraph

log = logging.getLogger(__name__)

STDERR = "-"
MAX_TEXT = 2000
_JWT = re.compile(r"eyJ[\w.-]{16,}")


@dataclass
class Call:
    """One call, filled in as it goes."""

    caller: Caller
    action: str
    arguments: object = None
    graph: ServedGraph | None = None
    rows: int | None = None


class AuditLog:
    """The file is opened for each line, so it can be rotated by renaming, and shared by copies."""

    def __init__(self, target: str | None) -> None:
        self._target = target
        try:
            self._write("")
        except OSError as error:
            message = f"The audit log cannot be written: {error.strerror}."
            raise GkgError.of(Code.INVALID_SETTING, message, target) from None

    @contextmanager
    def recording(self, call: Call) -> Iterator[Call]:
        """Writes the call's line when the block ends, however it ends."""
        started, outcome = time.monotonic(), str(Code.INTERNAL)
        try:
            yield call
            outcome = "ok"
        except GkgError as error:
            outcome = error.problems[0].code
            raise
        except anyio.get_cancelled_exc_class():
            outcome = Code.CANCELLED
            raise
        finally:
            self.record(call, outcome, started)

    def record(self, call: Call, outcome: str, started: float) -> None:
        if self._target is None:
            return
        identity = call.caller.identity(call.graph)
        line = {
            "time": datetime.now(UTC).isoformat(timespec="milliseconds"),
            "subject": identity and identity.subject,
            "address": call.caller.address,
            "graph": call.graph and call.graph.name,
            "action": _cleaned(call.action),
            "arguments": _shown(call.arguments),
            "outcome": outcome,
            "rows": call.rows,
            "ms": round(1000 * (time.monotonic() - started), 1),
        }
        try:
            self._write(json.dumps(line, separators=(",", ":")) + "\n")
        except OSError as error:
            log.error("A line of the audit log was lost: %s", error)

    def _write(self, text: str) -> None:
        if self._target == STDERR:
            sys.stderr.write(text)
        elif self._target:
            path = Path(os.path.expanduser(self._target))  # noqa: PTH111 - pathlib's can raise
            with open(path, "ab", buffering=0, opener=_private) as file:
                file.write(text.encode())


def _private(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)


def _shown(arguments: object) -> str | None:
    if not arguments:
        return None
    try:
        return _cleaned(json.dumps(arguments, ensure_ascii=False, separators=(",", ":")))
    except (RecursionError, ValueError):
        return "..."


def _cleaned(text: str) -> str:
    """A model may pass its token as an argument."""
    return _JWT.sub("[token]", text[:MAX_TEXT]) + ("..." if len(text) > MAX_TEXT else "")
