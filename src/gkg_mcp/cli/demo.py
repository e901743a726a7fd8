"""`gkg-mcp demo`: run sample queries on the demo graph."""

import json
import os
import sys
from collections.abc import Mapping
from typing import Any

import anyio

from gkg_mcp.cli.options import GraphOption, opened, settings_with
from gkg_mcp.cli.streams import show
from gkg_mcp.errors import Code, GkgError

QUESTIONS: dict[str, dict[str, Any]] = {
    "Who has authored the most merged merge requests?": {
        "query_type": "aggregation",
        "nodes": [
            {"id": "u", "entity": "User", "columns": ["username", "name"]},
            {"id": "mr", "entity": "MergeRequest", "filters": {"state": "merged"}},
        ],
        "relationships": [{"type": "AUTHORED", "from": "u", "to": "mr"}],
        "group_by": ["u"],
        "aggregations": [{"count": "mr", "as": "merged"}],
        "limit": 5,
    },
    "Which critical vulnerabilities are newest, and in which projects?": {
        "query_type": "traversal",
        "nodes": [
            {
                "id": "v",
                "entity": "Vulnerability",
                "filters": {"severity": "critical"},
                "columns": ["title", "state"],
            },
            {"id": "p", "entity": "Project", "columns": ["full_path"]},
        ],
        "relationships": [{"type": "IN_PROJECT", "from": "v", "to": "p"}],
        "order_by": "-v.created_at",
        "limit": 5,
    },
    "How is alice connected to the project warehouse-api?": {
        "query_type": "path_finding",
        "nodes": [
            {"id": "u", "entity": "User", "filters": {"username": "alice"}},
            {"id": "p", "entity": "Project", "filters": {"name": "warehouse-api"}},
        ],
        "path": {"type": "shortest", "from": "u", "to": "p", "direction": "both"},
    },
}


def demo(*, graph: GraphOption = None) -> None:
    """Start the server, ask it a few questions over MCP, and show the GOON and the tokens saved."""
    from gkg_mcp.schema import example_queries

    settings = settings_with(graph=graph)
    # Opened here first, so that a build shows its progress and a bad file its errors.
    ontology = opened(settings).ontology()
    examples = enumerate(example_queries(ontology), 1)
    questions = QUESTIONS if settings.graph == "demo" else {f"Example {n}": q for n, q in examples}
    answers = anyio.run(_ask, settings.graph, questions)
    show(f"{ontology.name}: {ontology.description}".removesuffix(": "))
    goon_total = raw_total = 0
    for question, answer in answers.items():
        goon, raw = _tokens(answer)
        goon_total, raw_total = goon_total + goon, raw_total + raw
        call = json.dumps(questions[question], ensure_ascii=False)
        show(f"\n## {question}\n\nquery_graph {call}\n\n{answer.rstrip()}\n\n{_saving(goon, raw)}")
    show(f"\nIn all: {_saving(goon_total, raw_total)}")


async def _ask(graph: str, questions: Mapping[str, Mapping[str, Any]]) -> dict[str, str]:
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
