"""Writing a response or an error in a format, and reading a response back from either."""

from collections.abc import Collection, Iterable

from gkg_mcp.errors import Code, GkgError, Problem
from gkg_mcp.response.goon.decoder import decode_goon
from gkg_mcp.response.goon.encoder import encode_goon, encode_goon_error
from gkg_mcp.response.goon.layouts import DEFAULT_LAYOUT, LAYOUTS, TABLE_LAYOUT
from gkg_mcp.response.model import GraphResponse
from gkg_mcp.response.raw.encoder import encode_raw, encode_raw_error
from gkg_mcp.response.versions import current_version

FORMATS = ("goon", "raw")


def encode(
    response: GraphResponse,
    format: str = "goon",
    layout: str | None = None,
    *,
    full_text: bool = False,
) -> str:
    """The response as GOON, which ends in a newline, or as RAW, which is one line without.

    With no `layout`, a table is written in `col` and any other response in `kv`.
    `full_text` keeps GOON from truncating long values. RAW never truncates.
    """
    _require("format", format, FORMATS)
    layout = default_layout(response) if layout is None else layout
    _require("layout", layout, LAYOUTS)
    return encode_raw(response) if format == "raw" else encode_goon(response, layout, full_text)


def default_layout(response: GraphResponse) -> str:
    return TABLE_LAYOUT if response.query_type == "table" else DEFAULT_LAYOUT


def encode_error(problems: Iterable[Problem], format: str = "goon") -> str:
    _require("format", format, FORMATS)
    return encode_raw_error(problems) if format == "raw" else encode_goon_error(problems)


def decode(text: str) -> GraphResponse:
    """The response that a RAW or GOON text holds."""
    text = text.removeprefix("\ufeff")
    start = text.lstrip()[:1]
    if start == "@":
        return decode_goon(text)
    if start == "{":
        from gkg_mcp.response.raw.decoder import decode_raw  # pydantic is slow to import

        return decode_raw(text)
    cause = "This is not a response" if start else "The text is empty"
    message = f'{cause}. RAW starts with "{{" and GOON with "@header" or "@rows".'
    raise GkgError.of(Code.INVALID_RESPONSE, message, "line 1")


def format_version(format: str) -> str:
    _require("format", format, FORMATS)
    return current_version(format)


def _require(setting: str, choice: str, known: Collection[str]) -> None:
    if choice not in known:
        message = f"There is no {setting} {choice!r}. Use one of: {', '.join(known)}."
        raise GkgError.of(Code.INVALID_SETTING, message, setting)
