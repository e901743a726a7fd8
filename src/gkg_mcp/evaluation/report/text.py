"""A report as text: for a terminal, as Markdown, or as JSON."""

import json
import re
from textwrap import fill

from rich.cells import cell_len

from gkg_mcp.evaluation.report.document import Report, Table, printable

_WIDTH = 100
_MARKUP = re.compile(r"[\\`*\[\]<>|&#~]|(?<![^\W_])_|_(?![^\W_])")


def as_terminal(report: Report) -> str:
    """Columns are never narrowed to fit, since that would cut a figure short."""
    blocks = [f"{report.title}\n{_paragraph(_facts(report))}"]
    for section in report.sections:
        if not section.detail:
            blocks += [_paragraph(f"{section.title}. {section.caption}"), _aligned(section.table)]
    blocks += [
        "\n".join(map(_paragraph, lines)) for lines in (report.findings, report.notes) if lines
    ]
    return "\n\n".join(blocks) + "\n"


def as_markdown(report: Report) -> str:
    """Its headings are of the third level, to be pasted into a page."""
    blocks = [_literal(text) for text in (_facts(report), *report.findings, *report.notes)]
    for section in report.sections:
        if not section.detail:
            blocks += [
                f"### {_literal(section.title)}",
                _literal(section.caption),
                _piped(section.table),
            ]
    return "\n\n".join(blocks) + "\n"


def as_json(report: Report) -> str:
    """A line for each record, so that two runs can be compared with `diff`."""
    members = []
    for name, value in report.data.items():
        if isinstance(value, (list, tuple)) and value and isinstance(value[0], dict):
            text = "[\n" + ",\n".join(f"    {json.dumps(record)}" for record in value) + "\n  ]"
        else:
            text = json.dumps(value)
        members.append(f"  {json.dumps(name)}: {text}")
    return "{\n" + ",\n".join(members) + "\n}\n"


def _facts(report: Report) -> str:
    return " ".join(f"{name}: {value}." for name, value in report.facts.items())


def _paragraph(text: str) -> str:
    return fill(printable(text), _WIDTH, break_long_words=False, break_on_hyphens=False)


def _aligned(table: Table) -> str:
    rows = [list(map(printable, row)) for row in (table.columns, *table.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["─" * width for width in widths])
    lines = []
    for row in rows:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        figures = (gap + cell for gap, cell in zip(gaps[1:], row[1:], strict=True))
        lines.append("  ".join(["", row[0] + gaps[0], *figures]))
    return "\n".join(lines)


def _piped(table: Table) -> str:
    rows = [list(map(_literal, row)) for row in (table.columns, *table.rows)]
    rows.insert(1, ["---", *["--:"] * (len(table.columns) - 1)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _literal(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text))
