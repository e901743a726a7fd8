"""The resources: each graph's ontology, the query guide and the GOON guide."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import quote

from mcp import MCPError
from mcp.types import INTERNAL_ERROR, INVALID_PARAMS, Resource, TextResourceContents

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import GkgError
from gkg_mcp.graph import Graph
from gkg_mcp.server.calls import Progress, run_call
from gkg_mcp.server.graphs import ServedGraph
from gkg_mcp.server.layouts import layout_note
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

    def listed(self) -> list[Resource]:
        resources = [
            (_ontology_uri(name), f"{name}-ontology", f"The ontology of {name}", JSON)
            for name in self.graphs
        ]
        resources.append((QUERY_GUIDE, "query-guide", "How to write a query", MARKDOWN))
        resources.append((GOON_GUIDE, "goon-guide", "How to read a GOON result", MARKDOWN))
        return [
            Resource(uri=uri, name=name, description=description, mime_type=kind)
            for uri, name, description, kind in resources
        ]

    async def read(self, uri: str, progress: Progress) -> TextResourceContents:
        from gkg_mcp.pipeline.schema import query_guide

        if uri in (QUERY_GUIDE, GOON_GUIDE):
            text = query_guide(self.prompts) if uri == QUERY_GUIDE else self._goon_guide()
            return TextResourceContents(uri=uri, mime_type=MARKDOWN, text=text)
        ontologies = {_ontology_uri(name): served for name, served in self.graphs.items()}
        if uri not in ontologies:
            raise MCPError(INVALID_PARAMS, "Unknown resource.", {"uri": uri})
        try:
            text = await run_call(
                ontologies[uri],
                lambda graph, _: _ontology_text(graph),
                self.settings.timeout,
                progress,
            )
        except GkgError as error:
            raise MCPError(INTERNAL_ERROR, str(error)) from None
        return TextResourceContents(uri=uri, mime_type=JSON, text=text)

    def _goon_guide(self) -> str:
        return self.prompts.read("goon_guide") + layout_note(self.settings.layout, self.prompts)


def _ontology_uri(name: str) -> str:
    return f"gkg://graphs/{quote(name, safe='')}/ontology"


def _ontology_text(graph: Graph) -> str:
    from gkg_mcp.pipeline.schema import ontology_json

    ontology = ontology_json(graph.ontology())
    return json.dumps(ontology, ensure_ascii=False, separators=(",", ":"))
