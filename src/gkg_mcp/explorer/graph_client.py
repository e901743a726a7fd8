"""What the page asks of a graph. Each call runs as a tool's does: as a caller, off the loop."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from gkg_mcp.assets import Prompts
from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.explorer import example_queries
from gkg_mcp.explorer.node_style import Colouring, colouring
from gkg_mcp.explorer.query_result import Answer, Text, answer
from gkg_mcp.graph import Graph
from gkg_mcp.locations import file_state
from gkg_mcp.response.cells import with_elements
from gkg_mcp.response.model import GraphResponse, NodeRef
from gkg_mcp.server import tool_definitions
from gkg_mcp.server.call_runner import Runner
from gkg_mcp.server.callers import Caller
from gkg_mcp.server.concurrency_limit import CallLimit
from gkg_mcp.server.graphs import ServedGraph
from gkg_mcp.server.prompt_overrides import checked_prompts
from gkg_mcp.settings import Settings

Result = TypeVar("Result")

HISTORY = 50
NEIGHBORS_A_CLICK = 20


class GraphClient:
    """One for the process, so its history outlasts a reload of the page."""

    def __init__(self, settings: Settings, prompts: Prompts) -> None:
        self.settings, self.prompts = settings, prompts
        self.history: list[str] = []
        self.cut_short = False  # whether the last query was stopped, or is still running
        self._token = settings.token.get_secret_value() if settings.token else None
        self._served = ServedGraph(settings.graph, settings, prompts, debug=False)
        self._runner = Runner(CallLimit(settings.max_queries, settings.max_queue), settings.timeout)

    def open(self) -> bool:
        """Whether the graph opened; if not, the log says why. Raises if the token is refused."""
        self._served.access.admit(self._token)
        return self._served.opening().exception() is None

    async def ontology(self) -> Ontology:
        return await self._call(lambda graph, _: graph.ontology())

    async def answer(self, query: str) -> Answer:
        self.history = list(dict.fromkeys([query, *self.history]))[:HISTORY]
        self.cut_short = True
        try:
            found = await self._call(lambda graph, end: answer(graph, query, self.settings, end))
        except GkgError as error:
            self.cut_short = error.problems[0].code in (Code.TIMEOUT, Code.CANCELLED)
            raise
        self.cut_short = False
        return found

    async def colouring(self, collections: str) -> Colouring:
        return await self._call(lambda graph, until: colouring(graph, collections, until))

    async def neighbors(self, node: NodeRef, offset: int) -> GraphResponse:
        """The node's next edges, a row each. It is `truncated` if more follow."""
        return await self._call(lambda graph, until: _neighbors(graph, node, offset, until))

    async def sampled_examples(self) -> dict[str, str]:
        return await self._call(example_queries.sampled_examples)

    async def model_prompts(self) -> list[Text]:
        """What a model reads before its first query."""
        checked_prompts(self.prompts.overrides)
        return await self._call(self._model_prompts)

    def prompt_files(self) -> dict[Path, object]:
        """Differs from the last time if a file under `--prompts` came, went or changed."""
        folder = self.prompts.overrides
        paths = [*folder.glob("*.md"), *folder.glob("*/*.md")] if folder else []
        return {path: file_state(path) for path in paths}

    def _model_prompts(self, graph: Graph, _: Deadline) -> list[Text]:
        graphs, layout = {self._served.name: self._served}, self.settings.layout
        prompts = self.prompts.teaching(self.settings.language)
        texts = [Text.of("Instructions", tool_definitions.instructions(graphs, prompts, layout))]
        for tool in tool_definitions.list_tools(list(graphs), prompts, layout):
            texts.append(Text.of(f"{tool.name}: description", tool.description or ""))
            arguments = json.dumps(tool.input_schema, ensure_ascii=False, separators=(",", ":"))
            texts.append(Text.of(f"{tool.name}: input schema", arguments))
        schema = graph.schema(max_tokens=self.settings.max_tokens)
        return [*texts, Text.of("get_schema: answer", schema)]

    async def _call(self, work: Callable[[Graph, Deadline], Result]) -> Result:
        """Cancelling it stops the query. Every failure is a `GkgError`."""
        results: list[Result] = []

        def keep(graph: Graph, deadline: Deadline) -> str:
            results.append(work(graph, deadline))
            return ""  # the runner hands back only text

        await self._runner.run(self._served, Caller(self._token), keep, _ignore_progress)
        return results[0]


def _neighbors(graph: Graph, node: NodeRef, offset: int, deadline: Deadline) -> GraphResponse:
    ontology = graph.ontology()
    if all(node.type not in (one.source, one.target) for one in ontology.variants):
        return GraphResponse("table")
    query = example_queries.of_node(node, ontology, offset, NEIGHBORS_A_CLICK + 1)
    found = graph.query(query, deadline=deadline).response
    page = found.rows[:NEIGHBORS_A_CLICK]
    return with_elements(replace(found, rows=page, truncated=len(page) < len(found.rows)))


async def _ignore_progress(*_: object) -> None:
    """The graph is open before the page is."""
