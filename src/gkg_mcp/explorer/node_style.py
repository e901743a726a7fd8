"""The colour, size and label of a node, from the ontology or from GFQL collections."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import GkgError
from gkg_mcp.graph import Graph, colours_of
from gkg_mcp.languages.json.normalization.parsing import opened
from gkg_mcp.response.exact_json import write_json
from gkg_mcp.response.model import Node, NodeRef, Value
from gkg_mcp.response.node_key_text import key_text

_PALETTE = (
    *("#2563eb", "#ea580c", "#059669", "#9333ea", "#db2777", "#0891b2"),
    *("#ca8a04", "#dc2626", "#65a30d", "#475569", "#a16207", "#6366f1"),
)
# A colour goes into a style, where other text could name a URL.
_COLOUR = re.compile(r"#[0-9a-f]{3,8}|[a-z]+|(rgb|hsl)a?\([0-9.,%/ ]+\)", re.IGNORECASE)
_SMALLEST, _USUAL, _LARGEST = 8, 26, 64


def is_colour(text: str) -> bool:
    return bool(_COLOUR.fullmatch(text))


def entity_colours(ontology: Ontology) -> dict[str, str]:
    return {
        name: colour if is_colour(colour := one.style.color or "") else _PALETTE[at % len(_PALETTE)]
        for at, (name, one) in enumerate(ontology.entities.items())
    }


def size_of(node: Node, ontology: Ontology) -> int:
    entity = ontology.entities.get(node.type)
    return min(max((entity and entity.style.size) or _USUAL, _SMALLEST), _LARGEST)


def label_of(node: Node, ontology: Ontology) -> str:
    """The label field's value, or else the key."""
    entity = ontology.entities.get(node.type)
    value = node.properties.get(entity.label_field or "") if entity else None
    return text_of(value) or key_text(node.id)


def text_of(value: Value) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else write_json(value)


def clipped(text: str, most: int) -> str:
    text = " ".join(text[: most * 4].split())
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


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
