"""The result as a graph. A click on a node adds its neighbors."""

from collections import Counter

import anyio.to_thread
from nicegui import ui
from nicegui.events import GenericEventArguments

from gkg_mcp.errors import GkgError
from gkg_mcp.explorer.chart_options import PATH_COLOUR, Marks, chart_options, positions
from gkg_mcp.explorer.graph_client import GraphClient
from gkg_mcp.explorer.node_layout import Point
from gkg_mcp.explorer.node_style import Colouring, clipped, counted, entity_colours, label_of
from gkg_mcp.explorer.nodes_on_screen import VisibleGraph
from gkg_mcp.explorer.query_result import Answer
from gkg_mcp.explorer.views.widgets import box, dot, quiet_button
from gkg_mcp.response.model import NodeRef

_ALL_PATHS = -1
_MOST_TYPES = 3
_HINT = "Click a node to add its neighbors. Drag to move, scroll to zoom."


class GraphView:
    """It lasts as long as its answer, so what was added is still there after another view."""

    def __init__(self, client: GraphClient, answer: Answer, colouring: Colouring) -> None:
        self._colouring = colouring
        self._client, self._ontology = client, answer.ontology
        self._result = self._visible = self._drawn = VisibleGraph.of(answer.response)
        self._points: dict[NodeRef, Point] = {}
        self._expanded: Counter[NodeRef] = Counter()
        self._path = _ALL_PATHS
        self._one_click = anyio.Lock()

    async def arrange(self, visible: VisibleGraph | None = None) -> None:
        before = self._points if visible else {}
        visible = visible or self._result
        drawn = visible.part()
        points = await anyio.to_thread.run_sync(positions, drawn, self._ontology, before)
        self._visible, self._drawn, self._points = visible, drawn, points

    def show(self) -> None:
        self._frame = box("picture")
        self._draw()

    def _draw(self, status: str = _HINT) -> None:
        if self._frame.is_deleted:
            return
        visible, drawn = self._visible, self._drawn
        with self._frame.clear():
            if not drawn.nodes:
                ui.label("To draw a result, return nodes, relationships or paths.").classes("empty")
                return
            self._legend()
            if (len(drawn.nodes), len(drawn.edges)) != (len(visible.nodes), len(visible.edges)):
                ui.label(
                    f"The picture shows a part: {len(drawn.nodes):,} of "
                    f"{counted(len(visible.nodes), 'node')} and {len(drawn.edges):,} of "
                    f"{counted(len(visible.edges), 'edge')}."
                ).classes("notice")
            chosen = (
                links for at, links in visible.paths.items() if self._path in (at, _ALL_PATHS)
            )
            marks = Marks(frozenset().union(*chosen), self._colouring.nodes)
            options = chart_options(drawn, self._ontology, self._points, marks)
            refs = list(drawn.nodes)
            ui.echart(options, renderer="svg").on(
                "componentClick", lambda click: self._clicked(click, refs), ["dataType", "name"]
            )
            self._status = ui.label(status).classes("status").props("role=status")

    def _legend(self) -> None:
        colours, paths = entity_colours(self._ontology), self._visible.paths
        types = sorted({link.type for link in self._drawn.edges})
        with box("legend"):
            plain = (ref.type for ref in self._drawn.nodes if ref not in self._colouring.nodes)
            for name, count in Counter(plain).items():
                _key(colours.get(name, "gray"), name, count)
            coloured = Counter(map(self._colouring.nodes.get, self._drawn.nodes))
            for colour, name in self._colouring.names.items():
                _key(colour, clipped(name, 40), coloured[colour])
            if len(types) <= _MOST_TYPES:
                for name in types:
                    ui.label(f"→ {name}").classes("relationship")
            ui.space()
            if paths:
                box("stroke").style["background"] = PATH_COLOUR
                choices = {_ALL_PATHS: counted(len(paths), "path")}
                choices |= {at: f"Path {at}" for at in paths}
                ui.select(
                    choices, value=self._path, on_change=lambda it: self._highlight(it.value)
                ).props('dense borderless options-dense aria-label="Highlighted path"')
            quiet_button("Reset", "restart_alt", self._reset)

    def _highlight(self, path: int) -> None:
        self._path = path
        self._draw()

    async def _reset(self) -> None:
        async with self._one_click:
            self._expanded.clear()
            await self.arrange()
            self._draw()

    async def _clicked(self, click: GenericEventArguments, refs: list[NodeRef]) -> None:
        if click.args.get("dataType") == "node" and not self._one_click.locked():
            async with self._one_click:
                await self._expand(refs[int(click.args["name"])])

    async def _expand(self, ref: NodeRef) -> None:
        before = self._visible
        label = clipped(label_of(before.nodes[ref], self._ontology), 60)
        self._status.text = f"Finding the neighbors of {label}…"
        try:
            found = await self._client.neighbors(ref, self._expanded[ref])
        except GkgError as error:
            self._status.text = str(error)
            return
        self._expanded[ref] += len(found.rows)
        await self.arrange(before.with_neighbors(found))
        nodes = counted(len(self._visible.nodes) - len(before.nodes), "node")
        edges = counted(len(self._visible.edges) - len(before.edges), "edge")
        rest = "Click it again for more." if found.truncated else "It has no more."
        self._draw(f"Added {nodes} and {edges} around {label}. {rest}")


def _key(colour: str, name: str, count: int) -> None:
    with box("key"):
        dot(colour)
        ui.label(name)
        ui.label(str(count)).classes("muted")
