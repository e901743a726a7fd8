"""The page: the schema on the left, the editor above, and the result below."""

from contextlib import suppress
from pathlib import Path

import anyio
from nicegui import ui

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.errors import GkgError
from gkg_mcp.explorer import example_queries
from gkg_mcp.explorer.graph_client import GraphClient
from gkg_mcp.explorer.node_style import Colouring
from gkg_mcp.explorer.views.editor import QueryPanel
from gkg_mcp.explorer.views.results import Results
from gkg_mcp.explorer.views.schema import SchemaView
from gkg_mcp.explorer.views.widgets import box

_STYLE = Path(__file__).with_name("page.css")


async def build_page(client: GraphClient) -> None:
    ui.add_head_html(f"<style>{_STYLE.read_text(encoding='utf-8')}</style>")
    ui.colors(primary="#2563eb")
    try:
        ontology = await client.ontology()
    except GkgError as error:
        ui.label(str(error)).classes("notice").props("role=alert")
    else:
        Page(client, ontology)


class Page:
    """One for each browser tab. It runs one query at a time: a new one stops the last."""

    def __init__(self, client: GraphClient, ontology: Ontology) -> None:
        self._client = client
        self._running: anyio.CancelScope | None = None
        self._examples = example_queries.examples(ontology)
        with box("page"):
            with ui.element("header").classes("masthead"):
                ui.label("gkg-mcp").classes("brand")
                ui.label(ontology.name).classes("strong")
                if ontology.secured:
                    ui.label("secured: as the holder of GKG_TOKEN sees it").classes("badge")
                ui.label(ontology.description).classes("about grow")
            with ui.element("nav").classes("schema"):
                SchemaView(ontology, lambda query: self._panel.run(query))
            with box("desk"):
                self._panel = QueryPanel(
                    self._run, self._stop, example_queries.collections(ontology)
                )
                self._results = Results(client)
        self._panel.show_examples(self._examples)
        self._panel.show_history(client.history)
        first = [*client.history, *self._examples.values(), ""][0]
        self._panel.editor.write(first)
        ui.context.client.on_delete(self._cancel)
        # These wait for the browser to connect. A reload does not start a slow query again.
        if client.cut_short:
            self._results.show_stopped()
        elif first:
            ui.timer(0, self._run, once=True)
        ui.timer(0, self._add_examples, once=True)

    async def _add_examples(self) -> None:
        with suppress(GkgError):  # a query of the user's own will say what is wrong
            self._panel.show_examples(self._examples | await self._client.sampled_examples())

    async def _run(self) -> None:
        self._cancel()
        self._panel.editor.mark([])
        self._panel.collections.mark([])
        self._panel.show_busy(True)
        with anyio.CancelScope() as running:
            self._running = running
            try:
                answer = await self._client.answer(self._panel.editor.text)
                await self._results.show(answer, await self._colouring())
            except GkgError as error:
                self._panel.blame(self._panel.editor, error.problems)
                self._results.show_error(error)
        if not running.cancel_called:
            self._finish()

    async def _colouring(self) -> Colouring:
        """A mistake in the collections costs the colours, and not the result."""
        if (text := self._panel.collections.text).strip():
            try:
                return await self._client.colouring(text)
            except GkgError as error:
                self._panel.blame(self._panel.collections, error.problems)
        return Colouring()

    def _stop(self) -> None:
        if self._running:
            self._cancel()
            self._results.show_stopped()
            self._finish()

    def _cancel(self) -> None:
        if self._running:
            self._running.cancel()

    def _finish(self) -> None:
        self._running = None
        self._panel.show_busy(False)
        self._panel.show_history(self._client.history)
