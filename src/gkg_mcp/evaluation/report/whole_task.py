"""The part of the token report that sets a whole task against the SQL tool."""

from collections.abc import Sequence
from dataclasses import asdict

from gkg_mcp.evaluation.report.document import Section, Table, counted
from gkg_mcp.evaluation.token_cost.whole_task import Conversation, Cost, total

_WITHOUT_TOOLS, _WITH_TOOLS = "All three", "With the tools"


def task_totals(conversations: Sequence[Conversation]) -> dict[str, dict[str, float]]:
    return {
        name: asdict(cost) | {"ratio": round(cost.ratio, 4)}
        for name, cost in _parts(conversations).items()
    }


def task_finding(conversations: Sequence[Conversation]) -> str:
    parts = _parts(conversations)
    questions = counted(sum(len(it.questions) for it in conversations), "question", "questions")
    return (
        f"Over {questions} on {counted(len(conversations), 'database', 'databases')}, schemas, "
        f"queries and replies cost {parts[_WITHOUT_TOOLS].ratio:.2f} times the SQL tool's tokens, "
        f"and {parts[_WITH_TOOLS].ratio:.2f} times with the tools' definitions."
    )


def task_section(conversations: Sequence[Conversation]) -> Section:
    caption = (
        "This server against a lean SQL tool on the same tables. The tools and the schema are "
        "read once for each database, and each question takes one query."
    )
    rows = [[name, *_figures(cost)] for name, cost in _parts(conversations).items()]
    return Section("A whole task", caption, Table(["Tokens", "gkg-mcp", "SQL tool", "Ratio"], rows))


def question_section(conversations: Sequence[Conversation]) -> Section:
    columns = ["Question", "Query", "In SQL", "Ratio", "Reply", "In SQL", "Ratio"]
    rows = [
        [question.id, *_figures(question.query), *_figures(question.reply)]
        for conversation in conversations
        for question in conversation.questions
    ]
    caption = "The tokens of each query and reply, here and with the SQL tool."
    return Section("Every question", caption, Table(columns, rows), detail=True)


def _parts(conversations: Sequence[Conversation]) -> dict[str, Cost]:
    questions = [question for it in conversations for question in it.questions]
    parts = {
        "Schemas": total(it.schema for it in conversations),
        "Queries": total(it.query for it in questions),
        "Replies": total(it.reply for it in questions),
    }
    work, tools = total(parts.values()), total(it.tools for it in conversations)
    return parts | {
        _WITHOUT_TOOLS: work,
        "Tools and instructions": tools,
        _WITH_TOOLS: total([work, tools]),
    }


def _figures(cost: Cost) -> list[str]:
    return [f"{cost.graph:,}", f"{cost.sql:,}", f"{cost.ratio:.2f}"]
