"""The views that are text: what an agent gets, the SQL, and what a model is told."""

from collections.abc import Sequence

from nicegui import ui

from gkg_mcp.explorer.node_style import counted
from gkg_mcp.explorer.query_result import Answer, Text
from gkg_mcp.explorer.views.widgets import box, text_card


def show_agent_text(answer: Answer) -> None:
    raw = answer.others[0]

    def compare(text: Text) -> None:
        with other.clear():
            text_card(text.name, text)
        for name, button in buttons.items():
            button.props["aria-pressed"] = str(name == text.name).lower()

    if answer.agent_rows < answer.rows:
        kept = f"{answer.agent_rows:,} of {counted(answer.rows, 'row')}"
        ui.label(f"The token budget cuts the text to {kept}.").classes("notice")
    buttons = {}
    with box("costs"):
        for text in (answer.agent, *answer.others):
            with ui.element("button").classes("cost") as button:
                ui.label(text.name).classes("strong")
                ui.label(f"{counted(text.tokens, 'token')} · {text.tokens / raw.tokens:.0%}")
            if text is answer.agent:
                button.props("disabled").classes("own")
            else:
                buttons[text.name] = button.on("click", lambda text=text: compare(text), [])
    with box("pair"):
        text_card(f"What an agent gets ({answer.agent.name})", answer.agent)
        other = box("other")
    compare(raw)


def show_refusal(text: Text) -> None:
    with box("pair"):
        text_card("What an agent gets", text)


def show_sql(answer: Answer) -> None:
    if answer.sql is None:
        ui.label("Only an admin may see a secured graph's SQL.").classes("empty")
        return
    with box("scroll stack"):
        for number, statement in enumerate(answer.sql, 1):
            with box("card"):
                with box("card-head"):
                    ui.label(f"Statement {number} of {len(answer.sql)}").classes("strong")
                ui.label(statement).classes("code")


def show_prompts(texts: Sequence[Text]) -> None:
    *definitions, schema = texts
    with box("pair"):
        with box("scroll stack"):
            for text in definitions:
                text_card(text.name, text)
        text_card(schema.name, schema)
