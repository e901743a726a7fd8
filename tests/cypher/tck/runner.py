"""Putting a scenario's query to the product, and judging what comes back."""

import re
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, replace
from uuid import uuid4

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.errors import GkgError
from gkg_mcp.pipeline.stages import Output, Pipeline
from tests.cypher.tck.answers import Answer, is_expected
from tests.cypher.tck.differences import difference
from tests.cypher.tck.graphs import created
from tests.cypher.tck.notation import NotStorable, read_value
from tests.cypher.tck.storage import NULL_TYPES, Additions, StoredGraph

PASSED, UNSUPPORTED, DIFFERENT, NOT_STORABLE, FAILED = (
    "Pass", "Unsupported", "Listed difference", "Not storable", "Wrong",
)  # fmt: skip
_UNKNOWN_NAME = ("unknown_entity", "unknown_property")
_NO_SUCH_PAIR = ("unknown_relationship", "invalid_relationship")


@dataclass(frozen=True)
class Outcome:
    verdict: str
    detail: str = ""


@contextmanager
def runner():
    """A function from a scenario to its outcome. Scenarios with one setup share its tables."""
    database, graphs = f"tck_{uuid4().hex}", {}

    def run(scenario):
        try:
            if scenario.setup not in graphs:
                graph = created(scenario.setup)
                graphs[scenario.setup] = StoredGraph(graph, database, f"g{len(graphs)}")
        except NotStorable as reason:
            return Outcome(NOT_STORABLE, str(reason))
        return _judged(scenario, _answer(scenario, graphs[scenario.setup]))

    embedded_engine().command(f"CREATE DATABASE {database} ENGINE = Memory")
    try:
        yield run
    finally:
        embedded_engine().command(f"DROP DATABASE {database}")


def tally(outcomes):
    """For each folder, how many of its scenarios have each verdict."""
    counts = {}
    for scenario, outcome in outcomes:
        counts.setdefault(scenario.folder, Counter())[outcome.verdict] += 1
    return counts


def _answer(scenario, stored):
    """The ontology starts as just what the graph has, and grows if the query needs more."""
    named = Additions.named_in(scenario.query)
    # Without a property of that name, `id` would be the key.
    added = Additions(properties=named.properties & {"id"})
    answer = _ask(scenario, stored, added)
    if answer.code in _UNKNOWN_NAME:
        answer = _ask(scenario, stored, added := named)
    if answer.code in _NO_SUCH_PAIR or any(re.match("An arrow", one) for one in answer.notes):
        answer = _ask(scenario, stored, added := replace(named, every_pair=True))
    for null_type in NULL_TYPES[1:]:
        if answer.code == "invalid_value" and added.properties and not scenario.error:
            answer = _ask(scenario, stored, replace(added, null_type=null_type))
    return answer


def _ask(scenario, stored, added):
    pipeline = Pipeline(stored.catalog(added), embedded_engine())
    params = {name: read_value(text) for name, text in scenario.parameters.items()}
    try:
        result = pipeline.answer(scenario.query, Output(), Deadline(60), params=params)
    except GkgError as error:
        return Answer.of_error(error)
    return Answer.of_response(result.response)


def _judged(scenario, answer):
    if is_expected(scenario, answer):
        return Outcome(PASSED)
    if answer.code == "unsupported":
        return Outcome(UNSUPPORTED, answer.message)
    if name := difference(scenario, answer):
        return Outcome(DIFFERENT, name)
    got = f"{answer.code}: {answer.message}" if answer.code else [answer.columns, *answer.rows]
    return Outcome(FAILED, f"expected {scenario.error or scenario.table}\ngot {got}")
