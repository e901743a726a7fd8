"""Answering `query_graph` and `get_schema`: one text block, whether a result or an error."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from mcp import MCPError
from mcp.types import INVALID_PARAMS, CallToolResult, TextContent

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import GkgError, Problem
from gkg_mcp.graph import Graph
from gkg_mcp.response.formats import encode_error
from gkg_mcp.response.token_counting import fits
from gkg_mcp.server.audit import AuditLog, Call
from gkg_mcp.server.callers import Caller
from gkg_mcp.server.calls import Progress, Runner, Work
from gkg_mcp.server.datasets import routed
from gkg_mcp.server.graphs import ServedGraph, choose
from gkg_mcp.server.schema_arguments import read_schema_arguments
from gkg_mcp.settings import Settings

Format: TypeAlias = Literal["goon", "raw"]

MAX_PROBLEMS = 20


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
                    served, request = routed(rest, served, self.graphs)
                    call.graph = served
                await caller.enter(served)
                text = await self.runner.run(served, caller, tools[name](request, call), progress)
        except GkgError as error:
            text = self._error_text(error.problems)
            return CallToolResult(content=[TextContent(text=text)], is_error=True)
        return CallToolResult(content=[TextContent(text=text)])

    def _query_graph(self, request: object, call: Call) -> Work:
        def work(graph: Graph, deadline: Deadline) -> str:
            result = graph.query(
                request,
                format=self.format,
                layout=self.settings.layout,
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
