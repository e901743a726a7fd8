"""Answering `query_graph` and `get_schema`: one text block, whether a result or an error."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from mcp import MCPError
from mcp.types import INVALID_PARAMS, CallToolResult, TextContent

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import Code, GkgError, Problem, nearest
from gkg_mcp.graph import Graph
from gkg_mcp.response.formats import encode_error
from gkg_mcp.response.token_counting import fits
from gkg_mcp.server.audit import AuditLog, Call
from gkg_mcp.server.call_runner import Progress, Runner, Work
from gkg_mcp.server.callers import Caller
from gkg_mcp.server.graphs import ServedGraph, choose, route_query
from gkg_mcp.settings import Settings

NAMES = ("entities", "search", "topic")
Format: TypeAlias = Literal["goon", "raw"]

MAX_PROBLEMS = 20


@dataclass(frozen=True)
class SchemaArguments:
    entities: tuple[str, ...]
    search: str | None
    topic: str | None


def read_schema_arguments(arguments: Mapping[str, object]) -> SchemaArguments:
    given = {name: value for name, value in arguments.items() if value not in (None, "", [], {})}
    if unknown := [name for name in given if name not in NAMES]:
        raise GkgError(*map(_unknown, unknown[:5]))
    return SchemaArguments(
        _names(given.get("entities", [])), _word(given, "search"), _word(given, "topic")
    )


def _unknown(name: str) -> Problem:
    advice = f"It takes {', '.join(NAMES)}, or nothing."
    if name == "query":
        advice += " To run a query, call query_graph."
    elif alike := nearest(name, NAMES, most=1):
        advice = f'Did you mean "{alike[0]}"?'
    return Problem(Code.UNKNOWN_KEY, f"get_schema has no such argument. {advice}", name[:60])


def _names(value: object) -> tuple[str, ...]:
    """`["A", "B"]`, from that list, its JSON text, or `A, B`."""
    if isinstance(value, str):
        with suppress(ValueError, RecursionError):
            value = json.loads(value) if value.lstrip().startswith("[") else value
    if isinstance(value, str):
        value = value.split(",")
    if isinstance(value, list) and all(isinstance(name, str | None) for name in value):
        return tuple(name.strip() for name in value if name and name.strip())
    raise GkgError.of(Code.INVALID_VALUE, "Expected a list of entity names.", "entities")


def _word(given: Mapping[str, object], name: str) -> str | None:
    match given.get(name):
        case None:
            return None
        case str(word) | [str(word)]:
            return word.strip() or None
    raise GkgError.of(Code.INVALID_VALUE, "Expected one string.", name)


@dataclass(frozen=True)
class Tools:
    graphs: Mapping[str, ServedGraph]
    settings: Settings
    format: Format
    runner: Runner
    audit: AuditLog

    async def call(
        self, name: str, arguments: Mapping[str, Any], caller: Caller, progress: Progress
    ) -> CallToolResult:
        tools = {"query_graph": self._query_graph, "get_schema": self._get_schema}
        if name not in tools:
            raise MCPError(INVALID_PARAMS, f"Unknown tool. The tools are {' and '.join(tools)}.")
        rest = {key: value for key, value in arguments.items() if key != "graph"}
        try:
            with self.audit.recording(Call(caller, name, rest)) as call:
                call.graph = served = choose(self.graphs, arguments.get("graph"))
                request: Any = rest
                if name == "query_graph":
                    served, request = route_query(rest, served, self.graphs)
                    call.graph = served
                await caller.enter(served)
                text = await self.runner.run(served, caller, tools[name](request, call), progress)
        except GkgError as error:
            text = self._error_text(error.problems)
            return CallToolResult(content=[TextContent(text=text)], is_error=True)
        return CallToolResult(content=[TextContent(text=text)])

    def _query_graph(self, request: object, call: Call) -> Work:
        from gkg_mcp.languages.cypher.request import cypher_request

        # A query that is too long is refused here, before it waits for its turn or for the graph.
        request = cypher_request(request) or request

        def work(graph: Graph, deadline: Deadline) -> str:
            result = graph.query(
                request,
                format=self.format,
                max_tokens=self.settings.max_tokens,
                token=call.caller.token,
                deadline=deadline,
            )
            call.rows = result.row_count
            return result.text

        return work

    def _get_schema(self, arguments: Mapping[str, Any], call: Call) -> Work:
        asked = read_schema_arguments(arguments)
        return lambda graph, _: graph.schema(
            entities=asked.entities,
            search=asked.search,
            topic=asked.topic,
            token=call.caller.token,
            max_tokens=self.settings.max_tokens,
        )

    def _error_text(self, problems: Sequence[Problem]) -> str:
        for shown in _ever_shorter(problems[:MAX_PROBLEMS]):
            if fits(text := encode_error(shown, self.format), self.settings.max_tokens):
                break
        return text


def _ever_shorter(problems: Sequence[Problem]) -> Iterator[Sequence[Problem]]:
    """All the problems, then fewer of them, then less and less of the first."""
    for kept in range(len(problems), 0, -1):
        yield problems[:kept]
    first = problems[0]
    length = max(len(first.message), len(first.at or ""))
    while length := length * 3 // 4:
        at = first.at and first.at[-length:]
        yield [replace(first, message=first.message[:length] + "...", at=at)]
