"""Trying rankings on the data, since only the data shows which of them has a winner."""

from collections.abc import Callable, Mapping, Sequence

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.errors import GkgError
from gkg_mcp.schema.examples.as_cypher import as_cypher
from gkg_mcp.schema.examples.from_ontology import questions, rankings
from gkg_mcp.schema.examples.questions import Question, Ranking

Rows = Sequence[Mapping[str, object]]

_MOST_TRIED = 8


def tried_questions(ontology: Ontology, rows_of: Callable[[str], Rows]) -> list[Question]:
    """`questions`, without a ranking that is empty or all 1s. `rows_of` runs Cypher."""
    untried = rankings(ontology)
    level: list[Ranking] = []
    for _ in range(min(_MOST_TRIED, len(untried))):
        try:
            rows = rows_of(as_cypher(untried[0]))
        except GkgError:  # out of time, or no right to ask: the ontology's order stands
            break
        ranking = untried.pop(0)
        counts = [list(row.values())[1] for row in rows]
        if len(set(counts)) > 1:
            return questions(ontology, [ranking, *level, *untried])
        if counts and counts[0] != 1:
            level.append(ranking)
    return questions(ontology, level + untried)
