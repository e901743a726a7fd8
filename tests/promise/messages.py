"""What a caller sends. To test another way in, write a message and add its draw to `DRAWS`.

A message has `send(pipeline, token)`, which gives all that the caller gets back, and `kind`.
`differs` says whether the evaluator, by itself, answers otherwise when nothing is hidden.
"""

import json
import re
from dataclasses import dataclass
from typing import NamedTuple

from gkg_mcp.assets import Prompts
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.pipeline.stages import Output
from gkg_mcp.response.goon.layouts import LAYOUTS
from gkg_mcp.schema import describe, example_queries, ontology_json
from tests.cypher.oracle.evaluator.matching import TooMuchWorkError
from tests.cypher.oracle.questions import random_question
from tests.gfql_oracle.evaluator import evaluate as evaluate_gfql
from tests.gfql_oracle.messages import random_ending, random_gfql
from tests.oracle.database import PATIENCE
from tests.oracle.evaluator import evaluate
from tests.oracle.generate.queries import random_query
from tests.oracle.graph import Graph
from tests.oracle.outcome import of_answer

PROMPTS = Prompts()
MOST_HOPS = 3


class Views(NamedTuple):
    """All of a graph, all its rows with a caller's properties, and what that caller sees."""

    everything: Graph
    all_rows: Graph
    visible: Graph


@dataclass(frozen=True)
class Query:
    kind: str
    text: str
    output: Output
    differs: bool = False
    params: dict | None = None

    def send(self, pipeline, token):
        result = pipeline.answer(self.text, self.output, Deadline(PATIENCE), token, self.params)
        return f"{result.text}\n{result.row_count} rows"


@dataclass(frozen=True)
class GetSchema:
    arguments: dict
    kind = "get_schema"
    differs = False

    def send(self, pipeline, token):
        ontology = pipeline.ontology(token)
        text = describe(ontology, PROMPTS, **self.arguments)
        return f"{text}\n{json.dumps(ontology_json(ontology))}\n{example_queries(ontology)}"


def quick_query(dice, graph):
    """ClickHouse can take seconds to plan ten hops, whose later levels are all alike."""
    while True:
        query = random_query(dice, graph)
        if all(one.get("hops", [1, 1])[1] <= MOST_HOPS for one in query.get("relationships", ())):
            return query


def valid_query(dice, views):
    """Half are drawn from the hidden rows too, and so ask for their ids and values."""
    query = quick_query(dice, dice.pick([views.all_rows, views.visible]))
    answers = [of_answer(evaluate(one, query), query) for one in (views.all_rows, views.visible)]
    differs = answers[0] != answers[1]
    return Query(query["query_type"], json.dumps(query), random_output(dice), differs)


def query_for_an_admin(dice, views):
    text = json.dumps(quick_query(dice, views.everything))
    return Query("for an admin", text, random_output(dice))


def valid_gfql(dice, views):
    """A score must be that of the visible graph, and not merely be shown for visible nodes."""
    ending = random_ending(dice)
    message = random_gfql(dice, dice.pick([views.all_rows, views.visible]), ending)
    differs = evaluate_gfql(views.all_rows, message) != evaluate_gfql(views.visible, message)
    cursor = {"offset": dice.randint(0, 4), "page_size": dice.randint(1, 6)}
    message |= dice.maybe(0.2, limit=dice.randint(1, 8)) or dice.maybe(0.15, cursor=cursor)
    message |= dice.maybe(0.2, options={"dynamic_columns": "*"})
    return Query(f"gfql {ending or 'match'}", json.dumps(message), random_output(dice), differs)


def gfql_for_an_admin(dice, views):
    text = json.dumps(random_gfql(dice, views.everything, random_ending(dice)))
    return Query("gfql for an admin", text, random_output(dice))


def mistaken_gfql(dice, views):
    text = json.dumps(random_gfql(dice, views.everything))
    return Query("gfql mistaken", with_a_mistake(dice, text, views), Output())


def mistaken_query(dice, views):
    text = json.dumps(quick_query(dice, views.everything))
    return Query("mistaken", with_a_mistake(dice, text, views), Output())


