"""A scene as the options of an ECharts graph."""

from collections import Counter
from collections.abc import Mapping, Set
from dataclasses import dataclass
from typing import Any, TypeAlias

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.explorer.looks import clipped, entity_colours, label_of, size_of, text_of
from gkg_mcp.explorer.placement import HEIGHT, WIDTH, Point, place
from gkg_mcp.explorer.scene import Link, Scene
from gkg_mcp.response.keys import key_text
from gkg_mcp.response.model import Node, NodeRef, Value

Json: TypeAlias = dict[str, Any]

PATH_COLOUR = "#d97706"

_FONT = "Roboto, sans-serif"
_LETTER, _LINE = 6.4, 20
_LONGEST_LABEL, _LONGEST_VALUE, _MOST_VALUES = 24, 120, 16
_MOST_NAMED_EDGES = 40
_CROWD = 90

# ECharts reads a template as markup, and a tooltip's string as HTML. These keep data as text.
_LABEL = "item => item.data.text"
_TOOLTIP = """item => Object.assign(
    document.createElement("div"), {className: "tip", textContent: item.data.tip})"""


@dataclass(frozen=True)
class Marks:
    """What stands out: the links of a path, and the nodes of a collection by their colours."""

    path: Set[Link]
    colours: Mapping[NodeRef, str]


def positions(scene: Scene, ontology: Ontology) -> list[Point]:
    index = {ref: at for at, ref in enumerate(scene.nodes)}
    boxes = []
    for node in scene.nodes.values():
        size, letters = size_of(node, ontology), len(_label(node, ontology))
        boxes.append((max(size, letters * _LETTER) + 14, size + _LINE + 4.0))
    return place(boxes, [(index[link.source], index[link.target]) for link in scene.edges])


def chart_options(scene: Scene, ontology: Ontology, points: list[Point], marks: Marks) -> Json:
    """A node's `name` is its index in the scene."""
    xs, ys = zip(*points, strict=True)
    width, height = max(max(xs) - min(xs), WIDTH), max(max(ys) - min(ys), HEIGHT)
    scale = min(WIDTH / width, HEIGHT / height)
    # The chart fits its nodes to the view. Two unseen corners keep it from magnifying a few.
    x, y = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    corners = [
        {"x": x + side * width / 2, "y": y + side * height / 2, "symbol": "none", "text": ""}
        for side in (-1, 1)
    ]
    text = {":formatter": _LABEL, "fontFamily": _FONT, "textBorderColor": "#fff"}
    series = {
        "type": "graph",
        "layout": "none",
        "data": _nodes(scene, ontology, points, marks, scale) + corners,
        "links": _links(scene, ontology, marks),
        "left": 85, "right": 85, "top": 30, "bottom": 48, "preserveAspect": True,
        "roam": True, "roamTrigger": "global", "draggable": True, "nodeScaleRatio": 0.25,
        "edgeSymbol": ["none", "arrow"],
        "edgeSymbolSize": 8 * max(scale, 0.5),
        "label": text
        | {"show": True, "position": "bottom", "distance": 3}
        | {"fontSize": 12, "color": "#0f172a", "textBorderWidth": 3},
        "edgeLabel": text | {"fontSize": 10, "color": "#64748b", "textBorderWidth": 3},
        "labelLayout": {"hideOverlap": len(scene.nodes) > _CROWD},
        "lineStyle": {"color": "#a8b3c4", "width": 1.1, "opacity": 0.85},
        "emphasis": {"focus": "adjacency", "edgeLabel": {"show": True}},
        "blur": {"itemStyle": {"opacity": 0.3}, "label": {"opacity": 0.35}},
    }
    tooltip = {":formatter": _TOOLTIP, "confine": True, "transitionDuration": 0}
    return {"animation": False, "tooltip": tooltip, "series": [series]}


def _nodes(
    scene: Scene, ontology: Ontology, points: list[Point], marks: Marks, scale: float
) -> list[Json]:
    colours = entity_colours(ontology)
    on_path = {end for link in marks.path for end in (link.source, link.target)}
    # The chart cannot draw an edge from a node to itself.
    loops: dict[NodeRef, dict[str, Value]] = {}
    for link in scene.edges:
        if link.source == link.target:
            loops.setdefault(link.source, {})[f"↻ {link.type}"] = "itself"
    return [
        {
            "name": str(at),
            "x": x,
            "y": y,
            "text": _label(node, ontology) + (" ↻" if ref in loops else ""),
            "tip": _tip(
                f"{ref.type}:{key_text(ref.id)}", {**loops.get(ref, {}), **node.properties}
            ),
            "symbolSize": size_of(node, ontology) * scale,
            "itemStyle": {
                "color": marks.colours.get(ref) or colours.get(ref.type),
                "borderColor": PATH_COLOUR if ref in on_path else "#fff",
                "borderWidth": (3 if ref in on_path else 1.5) * scale,
            },
        }
        for at, ((ref, node), (x, y)) in enumerate(zip(scene.nodes.items(), points, strict=True))
    ]


def _links(scene: Scene, ontology: Ontology, marks: Marks) -> list[Json]:
    index = {ref: at for at, ref in enumerate(scene.nodes)}
    pairs = Counter(frozenset((link.source, link.target)) for link in scene.edges)
    drawn: Counter[tuple[NodeRef, NodeRef]] = Counter()
    # With one type, the legend says it all.
    named = len(scene.edges) <= _MOST_NAMED_EDGES and len({link.type for link in scene.edges}) > 1
    links = []
    for link, edge in scene.edges.items():
        ends = link.source, link.target
        if link.source == link.target:
            continue
        drawn[ends] += 1
        bend = min(0.08 * (2 * drawn[ends] - 1), 0.8) if pairs[frozenset(ends)] > 1 else 0
        stress = {"color": PATH_COLOUR, "width": 2.5, "opacity": 1} if link in marks.path else {}
        source, target = (_label(scene.nodes[end], ontology) for end in ends)
        depth = {"depth": edge.depth} if edge.depth else {}
        links.append(
            {
                "source": index[link.source],
                "target": index[link.target],
                "text": link.type,
                "tip": _tip(f"{source} {link.type} {target}", {**depth, **edge.properties}),
                "label": {"show": named},
                "lineStyle": {"curveness": bend, "type": "dashed" if depth else "solid"} | stress,
            }
        )
    return links


def _label(node: Node, ontology: Ontology) -> str:
    return clipped(label_of(node, ontology), _LONGEST_LABEL)


def _tip(title: str, values: Mapping[str, Value]) -> str:
    lines = [f"{name}: {text_of(value)}" for name, value in values.items() if value is not None]
    return "\n".join(clipped(line, _LONGEST_VALUE) for line in [title, *lines[:_MOST_VALUES]])
