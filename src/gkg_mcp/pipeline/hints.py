"""Where a next query could go from the nodes of a response."""

from dataclasses import replace

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.response.model import GraphResponse, Hint


def with_hints(response: GraphResponse, ontology: Ontology) -> GraphResponse:
    """`ontology` is the caller's, so a hint names nothing that is hidden from them."""
    shown = {node.type for node in response.nodes}
    hints = (Hint(it.source, it.type, it.target) for it in ontology.variants if it.source in shown)
    return replace(response, hints=tuple(sorted(hints)))
