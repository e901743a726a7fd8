"""`gkg-mcp demo`: run sample queries on the demo graph."""

import os
import sys
from collections.abc import Mapping
from itertools import islice

import anyio

from gkg_mcp.cli.options import GraphOption, opened, settings_with
from gkg_mcp.cli.streams import show
from gkg_mcp.errors import Code, GkgError

QUESTIONS = {
    "Who has authored the most merged merge requests?": (
        "MATCH (u:User)-[:AUTHORED]->(:MergeRequest {state: 'merged'})\n"
        "RETURN u.username AS author, count(*) AS merged ORDER BY merged DESC LIMIT 5"
    ),
    "Which critical vulnerabilities are newest, and in which projects?": (
        "MATCH (v:Vulnerability {severity: 'critical'})-[:IN_PROJECT]->(p:Project)\n"
        "RETURN v.title, v.state, p.name AS project ORDER BY v.created_at DESC LIMIT 5"
    ),
    "How is alice connected to the project warehouse-api?": (
        "MATCH (u:User {username: 'alice'}), (p:Project {name: 'warehouse-api'})\n"
        "MATCH path = shortestPath((u)-[*..3]-(p)) RETURN path"
    ),
}
_MOST_QUESTIONS = 3


def demo(*, graph: GraphOption = None) -> None:
    """Start the server, ask it a few questions over MCP, and show the GOON and the tokens saved."""
    from gkg_mcp.cli.example_questions import questions_for

    settings = settings_with(graph=graph)
    # Opened here first, so that a build shows its progress and a bad file its errors.
    with opened(settings) as asked:
        ontology = asked.ontology()
        found = QUESTIONS if settings.graph == "demo" else questions_for(asked)
    questions = dict(islice(found.items(), _MOST_QUESTIONS))
    answers = anyio.run(_ask, settings.graph, questions)
    show(f"{ontology.name}: {ontology.description}".removesuffix(": "))
    goon_total = raw_total = 0
    for question, answer in answers.items():
        goon, raw = _tokens(answer)
        goon_total, raw_total = goon_total + goon, raw_total + raw
        query = questions[question]
        show(f"\n## {question}\n\n{query}\n\n{answer.rstrip()}\n\n{_saving(goon, raw)}")
    show(f"\nIn all: {_saving(goon_total, raw_total)}")


async def _ask(graph: str, questions: Mapping[str, str]) -> dict[str, str]:
    from mcp import Client, StdioServerParameters
    from mcp.types import TextContent

    server = StdioServerParameters(
        command=sys.executable,
        args=["-m", "gkg_mcp", "serve", f"--graph={graph}"],
        env=dict(os.environ),
    )
    async with Client(server) as client:
        results = {
            question: await client.call_tool("query_graph", {"query": query})
            for question, query in questions.items()
        }
    answers = {}
    for question, result in results.items():
        answers[question] = "".join(b.text for b in result.content if isinstance(b, TextContent))
        if result.is_error:
            raise GkgError.of(
                Code.ENGINE_FAILED, f"The server said:\n{answers[question]}", question
            )
    return answers


def _tokens(answer: str) -> tuple[int, int]:
    """The tokens of a GOON answer, and of the very same content as minified JSON."""
    from gkg_mcp.response.formats import decode, encode
    from gkg_mcp.response.token_counting import count_tokens

    return count_tokens(answer), count_tokens(encode(decode(answer), "raw"))


def _saving(goon: int, raw: int) -> str:
    change = f"{1 - goon / raw:.0%} saved" if goon < raw else "none saved"
    return f"{goon} tokens as GOON, {raw} as JSON: {change}."
