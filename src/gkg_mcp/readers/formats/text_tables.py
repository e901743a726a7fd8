"""Tables of text that are not quite CSV, rewritten line for line into CSV."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from gkg_mcp.catalog.graph_file.entries import SourceOptions
from gkg_mcp.readers.reader_arguments import invalid
from gkg_mcp.readers.staging import LONGEST_ROW

WHITESPACE = "whitespace"

_MARGINS = re.compile(r"^[ \t]+|[ \t]+(?=\r*$)", re.M)
_GAP = re.compile(r"[ \t]+")
# NetworkX ends a line with the edge's attributes in braces.
_CELL_OR_GAP = re.compile(r'(?<!\S)("[^"\n]*"|\{[^{}\t\n]*\})(?!\S)|[ \t]+')


def csv_delimiter(options: SourceOptions) -> str | None:
    """What parts the cells once they are rewritten."""
    return "\t" if options.delimiter and options.delimiter[1:] else options.delimiter


def as_csv(chunks: Iterator[str], options: SourceOptions, path: Path) -> Iterator[str]:
    if options.comment or options.trailing_delimiter or options.delimiter != csv_delimiter(options):
        return (rewritten(lines, options) for lines in _whole_lines(chunks, path))
    return chunks


def rewritten(lines: str, options: SourceOptions) -> str:
    """A comment becomes a blank line, so that every row keeps its line's number."""
    if options.comment and options.comment in lines:
        lines = re.sub(rf"(?m)^\ufeff?{re.escape(options.comment)}.*", "", lines)
    if options.delimiter == WHITESPACE:
        lines = _MARGINS.sub("", lines)
        if '"' in lines or "{" in lines:
            return _CELL_OR_GAP.sub(lambda found: found[1] or "\t", lines)
        return _GAP.sub("\t", lines)
    if options.trailing_delimiter:
        mark = options.delimiter or ","
        lines = lines.replace(f"{mark}\n", "\n").replace(f"{mark}\r\n", "\r\n")
    return lines.replace("::", "\t") if options.delimiter == "::" else lines


def _whole_lines(chunks: Iterable[str], path: Path) -> Iterator[str]:
    rest = ""
    for chunk in chunks:
        text = rest + chunk
        if "\n" not in text:
            text = text[:-1].replace("\r", "\n") + text[-1:]
        lines, end, rest = text.rpartition("\n")
        if len(rest) > LONGEST_ROW:
            raise invalid(f"A line is over {LONGEST_ROW >> 20} MB. Put a row on each line.", path)
        if end:
            yield lines + end
    if rest:
        yield rest + "\n"
