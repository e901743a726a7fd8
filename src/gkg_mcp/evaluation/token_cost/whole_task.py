"""What a whole task costs with this server and with the SQL tool, from a query in each language."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from mcp.types import Tool

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import GkgError
from gkg_mcp.evaluation.sql_tool import SqlTool
from gkg_mcp.evaluation.token_cost.suite import Case
from gkg_mcp.evaluation.token_cost.tokenizers import Count
from gkg_mcp.graph import Graph
from gkg_mcp.server.graphs import ServedGraph
from gkg_mcp.server.tool_definitions import instructions, list_tools
from gkg_mcp.settings import Settings

_DEFINITIONS, _INSTRUCTIONS, _SCHEMA = "Tool definitions", "Server instructions", "get_schema"


@dataclass(frozen=True)
class Database:
    """A graph, the settings that serve it, the SQL tool on its tables, and what both are asked."""

    graph: Graph
    settings: Settings
    sql_tool: SqlTool
    cases: Sequence[Case]


@dataclass(frozen=True)
class Cost:
    """The tokens of one part of a task, with this server and with the SQL tool."""

    graph: int
    sql: int

    @property
    def ratio(self) -> float:
        return self.graph / self.sql


@dataclass(frozen=True)
class QuestionCost:
    id: str
    query: Cost
    reply: Cost


@dataclass(frozen=True)
class Conversation:
    """The tools and one database's schema are read once, and each question takes one query."""

    database: str
    tools: Cost
    schema: Cost
    questions: tuple[QuestionCost, ...]


def total(costs: Iterable[Cost]) -> Cost:
    costs = list(costs)
    return Cost(sum(it.graph for it in costs), sum(it.sql for it in costs))


def fixed_cost(database: Database, count: Count) -> dict[str, int]:
    """What a conversation with this server pays before its first query."""
    graph, settings, prompts = database.graph, database.settings, Prompts()
    served = ServedGraph(settings.graph, settings, prompts, False)
    return {
        _DEFINITIONS: count(_definitions(list_tools([graph.name], prompts, settings.layout))),
        _INSTRUCTIONS: count(instructions({graph.name: served}, prompts, settings.layout)),
        _SCHEMA: count(graph.schema(max_tokens=settings.max_tokens)),
    }


def count_question(database: Database, case: Case, sql: str, count: Count) -> QuestionCost | str:
    """The cost, or why there is none. To count unequal replies would reward the one that is cut."""
    try:
        ours = database.graph.query(case.query, max_tokens=database.settings.max_tokens)
    except GkgError as error:
        return str(error)
    theirs = database.sql_tool.query(sql)
    if theirs.is_error:
        return f"Its SQL failed. {theirs.text}"
    if ours.row_count != theirs.rows:
        return f"The replies differ in their rows: {ours.row_count} here, and {theirs.rows} in SQL."
    query = case.query if isinstance(case.query, str) else _minified(case.query)
    return QuestionCost(
        case.id, Cost(count(query), count(sql)), Cost(count(ours.text), count(theirs.text))
    )


def count_conversation(
    database: Database, fixed: Mapping[str, int], questions: Sequence[QuestionCost], count: Count
) -> Conversation:
    rival = database.sql_tool
    tools = Cost(fixed[_DEFINITIONS] + fixed[_INSTRUCTIONS], count(_definitions(rival.tools)))
    schema = Cost(fixed[_SCHEMA], count(rival.schema()))
    return Conversation(database.graph.name, tools, schema, tuple(questions))


def _definitions(tools: Iterable[Tool]) -> str:
    """The parts of each tool that a host passes on to its model."""
    return _minified(
        [
            {"name": tool.name, "description": tool.description, "input_schema": tool.input_schema}
            for tool in tools
        ]
    )


def _minified(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)
