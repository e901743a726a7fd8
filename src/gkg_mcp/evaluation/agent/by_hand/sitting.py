"""One arm's folder: what its calls need to know, and the log of them. It holds no right answer."""

import os
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ValidationError

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.agent.arms import Arm
from gkg_mcp.evaluation.agent.exchanges import Exchange

TERMS, LOG, TASKS = "terms.json", "log.jsonl", "tasks.md"


class PosedTask(BaseModel):
    question: str
    database: str


class StoredDatabase(BaseModel):
    """What opens it, whatever shell a call comes from."""

    settings: dict[str, str | int | float]
    sqlite: Path | None


class Terms(BaseModel):
    arm: Arm
    max_calls: int
    tasks: dict[str, PosedTask]
    databases: dict[str, StoredDatabase]


class Entry(BaseModel):
    """A line of the log: a call that was made for a task, or its answer."""

    task: str
    exchange: Exchange | None = None
    answer: str | None = None


@dataclass
class Attempt:
    exchanges: list[Exchange] = field(default_factory=list)
    answer: str | None = None


@dataclass(frozen=True)
class Sitting:
    folder: Path
    terms: Terms

    @classmethod
    def open(cls, folder: Path) -> Self:
        try:
            return cls(folder, Terms.model_validate_json((folder / TERMS).read_bytes()))
        except (OSError, ValidationError):
            message = f"Give the folder of a {TASKS} that `eval agent --by-hand` wrote."
            raise GkgError.of(Code.INVALID_SETTING, message, str(folder)) from None

    def record(self, entry: Entry) -> None:
        """One write, on a line of its own even if the last was cut short."""
        line = f"\n{entry.model_dump_json(exclude_defaults=True)}".encode()
        with (self.folder / LOG).open("ab", buffering=0) as log:
            log.write(line)
            os.fsync(log.fileno())

    def attempts(self) -> defaultdict[str, Attempt]:
        """What has been done for each task. Of several answers, the last counts."""
        attempts: defaultdict[str, Attempt] = defaultdict(Attempt)
        log = self.folder / LOG
        for line in log.read_bytes().splitlines() if log.exists() else ():
            with suppress(ValidationError):  # A line that an interrupt cut short.
                entry = Entry.model_validate_json(line)
                if entry.exchange:
                    attempts[entry.task].exchanges.append(entry.exchange)
                else:
                    attempts[entry.task].answer = entry.answer
        return attempts

    def progress(self) -> str:
        attempts, tasks = self.attempts(), self.terms.tasks
        left = [task for task in tasks if attempts[task].answer is None]
        done = f"{len(tasks) - len(left):,} of {len(tasks):,} tasks are answered."
        return f"{done} Next: {', '.join(left[:5])}" if left else done
