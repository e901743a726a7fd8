"""What a run works through: tasks with their truths, and the graphs that they are about."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias, TypeVar

from gkg_mcp.assets import EVALS
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.agent.arms import Arm
from gkg_mcp.evaluation.agent.exchanges import SCHEMA_TOOL
from gkg_mcp.evaluation.agent.ground_truth import Case, with_gold_rows, with_truths
from gkg_mcp.evaluation.agent.servers import Database, Servers, serving
from gkg_mcp.evaluation.agent.suite import AgentSuite
from gkg_mcp.evaluation.question_sets import (
    QuestionSet,
    import_databases,
    is_question_set,
    load_question_set,
)
from gkg_mcp.evaluation.results import Run, Sample
from gkg_mcp.evaluation.suites import find_suite, load_suite
from gkg_mcp.graph import open_graph
from gkg_mcp.settings import Settings

Progress: TypeAlias = Callable[[str], None]
Item = TypeVar("Item")


@dataclass(frozen=True)
class Selection:
    """`questions` are picked at random. `limit` then keeps some of them, evenly spaced."""

    limit: int | None = None
    questions: int | None = None
    seed: int = 0

    def of(self, items: Sequence[Item]) -> list[Item]:
        shuffled = random.Random(self.seed).sample(range(len(items)), len(items))
        picked = sorted(shuffled[: self.questions])
        count = min(self.limit or len(picked), len(picked))
        return [items[picked[place * len(picked) // count]] for place in range(count)]


@dataclass(frozen=True)
class Workload:
    """The tasks are about the databases of `question_set`, or else the graph in `settings`."""

    suite: str
    graph: str
    cases: Sequence[Case]
    settings: Settings
    question_set: QuestionSet | None = None

    def databases(self, home: Path, progress: Progress) -> dict[str, Database]:
        """A question set's are imported into `home`, unless they are there already."""
        if (questions := self.question_set) is None:
            return {"": Database(self.settings)}
        graphs = import_databases(questions, home, self.settings, progress)
        return {name: Database(it, questions.databases[name]) for name, it in graphs.items()}

    @contextmanager
    def served(self, arms: Sequence[Arm], progress: Progress) -> Iterator[Servers]:
        # A set may have twenty databases, which is too many for a process each.
        in_process = self.question_set is not None
        with (
            TemporaryDirectory(prefix="gkg-questions-", ignore_cleanup_errors=True) as home,
            serving(arms, self.databases(Path(home), progress), in_process=in_process) as servers,
        ):
            for server in servers.values():  # Opening a graph is no part of a task's time.
                server.call(SCHEMA_TOOL, {})
            yield servers

    def run(
        self,
        model: str,
        arms: Sequence[Arm],
        samples: tuple[Sample, ...],
        limits: Mapping[str, int],
        *notes: str,
    ) -> Run:
        names = tuple(arm.name for arm in arms)
        return Run("agent", model, self.graph, self.suite, names, samples, limits, notes)


def load_workload(
    suite: str | None, selection: Selection, settings: Settings, progress: Progress
) -> Workload:
    if suite and is_question_set(suite):
        return _from_question_set(load_question_set(suite), selection, settings, progress)
    if suite is None and settings.graph != "demo":
        message = "The built-in tasks are about demo. Write this graph's as docs/evals.md says."
        raise GkgError.of(Code.INVALID_SETTING, message, "--suite")
    path = find_suite(suite) if suite else EVALS / "agent.yaml"
    loaded = load_suite(path, AgentSuite)
    with open_graph(settings.graph, settings=settings, progress=progress) as graph:
        if graph.secured:
            graph.identify()
        else:
            for warning in graph.warnings:
                progress(f"warning: {warning}")
        cases = with_truths(selection.of(loaded.tasks), graph, settings.timeout)
        return Workload(loaded.name or path.stem, graph.name, cases, settings)


def _from_question_set(
    whole: QuestionSet, selection: Selection, settings: Settings, progress: Progress
) -> Workload:
    chosen = whole.only(*selection.of(whole.questions))
    cases = with_gold_rows(chosen, settings.timeout, progress)
    usable = {case.task.id for case in cases}
    chosen = chosen.only(*(one for one in chosen.questions if one.id in usable))
    return Workload(whole.name, ", ".join(chosen.databases), cases, settings, chosen)
