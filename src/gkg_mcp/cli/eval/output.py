"""Where an eval's report goes: a table on stdout, and JSON and HTML in a folder."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from gkg_mcp.cli.streams import say, show
from gkg_mcp.errors import Code, GkgError

if TYPE_CHECKING:
    from gkg_mcp.evaluation.results import Run

OutOption = Annotated[
    Path | None, Parameter(help="A folder to write the report to, as JSON and as one HTML page.")
]
JsonOption = Annotated[
    bool, Parameter(name="--json", help="Print JSON, not a table.", show_default=False)
]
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
    """Print the report, and write `<eval>.json` and `<eval>.html` in `out`."""
    import json
    from dataclasses import asdict

    text = json.dumps(asdict(run), indent=1)
    if out:
        (out / f"{run.eval}.json").write_text(text, encoding="utf-8")
        say(f"Wrote {out / run.eval}.json")
    show(text)
