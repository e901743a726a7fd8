"""A report as one HTML page, which has no script and loads nothing."""

from pathlib import Path

from gkg_mcp.evaluation.report.document import Report, Section, Table
from gkg_mcp.evaluation.report.markup import Markup, element
from gkg_mcp.evaluation.report.plots import draw

_HEAD = Markup(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy" '
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">"
)


def as_page(report: Report) -> str:
    command = f"gkg-mcp eval {report.name}"
    style = Markup(Path(__file__).with_suffix(".css").read_text(encoding="utf-8"))
    facts = (
        element("div", element("dt", name), element("dd", it)) for name, it in report.facts.items()
    )
    header = element(
        "header",
        element("code", command),
        element("h1", report.title),
        element("dl", *facts),
        *(element("p", finding, class_="finding") for finding in report.findings),
        *(element("p", note, class_="note") for note in report.notes),
    )
    head = element("head", _HEAD, element("title", command), element("style", style))
    body = element("body", element("main", header, *map(_section, report.sections)))
    return f"<!doctype html>\n{element('html', head, body, lang='en')}\n"


def _section(section: Section) -> Markup:
    title, caption = element("h2", section.title), element("p", section.caption)
    if section.detail:
        return element("details", element("summary", title), caption, _table(section.table))
    plot = [element("figure", draw(section.plot))] if section.plot else []
    return element("section", title, caption, *plot, _table(section.table))


def _table(table: Table) -> Markup:
    head = element("tr", *(element("th", name, scope="col") for name in table.columns))
    rows = []
    for place, (name, *cells) in enumerate(table.rows):
        figures = (
            element("td", cell, class_="best" if (place, column) in table.best else None)
            for column, cell in enumerate(cells, 1)
        )
        rows.append(element("tr", element("th", name, scope="row"), *figures))
    written = element("table", element("thead", head), element("tbody", *rows))
    return element("div", written, class_="table prose" if table.prose else "table")
