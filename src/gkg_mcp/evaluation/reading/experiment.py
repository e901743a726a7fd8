"""One reading eval, from a suite to what it would take or what it found."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.encodings import write
from gkg_mcp.evaluation.reading.generate_suite import suite_for
from gkg_mcp.evaluation.reading.prompting import Prompted, Window, make_prompts
from gkg_mcp.evaluation.reading.questions import make_questions
from gkg_mcp.evaluation.reading.suite import KINDS, Suite
from gkg_mcp.evaluation.results import Run
from gkg_mcp.graph import Graph

if TYPE_CHECKING:
    from inspect_ai.model import Model

    from gkg_mcp.evaluation.models.inspect_runner import RunOptions


_SMALL_MODEL = "So small a model predicts little about large ones."


@dataclass(frozen=True)
class Experiment:
    graph: str
    suite: Suite
    arms: tuple[str, ...]
    posed: tuple[Prompted, ...]
    window: Window

    def estimate(self) -> dict[str, Any]:
        fitting = [it for it in self.posed if it.fits]
        tokens = {arm: sum(it.tokens[arm] for it in fitting) for arm in self.arms}
        return {
            "questions": len(self.posed),
            "left_out": len(self.posed) - len(fitting),
            "calls": len(fitting) * len(self.arms),
            "input_tokens": sum(tokens.values()),
            "input_tokens_by_encoding": tokens,
            "questions_by_kind": dict(Counter(it.question.kind for it in fitting)),
        }

    def run(self, model: "Model", running: "RunOptions") -> Run:
        from gkg_mcp.evaluation.reading.run import ask

        if not any(it.fits for it in self.posed):
            message = f"No question fits in {self.window.size} tokens. Use smaller responses."
            raise GkgError.of(Code.INVALID_SUITE, message, self.suite.name)
        settings = {"seed": self.suite.seed, "questions": self.suite.questions}
        settings |= {"window": self.window.size} if self.window.size else {}
        notes = [
            *self.notes(),
            self._guessing(),
            *([_SMALL_MODEL] if "flan-t5" in str(model) else []),
        ]
        samples = ask(self.posed, model, running)
        names = str(model), self.graph, self.suite.name
        return Run("reading", *names, self.arms, samples, settings, tuple(notes))

    def notes(self) -> list[str]:
        made, wanted = len(self.posed), self.suite.questions
        if made == wanted:
            return []
        asked = {it.question.kind for it in self.posed}
        absent = ", ".join(kind for kind in KINDS if kind not in asked)
        note = f"The responses allow {made} fair questions of the {wanted} wanted."
        return [f"{note} There are none of: {absent}." if absent else note]

    def _guessing(self) -> str:
        questions = [it.question for it in self.posed if it.fits]
        answers = Counter((it.kind, str(it.truth)) for it in questions)
        best = {kind: count for (kind, _), count in reversed(answers.most_common())}
        share = sum(best.values()) / len(questions)
        return f"Giving each kind's most common answer, with nothing read, scores {share:.0%}."


def choose_suite(
    graph: Graph, given: Suite | None, seed: int | None, questions: int | None
) -> Suite:
    """The suite given, or else one made for the graph, with what the flags change."""
    suite = given or suite_for(graph.ontology(), 1 if seed is None else seed)
    changes = {"seed": seed, "questions": questions}
    return suite.model_copy(update={key: it for key, it in changes.items() if it is not None})


def design(
    graph: Graph,
    suite: Suite,
    arms: Sequence[str],
    prompts: Prompts,
    window: Window,
    progress: Callable[[str], None],
) -> Experiment:
    questions = make_questions(graph, suite, prompts, progress)
    posed = make_prompts(questions, {arm: partial(write, arm) for arm in arms}, prompts, window)
    return Experiment(graph.name, suite, tuple(arms), tuple(posed), window)
