"""`gkg-mcp eval call`: make the tool calls of a model that sits `eval agent` by hand."""

import logging
import sys
from pathlib import Path

from gkg_mcp.cli.streams import read_argument, read_input, show
from gkg_mcp.errors import Code

MAX_BYTES = 4 * 1024**2


def call(folder: Path, /, *lines: str) -> None:
    """Make tool calls and give answers, as the folder's tasks.md says. Each is logged there.

    Parameters
    ----------
    folder
        An arm's folder, which `eval agent --by-hand` wrote.
    lines
        Each is "TASK TOOL ARGUMENTS" or "TASK ANSWER: ...". Default: the lines on stdin.
    """
    from gkg_mcp.evaluation.agent.by_hand.calls import read_lines, run_lines
    from gkg_mcp.evaluation.agent.by_hand.sitting import Sitting

    sitting = Sitting.open(folder)
    # A host would not show a model the graph's warnings, which the server logs.
    logging.getLogger("gkg_mcp").addHandler(logging.NullHandler())
    if lines or sys.stdin.isatty():
        text = read_argument("\n".join(lines), Code.INVALID_VALUE)
    else:
        text = read_input("-", Code.INVALID_VALUE, MAX_BYTES)
    for reply in run_lines(read_lines(text, sitting), sitting):
        show(reply)
    show(f"== {sitting.progress()}")
