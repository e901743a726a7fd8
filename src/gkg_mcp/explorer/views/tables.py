"""The result as stacked tables."""

import re
from collections.abc import Sequence
from functools import partial

from nicegui import ui

from gkg_mcp.explorer.node_style import clipped, counted, entity_colours, text_of
from gkg_mcp.explorer.query_result import Answer
from gkg_mcp.explorer.result_tables import ResultTable, is_number, tables_of
from gkg_mcp.explorer.views.widgets import box, dot, quiet_button
from gkg_mcp.response.model import Value

_MOST_ROWS = 1000
_LONGEST_CELL = 300
_ONE_LINE = 60


def show_tables(answer: Answer) -> None:
    sheets, colours = tables_of(answer.response, answer.ontology), entity_colours(answer.ontology)
    with box("scroll stack"):
        for sheet in sheets:
            with box("card sheet"):
                with box("card-head"):
                    if sheet.name in colours:
                        dot(colours[sheet.name])
                    ui.label(sheet.name).classes("strong")
                    size = counted(len(sheet.rows), "row")
                    if len(sheet.rows) > _MOST_ROWS:
                        size = f"The first {_MOST_ROWS:,} of {size}. The export has all."
                    ui.label(size).classes("muted grow")
                    quiet_button("Export CSV", "download", partial(_export, sheet))
                _table(sheet, page_size=15 if len(sheets) == 1 else 10)


def _export(sheet: ResultTable) -> None:
    ui.download.content(sheet.csv(), re.sub(r"\W", "_", sheet.name) + ".csv", "text/csv")


def _table(sheet: ResultTable, page_size: int) -> None:
    """A cell is sent as its text and its rank, since the browser would round a long number."""
    values = list(zip(*sheet.rows[:_MOST_ROWS], strict=True))
    columns = [
        {
            "name": f"rank{at}",
            "field": f"rank{at}",
            "label": name,
            ":format": f"(_, row) => row.text{at}",
            "sortable": True,
            "align": "right" if any(map(is_number, values[at])) else "left",
            "classes": "long" if any(len(text_of(one)) > _ONE_LINE for one in values[at]) else "",
        }
        for at, name in enumerate(sheet.columns)
    ]
    rows: list[dict[str, object]] = [{"id": at} for at in range(len(values[0]))]
    for at, column in enumerate(values):
        for rank, row in enumerate(_order(column)):
            text = clipped(text_of(column[row]), _LONGEST_CELL)
            rows[row] |= {f"rank{at}": rank, f"text{at}": text}
    paged = len(rows) > page_size
    ui.table(rows=rows, columns=columns, pagination=page_size if paged else None).props(
        "dense flat"
    )


def _order(column: Sequence[Value]) -> list[int]:
    def key(row: int) -> tuple[object, ...]:
        value = column[row]
        return (0, value) if is_number(value) else (1, value is None, text_of(value).casefold())

    return sorted(range(len(column)), key=key)
