"""The resources: each graph's ontology, the query guide and the GOON guide."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import quote

from mcp.types import Resource, TextResourceContents

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.graph import Graph
from gkg_mcp.server.audit import Call
from gkg_mcp.server.call_runner import Progress, Runner
from gkg_mcp.server.callers import Caller
from gkg_mcp.server.graphs import ServedGraph
from gkg_mcp.server.tool_definitions import layout_note
from gkg_mcp.settings import Settings

QUERY_GUIDE = "gkg://guides/query"
GOON_GUIDE = "gkg://guides/goon"
JSON = "application/json"
MARKDOWN = "text/markdown"


@dataclass(frozen=True)
class Resources:
    graphs: Mapping[str, ServedGraph]
    settings: Settings
    prompts: Prompts
    runner: Runner

    async def listed(self, caller: Caller) -> list[Resource]:
        resources = [
            (_ontology_uri(name), f"{name}-ontology", f"The ontology of {name}", JSON)
            for name, served in self.graphs.items()
            if await caller.may_enter(served)
        ]
        if not resources:
            return []
        resources.append((QUERY_GUIDE, "query-guide", "How to write a query", MARKDOWN))
        resources.append((GOON_GUIDE, "goon-guide", "How to read a GOON result", MARKDOWN))
        return [
            Resource(uri=uri, name=name, description=description, mime_type=kind)
            for uri, name, description, kind in resources
        ]

    async def read(self, uri: str, call: Call, progress: Progress) -> TextResourceContents:
        from gkg_mcp.schema import query_guide

        caller = call.caller
        await caller.enter_any(self.graphs.values())
        if uri in (QUERY_GUIDE, GOON_GUIDE):
            text = query_guide(self.prompts) if uri == QUERY_GUIDE else self._goon_guide()
            return TextResourceContents(uri=uri, mime_type=MARKDOWN, text=text)
        call.graph = graph_at(uri, self.graphs)
        if call.graph is None:
            raise GkgError.of(Code.INVALID_VALUE, "Unknown resource.")
        text = await self.runner.run(
            call.graph, caller, lambda graph, _: _ontology_text(graph, caller.token), progress
        )
        return TextResourceContents(uri=uri, mime_type=JSON, text=text)

    def _goon_guide(self) -> str:
        return self.prompts.read("goon_guide") + layout_note(self.settings.layout, self.prompts)


def graph_at(uri: str, graphs: Mapping[str, ServedGraph]) -> ServedGraph | None:
    return next((graph for name, graph in graphs.items() if _ontology_uri(name) == uri), None)


def _ontology_uri(name: str) -> str:
    return f"gkg://graphs/{quote(name, safe='')}/ontology"


def _ontology_text(graph: Graph, token: str | None) -> str:
    from gkg_mcp.schema import ontology_json

    ontology = ontology_json(graph.ontology(token))
    return json.dumps(ontology, ensure_ascii=False, separators=(",", ":"))
