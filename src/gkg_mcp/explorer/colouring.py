"""GFQL collections as the colours of nodes, and the names for a legend."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import GkgError
from gkg_mcp.graph import Graph, colours_of
from gkg_mcp.languages.json.normalization.parsing import opened
from gkg_mcp.response.model import NodeRef


@dataclass(frozen=True)
class Colouring:
    """`names` has, for each colour, the first collection that gives it."""

    nodes: Mapping[NodeRef, str] = field(default_factory=dict)
    names: Mapping[str, str] = field(default_factory=dict)


def colouring(graph: Graph, text: str, deadline: Deadline) -> Colouring:
    """`text` is the JSON of a collection or of a list of them. A problem's place is in it."""
    given = opened(text, "")
    try:
        nodes = colours_of(graph, given, deadline)
    except GkgError as error:
        root = "collections" if isinstance(given, list) else "collections[0]"
        moved = (
            replace(one, at=(one.at or "").removeprefix(root).lstrip(".") or None)
            for one in error.problems
        )
        raise GkgError(*moved) from None
    names: dict[str, str] = {}
    for number, one in enumerate(given if isinstance(given, list) else [given], 1):
        if isinstance(one, dict) and (colour := one.get("node_color")):
            names.setdefault(colour, one.get("name") or one.get("id") or f"collection {number}")
    return Colouring(nodes, names)
