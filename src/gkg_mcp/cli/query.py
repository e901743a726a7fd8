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
from gkg_mcp.languages.cypher.request import cypher_request
from gkg_mcp.languages.json.normalization.parsing import decode
from gkg_mcp.plan.problems import clip
from gkg_mcp.response.formats import encode_error

# Only a bound on what is read. A request's own limit is lower, and is checked with the query.
MAX_INPUT_BYTES = 1024 * 1024


def query(
    query: InputArgument,
    /,
    *,
    param: Annotated[list[str] | None, Parameter(negative=(), json_list=False)] = None,
    graph: GraphOption = None,
    format: FormatOption = "goon",
    layout: LayoutOption = None,
    sql: Annotated[bool, Parameter(show_default=False)] = False,
) -> None:
    """Run one query, with no token budget.

    Parameters
    ----------
    query
        Cypher or JSON text, @FILE, or - for stdin.
    param
        NAME=JSON, the value of $NAME in Cypher. Repeat it for several.
    sql
        Also show the SQL that ran.
    """
    settings = settings_with(graph=graph, layout=layout)
    try:
        text = _read(query)
        request = cypher_request(text, _parameters(param or [])) or text
        result = opened(settings, debug=sql).query(request, format=format, show_sql=sql)
    except GkgError as error:
        say(encode_error(error.problems, format))
        sys.exit(FAILED)
    show(result.text)


def _parameters(arguments: list[str]) -> dict[str, object]:
    values: dict[str, object] = {}
    for argument in arguments:
        name, equals, text = read_argument(argument, Code.INVALID_VALUE).partition("=")
        place = f"--param {clip(name)}"
        if not (name and equals):
            raise GkgError.of(Code.INVALID_VALUE, "Write NAME=JSON, as in limit=5.", place)
        if name in values:
            raise GkgError.of(Code.INVALID_VALUE, "This is given twice. Keep one.", place)
        try:
            values[name] = decode(text, place)
        except GkgError as error:
            if error.problems[0].code is not Code.INVALID_JSON:
                raise
            message = f"""The value is not JSON. Text needs quotes: '{clip(name)}="some text"'."""
            raise GkgError.of(Code.INVALID_JSON, message, place) from None
    return values


def _read(query: str) -> str:
    if query == "-" or query.startswith("@"):
        return read_input(query.removeprefix("@"), Code.INVALID_JSON, MAX_INPUT_BYTES)
    return read_argument(query, Code.INVALID_JSON)
