"""Where an eval's report goes: a table on stdout, and files in a folder."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from gkg_mcp.cli.streams import say, show
from gkg_mcp.errors import Code, GkgError

if TYPE_CHECKING:
    from gkg_mcp.evaluation.report.document import Report
    from gkg_mcp.evaluation.results import Run

OutOption = Annotated[
    Path | None, Parameter(help="A folder to write the report to, as HTML, JSON and Markdown.")
]
JsonOption = Annotated[
    bool, Parameter(name="--json", help="Print JSON, not a table.", show_default=False)
]
NoCacheOption = Annotated[bool, Parameter(show_default=False)]
DryRunOption = Annotated[
    bool, Parameter(help="Say how many calls and tokens a run would take.", show_default=False)
]


def prepare(out: Path | None) -> None:
    """Make the folder before any work, so that a run is never paid for and then lost."""
    if out is None:
        return
    try:
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()
    except OSError as error:
        message = f"The report cannot be written to {out}: {error.strerror}. Name another folder."
        raise GkgError.of(Code.INVALID_SETTING, message, "--out") from None


def publish(run: "Run", out: Path | None, as_json: bool = False) -> None:
    """Deliver the report of a run of `eval reading` or `eval agent`."""
    from gkg_mcp.evaluation.report.accuracy import accuracy_report

    deliver(accuracy_report(run), out, as_json)


def deliver(report: "Report", out: Path | None, as_json: bool = False) -> None:
    """Print the report, and write it in `out` as `<eval>.json`, `.html` and `.md`."""
    from gkg_mcp.evaluation.report import html_page, text

    try:  # Files first, since a reader such as `head` may close stdout.
        if out:
            forms = {"json": text.as_json, "html": html_page.as_page, "md": text.as_markdown}
            for suffix, write in forms.items():
                path = out / f"{report.name}.{suffix}"
                path.write_text(write(report), encoding="utf-8", newline="\n")
            say(f"Wrote {out / report.name}.html, .json and .md")
    finally:
        show(text.as_json(report) if as_json else text.as_terminal(report))
