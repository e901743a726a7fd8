"""One reading eval, from a suite to what it would take or what it found."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.encodings import write
from gkg_mcp.evaluation.reading.by_hand import Answers, judge, unanswered
from gkg_mcp.evaluation.reading.generate_suite import suite_for
from gkg_mcp.evaluation.reading.prompting import Prompted, Window, make_prompts
from gkg_mcp.evaluation.reading.questions import make_questions
from gkg_mcp.evaluation.reading.sheets import Sheet, make_sheets
from gkg_mcp.evaluation.reading.suite import KINDS, Suite
from gkg_mcp.evaluation.results import Run, Sample
from gkg_mcp.graph import Graph

if TYPE_CHECKING:
    from inspect_ai.model import Model

    from gkg_mcp.evaluation.models.inspect_runner import RunOptions


_SMALL_MODEL = "So small a model predicts little about large ones."
_ALIKE = "Where encodings write a response alike, it was asked about once, for all of them."
_BY_HAND = (
    "The model was reached by hand. Each encoding's questions were on one sheet, for a conversation"
    " of its own, and questions about one response shared it. Tokens are those of a question and"
    " its response alone, in cl100k_base."
)


@dataclass(frozen=True)
class Experiment:
    graph: str
    suite: Suite
    arms: tuple[str, ...]
    posed: tuple[Prompted, ...]
    window: Window

    def estimate(self) -> dict[str, Any]:
        fitting = [it for it in self.posed if it.fits]
        calls = [(arm, it.tokens[arm]) for it in fitting for arm in it.asked_in]
        tokens = {arm: sum(count for name, count in calls if name == arm) for arm in self.arms}
        return {
            "questions": len(self.posed),
            "left_out": len(self.posed) - len(fitting),
            "calls": len(calls),
            "input_tokens": sum(tokens.values()),
            "input_tokens_by_encoding": tokens,
            "questions_by_kind": dict(Counter(it.question.kind for it in fitting)),
        }

    def run(self, model: "Model", running: "RunOptions") -> Run:
        from gkg_mcp.evaluation.reading.run import ask

        self._require_questions()
        return self._result(str(model), ask(self.posed, model, running))

    def sheets(self, prompts: Prompts) -> list[Sheet]:
        self._require_questions()
        return make_sheets(self.posed, self.arms, prompts)

    def score(self, model: str, sheets: Sequence[Sheet], answers: Answers) -> Run:
        """The run of a model that answered the sheets."""
        notes = _BY_HAND, *unanswered(sheets, answers)
        return self._result(model, judge(self.posed, answers), notes)

    def _require_questions(self) -> None:
        if not any(it.fits for it in self.posed):
            message = f"No question fits in {self.window.size} tokens. Use smaller responses."
            raise GkgError.of(Code.INVALID_SUITE, message, self.suite.name)

    def _result(self, model: str, samples: tuple[Sample, ...], method: Sequence[str] = ()) -> Run:
        settings = {"seed": self.suite.seed, "questions": self.suite.questions}
        settings |= {"window": self.window.size} if self.window.size else {}
        notes = [*method, *self.notes(), self._guessing()]
        if any(it.fits and len(it.asked_in) < len(self.arms) for it in self.posed):
            notes.append(_ALIKE)
        if "flan-t5" in model:
            notes.append(_SMALL_MODEL)
        names = model, self.graph, self.suite.name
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
