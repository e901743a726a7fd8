"""`gkg-mcp encode`: turn a RAW response into GOON."""

from gkg_mcp.cli.options import FormatOption, InputArgument, LayoutOption, settings_with
from gkg_mcp.cli.streams import read_input, show
from gkg_mcp.errors import Code
from gkg_mcp.response import formats


def encode(
    file: InputArgument, /, *, format: FormatOption = "goon", layout: LayoutOption = None
) -> None:
    """Read a response, RAW or GOON, and write it in either format.

    Parameters
    ----------
    file
        A file, or - for stdin.
    """
    settings = settings_with(layout=layout)
    response = formats.decode(read_input(file, Code.INVALID_RESPONSE))
    show(formats.encode(response, format, settings.chosen_layout))
