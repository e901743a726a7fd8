"""The visible graph as the options of an ECharts chart."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any, TypeAlias

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.explorer.label_overlap import FreeSpace
from gkg_mcp.explorer.node_layout import HEIGHT, WIDTH, Point, fits_in_columns, in_columns, place
from gkg_mcp.explorer.node_style import clipped, entity_colours, label_of, size_of, text_of
from gkg_mcp.explorer.nodes_on_screen import Link, VisibleGraph
from gkg_mcp.explorer.short_labels import short_labels
from gkg_mcp.response.model import Edge, NodeRef, Value
from gkg_mcp.response.node_key_text import key_text

Json: TypeAlias = dict[str, Any]

PATH_COLOUR = "#d97706"

_ON_PATH = {"color": PATH_COLOUR, "width": 2, "opacity": 1}
_FONT = "Roboto, sans-serif"
_LETTER, _LINE = 6.4, 20
_LONGEST_LABEL, _LONGEST_LINE, _MOST_LINES = 24, 120, 16
_MOST_NAMED_ARROWS = 40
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


def positions(
    visible: VisibleGraph, ontology: Ontology, before: Mapping[NodeRef, Point]
) -> dict[NodeRef, Point]:
    """`before` is where the nodes stood until some were added."""
    index = {ref: at for at, ref in enumerate(visible.nodes)}
    edges = [(index[link.source], index[link.target]) for link in visible.edges]
    boxes = list(_boxes(visible, ontology).values())
    steps = [visible.steps[ref] for ref in visible.nodes if ref in visible.steps]
    if len(steps) == len(boxes) and fits_in_columns(steps):
        points = in_columns(steps, edges)
    else:
        points = place(boxes, edges, {index[ref]: before[ref] for ref in before if ref in index})
    return dict(zip(visible.nodes, points, strict=True))


def chart_options(
    visible: VisibleGraph, ontology: Ontology, points: Mapping[NodeRef, Point], marks: Marks
) -> Json:
    """A node's `name` is its index in the visible graph."""
    xs, ys = zip(*points.values(), strict=True)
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
        "data": _nodes(visible, ontology, points, marks, scale) + corners,
        "links": _links(visible, ontology, points, marks),
        "left": 85,
        "right": 85,
        "top": 30,
        "bottom": 48,
        "preserveAspect": True,
        "roam": True,
        "roamTrigger": "global",
        "draggable": True,
        "nodeScaleRatio": 0.25,
        "edgeSymbol": ["none", "arrow"],
        "edgeSymbolSize": 8 * max(scale, 0.5),
        "label": text
        | {"show": True, "position": "bottom", "distance": 3}
        | {"fontSize": 12, "color": "#0f172a", "textBorderWidth": 5},
        "edgeLabel": text
        | {"position": "insideMiddle", "fontSize": 10, "color": "#475569", "textBorderWidth": 3},
        "lineStyle": {"color": "#a8b3c4", "width": 1.1, "opacity": 0.85},
        "emphasis": {"focus": "adjacency"},
        "blur": {"itemStyle": {"opacity": 0.3}, "label": {"opacity": 0.35}},
    }
    if len(visible.nodes) > _CROWD:  # only then, as it moves the labels of edges out of place
        series["labelLayout"] = {"hideOverlap": True}
    tooltip = {":formatter": _TOOLTIP, "confine": True, "transitionDuration": 0}
    return {"animation": False, "tooltip": tooltip, "series": [series]}


