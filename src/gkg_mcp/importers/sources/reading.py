"""What every format's reader is given, and how it refuses a file."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from gkg_mcp.catalog.sources import SourcedTable
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.errors import Code, GraphFileError


@dataclass(frozen=True)
class Conventions:
    """How a source was written. What is not given is worked out from its files."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal_mark: Literal[".", ","] | None = None
    date_order: Literal["day_first", "month_first"] | None = None


@dataclass(frozen=True)
class Reading:
    table: SourcedTable
    engine: Engine
    scratch: Path
    progress: Callable[[str], None]
    conventions: Conventions


def invalid(message: str, place: Path | str | None, line: int | None = None) -> GraphFileError:
    at = f"{place}:{line}" if line else place and str(place)
    return GraphFileError.of(Code.INVALID_SOURCE, message, at)
