"""A suite's questions: seeded, spread over its queries, and balanced against guessing."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil
from random import Random
from string import Template
from typing import NamedTuple

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.reading.kinds import ASK, Asked
from gkg_mcp.evaluation.reading.responses import fetch
from gkg_mcp.evaluation.reading.scoring import Truth
from gkg_mcp.evaluation.reading.suite import KINDS, Kind, Suite
from gkg_mcp.graph import Graph
from gkg_mcp.response.model import GraphResponse

_DRAWS_A_RESPONSE = 10


@dataclass(frozen=True)
class Question:
    id: str
    kind: Kind
    response: GraphResponse
    text: str
    truth: Truth


class _Candidate(NamedTuple):
    source: int
    response: GraphResponse
    asked: Asked


def make_questions(
    graph: Graph, suite: Suite, prompts: Prompts, progress: Callable[[str], None] = lambda _: None
) -> list[Question]:
    """As many of each kind as the others, or fewer where the data allows no more fair ones."""
    progress(f"Running the suite's {len(suite.responses)} queries")
    fetched = [
        fetch(graph, it, Random(f"{suite.seed} {n}"), f"{suite.name}: responses[{n}]", progress)
        for n, it in enumerate(suite.responses)
    ]
    kinds = [kind for kind in KINDS if any(kind in it.kinds for it in suite.responses)]
    questions = []
    for turn, kind in enumerate(kinds):
        dice = Random(f"{suite.seed} {kind}")
        candidates = [
            _Candidate(place, response, asked)
            for place, source in enumerate(suite.responses)
            if kind in source.kinds
            for response in fetched[place]
            for asked in _ask(kind, response, dice)
        ]
        dice.shuffle(candidates)
        wanted = len(range(turn, suite.questions, len(kinds)))
        wording = Template(prompts.read(f"evals/reading/{kind}"))
        for number, (_, response, asked) in enumerate(_pick(kind, candidates, wanted), 1):
            text = wording.safe_substitute(asked.blanks)
            questions.append(Question(f"{kind}-{number}", kind, response, text, asked.truth))
    if not questions:
        message = "No question can be asked. The queries must return several nodes that differ."
        raise GkgError.of(Code.INVALID_SUITE, message, suite.name)
    return questions


def _ask(kind: Kind, response: GraphResponse, dice: Random) -> list[Asked]:
    drawn = filter(None, (ASK[kind](response, dice) for _ in range(_DRAWS_A_RESPONSE)))
    return list({tuple(asked.blanks.items()): asked for asked in drawn}.values())


def _pick(kind: Kind, candidates: Sequence[_Candidate], wanted: int) -> list[_Candidate]:
    """The queries take turns. No answer is right for over half of a yes or no, or a third else."""
    choices = 2 if kind in ("edge", "complete") else 3
    picked: list[_Candidate] = []
    answers: Counter[Truth] = Counter()
    sources: Counter[int] = Counter()
    responses: Counter[int] = Counter()
    left = list(candidates)
    while len(picked) < wanted:
        left = [it for it in left if answers[it.asked.truth] < ceil(wanted / choices)]
        if not left:
            break
        best = min(
            left,
            key=lambda it: (
                sources[it.source],
                responses[id(it.response)],
                answers[it.asked.truth],
            ),
        )
        left = [it for it in left if it is not best]
        picked.append(best)
        answers[best.asked.truth] += 1
        sources[best.source] += 1
        responses[id(best.response)] += 1
    if len(picked) < wanted and (most := ceil(len(picked) / choices)) < max([0, *answers.values()]):
        return _pick(kind, candidates, min(len(picked), most * choices))
    return picked
