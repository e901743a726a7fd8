"""The small pieces that several views share."""

from collections.abc import Callable
from typing import Any

from nicegui import ui

from gkg_mcp.explorer.node_style import counted
from gkg_mcp.explorer.query_result import Text


def box(classes: str) -> ui.element:
    return ui.element("div").classes(classes)


def dot(colour: str) -> None:
    box("dot").style["background"] = colour


def quiet_button(
    text: str, icon: str, on_click: Callable[[], Any] | None = None, *, name: str = ""
) -> ui.button:
    """`name` says what a button with no text does."""
    button = ui.button(text, icon=icon, on_click=on_click, color=None).classes("quiet")
    if name:
        button.props.update({"aria-label": name, "title": name})
    return button.props("flat dense no-caps")


def tab_bar(*names: str) -> ui.tabs:
    with ui.tabs().props("dense no-caps align=left") as tabs:
        for name in names:
            ui.tab(name)
    tabs.value = names[0]
    return tabs


def text_card(title: str, text: Text) -> None:
    with box("card"):
        with box("card-head"):
            ui.label(title).classes("strong")
            ui.label(counted(text.tokens, "token")).classes("muted grow")
            quiet_button("", "content_copy", lambda: ui.clipboard.write(text.body), name="Copy")
        ui.label(text.body).classes("code dense" if text.body.startswith("{") else "code")
