"""The questions that a command offers for a graph, tried on its data."""

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.graph import Graph
from gkg_mcp.schema.examples.as_cypher import as_cypher
from gkg_mcp.schema.examples.from_data import tried_questions
from gkg_mcp.schema.examples.questions import Question

# An example is not worth a longer wait, and the ontology alone gives a fair one.
_SECONDS_TO_TRY = 5


def questions_for(graph: Graph) -> dict[str, str]:
    """The Cypher of each question, the best first."""
    deadline = Deadline(_SECONDS_TO_TRY)
    return printable(
        tried_questions(
            graph.ontology(), lambda query: graph.query(query, deadline=deadline).response.rows
        )
    )


def printable(questions: list[Question]) -> dict[str, str]:
    """Quoting keeps a control character from a shell, but not from the terminal that shows it."""
    return {str(one): query for one in questions if (query := as_cypher(one)).isprintable()}
