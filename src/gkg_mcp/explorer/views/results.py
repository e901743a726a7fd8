"""The tabs below the editor. Only the one in view is built."""

from nicegui import ui

from gkg_mcp.errors import GkgError
from gkg_mcp.explorer.graph_client import GraphClient
from gkg_mcp.explorer.node_style import Colouring, counted
from gkg_mcp.explorer.query_result import RAW, Answer, Text
from gkg_mcp.explorer.views import text_tabs
from gkg_mcp.explorer.views.graph import GraphView
from gkg_mcp.explorer.views.tables import show_tables
from gkg_mcp.explorer.views.widgets import box, tab_bar
from gkg_mcp.response.formats import encode_error
from gkg_mcp.response.model import GraphResponse

GRAPH, TABLES, TEXT, SQL, PROMPTS = VIEWS = "Graph", "Tables", "Agent text", "SQL", "Prompts"

_POLL_SECONDS = 0.5


class Results:
    def __init__(self, client: GraphClient) -> None:
        self._client = client
        self._outcome: tuple[Answer, GraphView] | Text | None = None
        self._model_prompts: list[Text] | GkgError | None = None
        self._prompt_files: object = None
        self._view = GRAPH
        with box("card results"):
            with box("card-head"):
                self._tabs = tab_bar(*VIEWS)
                self._summary = ui.label().classes("summary muted grow")
            self._body = box("view")
        self._tabs.on_value_change(lambda change: self._switch(change.value))
        ui.timer(_POLL_SECONDS, self._follow_prompts)

    async def show(self, answer: Answer, colouring: Colouring) -> None:
        picture = GraphView(self._client, answer, colouring)
        await picture.arrange()
        self._outcome = answer, picture
        self._summary.text = _summary(answer)
        # Someone who is comparing texts wants the next query's text too.
        self._open(self._view if self._view in (TEXT, SQL) else _first_view(answer.response))

    def show_error(self, error: GkgError) -> None:
        self._outcome = Text.of("error", encode_error(error.problems))
        self._summary.text = "The query failed"
        self._open(TEXT if self._view == PROMPTS else self._view)

    def show_stopped(self) -> None:
        self._outcome = None
        self._summary.text = "Stopped"
        self._draw()

    def _open(self, view: str) -> None:
        self._view = self._tabs.value = view
        self._draw()

    def _switch(self, view: str) -> None:
        if view != self._view:
            self._open(view)

    async def _follow_prompts(self) -> None:
        if self._view != PROMPTS:
            self._prompt_files = None  # the graph may have changed too by the next look
        elif (files := self._client.prompt_files()) != self._prompt_files:
            self._prompt_files = files
            try:
                self._model_prompts = await self._client.model_prompts()
            except GkgError as error:
                self._model_prompts = error
            if self._view == PROMPTS:
                self._draw()

    def _draw(self) -> None:
        with self._body.clear():
            if self._view == PROMPTS:
                self._draw_briefing()
            elif isinstance(self._outcome, Text):
                text_tabs.show_refusal(self._outcome)
            elif self._outcome:
                self._draw_answer(*self._outcome)
            else:
                ui.label("Press Run to see the query's result.").classes("empty")

    def _draw_briefing(self) -> None:
        if isinstance(self._model_prompts, GkgError):
            ui.label(str(self._model_prompts)).classes("notice")
        elif self._model_prompts:
            text_tabs.show_prompts(self._model_prompts)

    def _draw_answer(self, answer: Answer, picture: GraphView) -> None:
        if self._view in (GRAPH, TABLES):
            for note in answer.response.notes:
                ui.label(note).classes("notice").props("role=note")
        if self._view == TEXT:
            text_tabs.show_agent_text(answer)
        elif self._view == SQL:
            text_tabs.show_sql(answer)
        elif not answer.rows:
            ui.label("Nothing matches this query.").classes("empty")
        elif self._view == TABLES:
            show_tables(answer)
        else:
            picture.show()


def _first_view(response: GraphResponse) -> str:
    if response.query_type == "table":
        return GRAPH if response.edges else TABLES
    listing = not response.edges and len({node.type for node in response.nodes}) <= 1
    if response.query_type == "aggregation" or (response.query_type == "traversal" and listing):
        return TABLES
    return GRAPH


def _summary(answer: Answer) -> str:
    response, raw = answer.response, answer.others[0]
    page, rows = response.pagination, counted(answer.rows, "row")
    if response.query_type == "table" and page and page.total_rows:
        rows = f"{answer.rows:,} of {counted(page.total_rows, 'row')}"
    elif response.truncated or (page and page.has_more):
        rows += " (there are more)"
    parts = [
        response.query_type,
        rows,
        f"{counted(answer.agent.tokens, 'token')}, {answer.agent.tokens / raw.tokens:.0%} of {RAW}",
        f"{answer.seconds * 1000:,.0f} ms",
    ]
    if answer.agent_rows < answer.rows:
        parts.insert(2, f"an agent gets {answer.agent_rows:,}")
    return " · ".join(parts)
