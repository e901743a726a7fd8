"""Run a suite's queries, and draw seeded, balanced questions about the responses."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil
from random import Random
from string import Template
from typing import NamedTuple

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError, QueryError
from gkg_mcp.evaluation.reading.question_kinds import ASK, Asked
from gkg_mcp.evaluation.reading.scoring import Truth
from gkg_mcp.evaluation.reading.suite import KINDS, TABLE_KINDS, Kind, Source, Suite
from gkg_mcp.evaluation.reading.table_kinds import ASK_OF_TABLE
from gkg_mcp.graph import Graph
from gkg_mcp.languages.cypher.quoting import quoted_name
from gkg_mcp.response.model import GraphResponse, NodeRef
from gkg_mcp.response.node_key_text import key_text

_DRAWS_A_RESPONSE = 10
_CANDIDATES = 1000
_TOO_MUCH = (Code.TOO_BROAD, Code.TIMEOUT, Code.OUT_OF_MEMORY)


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
    """Each kind's share of the questions, or fewer where the data allows no more fair ones."""
    progress(f"Running the suite's {len(suite.responses)} queries")
    fetched = [
        fetch(graph, it, Random(f"{suite.seed} {n}"), f"{suite.name}: responses[{n}]", progress)
        for n, it in enumerate(suite.responses)
    ]
    questions = []
    for kind, wanted in _shares(suite).items():
        rng = Random(f"{suite.seed} {kind}")
        candidates = [
            _Candidate(place, response, asked)
            for place, source in enumerate(suite.responses)
            if kind in source.fitting_kinds
            for response in fetched[place]
            for asked in _ask(kind, response, rng)
        ]
        rng.shuffle(candidates)
        wording = Template(prompts.read(f"evals/reading/{kind}"))
        for number, (_, response, asked) in enumerate(_pick(kind, candidates, wanted), 1):
            text = wording.safe_substitute(asked.blanks)
            questions.append(Question(f"{kind}-{number}", kind, response, text, asked.truth))
    if not questions:
        message = "No question can be asked. The queries must return nodes or rows that differ."
        raise GkgError.of(Code.INVALID_SUITE, message, suite.name)
    return questions


def _shares(suite: Suite) -> dict[Kind, int]:
    """Half of the questions are about tables, where a suite has both those and other responses."""
    kinds = [kind for kind in KINDS if any(kind in it.fitting_kinds for it in suite.responses)]
    halves = [[it for it in kinds if (it in TABLE_KINDS) == table] for table in (False, True)]
    halves = [half for half in halves if half]
    return {
        kind: len(range(suite.questions)[side :: len(halves)][turn :: len(half)])
        for side, half in enumerate(halves)
        for turn, kind in enumerate(half)
    }


def _ask(kind: Kind, response: GraphResponse, rng: Random) -> list[Asked]:
    ask = ASK_OF_TABLE[kind] if kind in TABLE_KINDS else ASK[kind]
    drawn = filter(None, (ask(response, rng) for _ in range(_DRAWS_A_RESPONSE)))
    return list({tuple(asked.blanks.items()): asked for asked in drawn}.values())


def _pick(kind: Kind, candidates: Sequence[_Candidate], wanted: int) -> list[_Candidate]:
    """The queries take turns. No answer is right for over half of a yes or no, or a third else."""
    choices = 2 if kind in ("edge", "complete", "table_cut") else 3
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


def fetch(
    graph: Graph, source: Source, rng: Random, place: str, warn: Callable[[str], None]
) -> list[GraphResponse]:
    """The source's different responses. An error in its query is reported at `place`."""
    responses: list[GraphResponse] = []
    try:
        for query, params in _queries(graph, source, rng):
            # Only this layout makes the pipeline fill in the hints. The others ignore them.
            response = graph.query(query, params=params, layout="hints").response
            if response not in responses:
                responses.append(response)
    except GkgError as error:
        # One query that is too much for a large graph should not cost all the others.
        if all(problem.code in _TOO_MUCH for problem in error.problems):
            warn(f"warning: {place} is left out: {error}")
            return []
        if not isinstance(error, QueryError):
            raise
        problems = (replace(it, at=f"{place}.{it.at or 'query'}") for it in error.problems)
        raise GkgError(*problems) from None
    return responses


def _queries(
    graph: Graph, source: Source, rng: Random
) -> Iterator[tuple[object, dict[str, list[str]] | None]]:
    """Each query with its parameters."""
    if not source.draw:
        yield source.query, None
        return
    candidates = {alias: _candidates(graph, source, alias) for alias in source.draw}
    for _ in range(source.times if all(candidates.values()) else 0):
        drawn = {
            alias: rng.sample(keys, min(source.draw[alias], len(keys)))
            for alias, keys in candidates.items()
        }
        if isinstance(source.query, str):
            yield source.query, drawn
            continue
        nodes = source.nodes
        for alias, keys in drawn.items():
            nodes[alias] = {**nodes[alias], "node_ids": keys}
        yield {**source.query, "nodes": list(nodes.values())}, None


def _candidates(graph: Graph, source: Source, alias: str) -> list[str]:
    """The keys of nodes that fill the alias in some match, so that few draws come back empty."""
    if isinstance(source.query, str):
        listing = f"MATCH (n:{quoted_name(alias)}) RETURN elementId(n) AS id ORDER BY id"
        rows = graph.query(f"{listing} LIMIT {_CANDIDATES}", format="raw").response.rows
        return [str(row["id"]) for row in rows]
    pattern = {"nodes": [source.nodes[alias]]}
    if relationships := source.query.get("relationships"):
        pattern = {"nodes": source.query["nodes"], "relationships": relationships}
    counting = {"group_by": [alias], "aggregations": [{"count": "*"}], "limit": _CANDIDATES}
    rows = graph.query(pattern | counting, format="raw").response.rows
    return [key_text(cell.id) for row in rows if isinstance(cell := row[alias], NodeRef)]
