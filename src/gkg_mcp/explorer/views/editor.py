"""The query editor, with examples, history, and problems marked where they are."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from functools import partial
from typing import Literal

from nicegui import ui

from gkg_mcp.errors import Problem
from gkg_mcp.explorer.error_positions import position_of
from gkg_mcp.explorer.node_style import clipped
from gkg_mcp.explorer.views.widgets import box, quiet_button, tab_bar
from gkg_mcp.languages.cypher.request import is_json

_QUERY, _COLLECTIONS = "Query", "Collections"
_PREVIEW = 200


class CodeEditor:
    def __init__(self, submit: Callable[[], Awaitable[None]]) -> None:
        self.frame = box("editor")
        with self.frame:
            self._build(submit)

    def _build(self, submit: Callable[[], Awaitable[None]]) -> None:
        self._code = ui.codemirror(
            language="JSON",
            theme="githubLight",
            indent="  ",
            line_wrapping=True,
            keymap={"Mod-Enter": submit},
            on_change=self._choose_language,
        )
        self._problems = box("problems").props("role=alert")

    def _choose_language(self) -> None:
        language: Literal["JSON", "Cypher"] = "JSON" if is_json(self.text) else "Cypher"
        if self.text.strip() and language != self._code.language:
            self._code.language = language

    @property
    def text(self) -> str:
        return self._code.value or ""

    def write(self, text: str) -> None:
        self._code.value = text

    def mark(self, problems: Sequence[Problem]) -> None:
        places = [position_of(problem, self.text) for problem in problems]
        self._code.decorations = [
            {"kind": "mark", "from": place.start, "to": place.end, "class": "fault"}
            for place in places
            if place
        ]
        with self._problems.clear():
            for problem, place in zip(problems, places, strict=True):
                where = [place and f"line {place.line}, column {place.column}", problem.at]
                with box("problem"):
                    parts = dict.fromkeys(filter(None, where))
                    ui.label(" · ".join(parts) or problem.code).classes("where")
                    ui.label(problem.message)
        if first := next(filter(None, places), None):
            self._code.reveal_line(first.line)


class QueryPanel:
    def __init__(
        self, run: Callable[[], Awaitable[None]], stop: Callable[[], None], sample_collections: str
    ) -> None:
        self._run = run
        with box("card query"):
            with box("card-head"):
                self._tabs = tab_bar(_QUERY, _COLLECTIONS)
                self._sample = quiet_button(
                    "Insert an example", "add", lambda: self.collections.write(sample_collections)
                )
                ui.label("Ctrl+Enter").classes("summary muted grow")
                self._busy = box("busy")
                with self._busy:
                    ui.spinner()
                    quiet_button("Stop", "stop", stop)
                ui.button("Run", icon="play_arrow", on_click=run).props("dense unelevated no-caps")
            self.editor, self.collections = CodeEditor(run), CodeEditor(run)
        self._tabs.on_value_change(self._show_tab)
        self._show_tab()
        with box("card library"):
            tabs = tab_bar("Examples", "History")
            with ui.tab_panels(tabs, value="Examples", animated=False):
                self._examples = ui.tab_panel("Examples")
                self._history = ui.tab_panel("History")
        self.show_busy(False)

    async def run(self, text: str) -> None:
        self._tabs.value = _QUERY
        self.editor.write(text)
        await self._run()

    def blame(self, editor: CodeEditor, problems: Sequence[Problem]) -> None:
        self._tabs.value = _QUERY if editor is self.editor else _COLLECTIONS
        editor.mark(problems)

    def show_busy(self, busy: bool) -> None:
        self._busy.set_visibility(busy)

    def show_examples(self, examples: Mapping[str, str]) -> None:
        with self._examples.clear():
            for title, query in examples.items():
                self._choice(title, query)

    def show_history(self, queries: Sequence[str]) -> None:
        with self._history.clear():
            for text in queries:
                self._choice(clipped(text, _PREVIEW), text).classes("past")

    def _show_tab(self) -> None:
        self.editor.frame.set_visibility(self._tabs.value == _QUERY)
        for part in self.collections.frame, self._sample:
            part.set_visibility(self._tabs.value == _COLLECTIONS)

    def _choice(self, title: str, text: str) -> ui.element:
        with ui.element("button").classes("line").on("click", partial(self.run, text), []) as line:
            ui.label(title)
        return line
