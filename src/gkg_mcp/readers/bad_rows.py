"""Rows that do not fit their header: how to go on without them, and which they were."""

from collections.abc import Sequence
from pathlib import Path

from gkg_mcp.readers.reader_arguments import Reading

HOW_TO_SKIP = (
    "To go on without such rows, and have them listed, import with --skip-bad-rows, or set "
    "`skip_bad_rows: true` under `source_options`."
)
MOST_LISTED = 50


def listed(lines: Sequence[int]) -> str:
    more = f" and {len(lines) - MOST_LISTED:,} more" if lines[MOST_LISTED:] else ""
    return f"line{'s' if lines[1:] else ''} {', '.join(map(str, lines[:MOST_LISTED]))}{more}"


def report_bad_rows(lines: Sequence[int], place: Path | str, reading: Reading) -> None:
    if lines:
        reading.left_out["not fitting the header"] += len(lines)
        rows = f"{len(lines):,} rows that do" if lines[1:] else "1 row that does"
        reading.warn(f"Left out {rows} not fit the header: {listed(lines)}.", place, lines[0])
