"""`gkg-mcp query`: run one query."""

import sys
from typing import Annotated

from cyclopts import Parameter

from gkg_mcp.cli import FAILED
from gkg_mcp.cli.options import (
    FormatOption,
    GraphOption,
    InputArgument,
    LayoutOption,
    opened,
    settings_with,
)
from gkg_mcp.cli.streams import read_argument, read_input, say, show
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.response.formats import encode_error

# Only a bound on what is read. A request's own limit is lower, and is checked with the query.
MAX_INPUT_BYTES = 1024 * 1024


def query(
    query: InputArgument,
    /,
    *,
    graph: GraphOption = None,
    format: FormatOption = "goon",
    layout: LayoutOption = None,
    sql: Annotated[bool, Parameter(show_default=False)] = False,
) -> None:
    """Run one query, with no token budget.

    Parameters
    ----------
    query
        JSON text, @FILE, or - for stdin.
    sql
        Also show the SQL that ran.
    """
    settings = settings_with(graph=graph, layout=layout)
    try:
        request = _read(query)
        result = opened(settings, debug=sql).query(
            request, format=format, layout=settings.layout, max_tokens=None, show_sql=sql
        )
    except GkgError as error:
        say(encode_error(error.problems, format))
        sys.exit(FAILED)
    show(result.text)


def _read(query: str) -> str:
    if query == "-" or query.startswith("@"):
        return read_input(query.removeprefix("@"), Code.INVALID_JSON, MAX_INPUT_BYTES)
    return read_argument(query, Code.INVALID_JSON)
