"""Running samples through Inspect: retries, a cache to resume from, progress and a log."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import inspect_ai
from inspect_ai.dataset import Sample
from inspect_ai.log import EvalSample
from inspect_ai.model import CachePolicy, Model
from inspect_ai.scorer import Scorer
from inspect_ai.solver import Generate, Solver, TaskState, solver

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.models.local import LocalModel
from gkg_mcp.evaluation.models.open_model import describe, one_line

_FAILURE = "failure"
_GIVE_UP_AFTER = 20
_SECONDS_A_CALL = 600
_SECONDS_BETWEEN_REPORTS = 5


@dataclass(frozen=True)
class RunOptions:
    """How to run. The cache and Inspect's logs are kept under `home`."""

    home: Path
    progress: Callable[[str], None] = lambda _: None
    retries: int = 5
    concurrency: int = 8
    cache: bool = True

    @property
    def logs(self) -> Path:
        return self.home / "evals" / "logs"


def run_task(
    name: str,
    samples: Sequence[Sample],
    solve: Solver,
    model: Model,
    running: RunOptions,
    scorer: Scorer | None = None,
) -> list[EvalSample]:
    """What became of each sample, in the order given. Each needs an id. See `failure`.

    Every answer is cached as it arrives, so running the same again pays only for what is missing.
    """
    tracked = _tracked(solve, _Tally(len(samples), running.progress))
    task = inspect_ai.Task(name=name, dataset=samples, solver=tracked, scorer=scorer)
    concurrency = 1 if isinstance(model.api, LocalModel) else running.concurrency
    with _cache_in(running.home / "evals" / "cache"):
        logs = inspect_ai.eval(
            task,
            model=model,
            display="none",
            ctl_server=False,
            log_dir=str(running.logs),
            log_realtime=False,
            log_buffer=len(samples),
            fail_on_error=False,
            max_samples=concurrency,
            max_connections=concurrency,
            max_retries=running.retries,
            attempt_timeout=_SECONDS_A_CALL,
            cache=CachePolicy(expiry=None) if running.cache else False,
        )
    if not logs or logs[0].status in ("cancelled", "started"):
        running.progress("Interrupted. Run the same command to go on from the answers so far.")
        raise KeyboardInterrupt
    if logs[0].error:
        raise GkgError.of(Code.INTERNAL, f"The run failed: {one_line(logs[0].error.message)}")
    done = {sample.id: sample for sample in logs[0].samples or ()}
    return [done[sample.id or ""] for sample in samples]


def failure(sample: EvalSample) -> str | None:
    """Why the sample has no answer to judge, or None if it has one."""
    if sample.error:
        return str(sample.store.get(_FAILURE) or one_line(sample.error.message))
    if sample.output.choices and sample.output.stop_reason == "content_filter":
        return "The provider's content filter stopped the answer."
    return one_line(sample.output.error) if sample.output.error else None


@dataclass
class _Tally:
    total: int
    progress: Callable[[str], None]
    done: int = 0
    failed: int = 0
    failed_in_a_row: int = 0
    reported_at: float = 0.0

    def count(self, *, failed: bool) -> None:
        self.done += 1
        self.failed += failed
        self.failed_in_a_row = self.failed_in_a_row + 1 if failed else 0
        now = time.monotonic()
        if self.done == self.total or now - self.reported_at >= _SECONDS_BETWEEN_REPORTS:
            self.reported_at = now
            self.progress(f"{self.done:,} of {self.total:,} done, {self.failed:,} failed")


@solver
def _tracked(inner: Solver, tally: _Tally) -> Solver:
    async def solve(state: TaskState, generate: Generate) -> TaskState:
        try:
            # Waiting out every retry of every sample on a dead provider would take hours.
            if tally.failed_in_a_row >= _GIVE_UP_AFTER:
                raise ConnectionError(f"Not tried, after {_GIVE_UP_AFTER} failures in a row.")
            state = await inner(state, generate)
        except Exception as error:
            state.store.set(_FAILURE, describe(error))
            tally.count(failed=True)
            raise
        tally.count(failed=False)
        return state

    return solve


@contextmanager
def _cache_in(folder: Path) -> Iterator[None]:
    """Inspect takes its cache's place only from the environment. A user's own choice wins."""
    chosen = "INSPECT_CACHE_DIR" in os.environ
    os.environ.setdefault("INSPECT_CACHE_DIR", str(folder))
    try:
        yield
    finally:
        if not chosen:
            del os.environ["INSPECT_CACHE_DIR"]