def _nodes(
    visible: VisibleGraph,
    ontology: Ontology,
    points: Mapping[NodeRef, Point],
    marks: Marks,
    scale: float,
) -> list[Json]:
    colours, labels = entity_colours(ontology), _labels(visible, ontology)
    on_path = {end for link in marks.path for end in (link.source, link.target)}
    # The chart cannot draw an edge from a node to itself.
    loops: dict[NodeRef, list[str]] = {ref: [] for ref in visible.nodes}
    for link, edge in visible.edges.items():
        if link.source == link.target:
            loops[link.source].append(f"↻ {_edge_line(edge)}")
    return [
        {
            "name": str(at),
            "x": points[ref][0],
            "y": points[ref][1],
            "text": labels[ref] + (" ↻" if loops[ref] else ""),
            "tip": _tip(f"{ref.type}:{key_text(ref.id)}", loops[ref] + _lines(node.properties)),
            "symbolSize": size_of(node, ontology) * scale,
            "itemStyle": {
                "color": marks.colours.get(ref) or colours.get(ref.type),
                "borderColor": PATH_COLOUR if ref in on_path else "#fff",
                "borderWidth": (3 if ref in on_path else 1.5) * scale,
            },
        }
        for at, (ref, node) in enumerate(visible.nodes.items())
    ]


def _links(
    visible: VisibleGraph, ontology: Ontology, points: Mapping[NodeRef, Point], marks: Marks
) -> list[Json]:
    """The edges from one node to another share an arrow, whose tooltip lists them."""
    index = {ref: at for at, ref in enumerate(visible.nodes)}
    arrows: dict[tuple[NodeRef, NodeRef], list[Link]] = {}
    for link in visible.edges:
        if link.source != link.target:
            arrows.setdefault((link.source, link.target), []).append(link)
    few = len(arrows) <= _MOST_NAMED_ARROWS and len(visible.nodes) <= _CROWD
    # If all arrows would have one name, the legend says it.
    named = few and len({_name(links) for links in arrows.values()}) > 1
    space = FreeSpace((points[ref], box) for ref, box in _boxes(visible, ontology).items())
    labels = _labels(visible, ontology)
    drawn = []
    for (source, target), links in arrows.items():
        edges = [visible.edges[link] for link in links]
        title = f"{labels[source]} → {labels[target]}"
        style = {
            "curveness": 0.08 if (target, source) in arrows else 0,
            "type": "dashed" if all((edge.depth or 1) > 1 for edge in edges) else "solid",
        }
        fits = named and space.claim(points[source], points[target], len(_name(links)) * _LETTER)
        drawn.append(
            {
                "source": index[source],
                "target": index[target],
                "text": _name(links),
                "tip": _tip(title, map(_edge_line, edges)),
                "label": {"show": fits},
                "lineStyle": style if marks.path.isdisjoint(links) else style | _ON_PATH,
            }
        )
    return drawn


def _name(links: list[Link]) -> str:
    return links[0].type + (f" +{len(links) - 1}" if len(links) > 1 else "")


def _boxes(visible: VisibleGraph, ontology: Ontology) -> dict[NodeRef, Point]:
    """The width and height of each node with its label below it."""
    boxes = {}
    for ref, label in _labels(visible, ontology).items():
        size = size_of(visible.nodes[ref], ontology)
        boxes[ref] = max(size, len(label) * _LETTER) + 14, size + _LINE + 4.0
    return boxes


def _edge_line(edge: Edge) -> str:
    return "  ".join([edge.type, *_lines({"depth": edge.depth}), *_lines(edge.properties)])


def _labels(visible: VisibleGraph, ontology: Ontology) -> dict[NodeRef, str]:
    whole = {ref: label_of(node, ontology) for ref, node in visible.nodes.items()}
    short = short_labels(whole.values(), _LONGEST_LABEL)
    return {ref: short[label] for ref, label in whole.items()}


def _lines(values: Mapping[str, Value]) -> list[str]:
    return [f"{name}: {text_of(value)}" for name, value in values.items() if value is not None]


def _tip(title: str, lines: Iterable[str]) -> str:
    every = [title, *lines]
    if (left := len(every) - _MOST_LINES) > 0:
        every[_MOST_LINES:] = [f"and {left:,} more"]
    return "\n".join(clipped(line, _LONGEST_LINE) for line in every)