def valid_cypher(dice, views):
    question, _ = random_question(dice, dice.pick([views.all_rows, views.visible]))
    try:
        differs = question.answer(views.all_rows) != question.answer(views.visible)
    except TooMuchWorkError:
        return valid_cypher(dice, views)
    return Query("cypher", str(question.query), random_output(dice), differs, question.parameters)


def cypher_for_an_admin(dice, views):
    question, _ = random_question(dice, views.everything)
    text = str(question.query)
    return Query("cypher for an admin", text, random_output(dice), params=question.parameters)


def mistaken_cypher(dice, views):
    query = cypher_for_an_admin(dice, views)
    text = with_a_mistake(dice, query.text, views, r"(?<=[:|.])[A-Za-z]\w*|\b[A-Z]+\b")
    return Query("cypher mistaken", text, Output(), params=query.params)


def cypher_for_a_note(dice, views):
    """Whether a note appears, and the near values that it offers, must not rest on hidden rows."""
    graph = views.all_rows
    link = dice.pick(graph.links)
    name = graph.nodes[link.source].get("name") or "a"
    start, end = f"(a:{link.source.type})", f"(b:{link.target.type})"
    match = f"MATCH {start}-[:{link.type}]->{end}"
    text = dice.pick(
        [
            f"MATCH {start} WHERE a.name = $name RETURN a",
            f"{match} WHERE a.path = $path RETURN b",
            f"{match} RETURN sum(a.{dice.pick(graph.entities[link.source.type].properties)})",
            f"{match} RETURN a, b ORDER BY b.path LIMIT {dice.randint(1, 3)}",
            f"{match} RETURN count(*) / 2",
            f"MATCH {start}<-[:{link.type}]-{end} RETURN a, b",
        ]
    )
    path = graph.nodes[link.source].get("path", "")
    params = {"name": name + dice.pick(["", "", "x"]), "path": path + dice.pick(["", "2"])}
    params = {key: value for key, value in params.items() if f"${key}" in text}
    return Query("cypher for a note", text, random_output(dice), params=params)


def with_a_mistake(dice, text, views, pattern=r'(?<=["\-.])\w+(?=")'):
    """A name is misspelled or swapped for another, which may bring a suggestion or a list."""
    names = names_in(views.everything)
    words = list(re.finditer(pattern, text))
    named = [word for word in words if word[0] in names]
    word = dice.pick(named if dice.chance(0.8) and named else words)
    wrong = dice.pick([f"{word[0]}s", dice.pick(names), f"{dice.pick(names)}_"])
    return text[: word.start()] + wrong + text[word.end() :]


def get_schema(dice, views):
    names, entities = names_in(views.everything), views.everything.entities
    arguments = dice.maybe(0.5, entities=dice.some([*entities, dice.pick(names)], 1, 2))
    arguments |= dice.maybe(0.4, search=dice.pick(names))
    return GetSchema(arguments | dice.maybe(0.3, max_tokens=dice.pick([100, 250, 500])))


def names_in(graph):
    kinds = [*graph.entities.values(), *graph.variants]
    properties = {name for kind in kinds for name in kind.properties}
    return sorted({*graph.entities, *(one.type for one in graph.variants), *properties})


def random_output(dice):
    budget = dice.pick([40, 80, 120, 200, 400]) if dice.chance(0.3) else None
    layout = dice.pick(LAYOUTS) if dice.chance(0.3) else "kv"
    return Output("raw" if dice.chance(0.15) else "goon", layout, budget)


DRAWS = {valid_query: 62, query_for_an_admin: 7, mistaken_query: 6, get_schema: 5}
DRAWS |= {valid_gfql: 16, gfql_for_an_admin: 2, mistaken_gfql: 2}
CYPHER_DRAWS = {valid_cypher: 76, cypher_for_a_note: 12, cypher_for_an_admin: 6, mistaken_cypher: 6}
LANGUAGES = {"json": DRAWS, "cypher": CYPHER_DRAWS}


def random_message(dice, views, language):
    draws = LANGUAGES[language]
    (draw,) = dice.choices(list(draws), list(draws.values()))
    return draw(dice, views)
