"""What every format's reader is given, and how it refuses a file."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from pathlib import Path

from gkg_mcp.catalog.graph_file.entries import SourceOptions
from gkg_mcp.catalog.graph_file.source_tables import SourcedTable
from gkg_mcp.engine.protocol import Engine, literal
from gkg_mcp.errors import Code, GraphFileError, Problem

TEXT_TYPES = "string|text|fixedstring|enum"


@dataclass(frozen=True)
class Reading:
    """`left_out` counts the rows that the reader skips, by a reason such as "blank"."""

    table: SourcedTable
    engine: Engine
    scratch: Path
    progress: Callable[[str], None]
    notice: Callable[[Problem], None]
    left_out: Counter[str] = field(default_factory=Counter)

    def warn(self, message: str, place: Path | str, line: int | None = None) -> None:
        """Tell of a guess, or of a row that is not read as it stands."""
        self.notice(invalid(message, place, line).problems[0])

    @property
    def nulls(self) -> tuple[str, ...]:
        return "", "NULL", "\\N", *self.options.null_values

    @property
    def options(self) -> SourceOptions:
        return self.table.options or SourceOptions.model_construct()

    def declares(self, column: str, types: str) -> bool:
        """Whether `property_types` gives the column a type that starts as the pattern `types`."""
        declared = self.table.declared_types.get(column, "")
        return bool(re.match(rf"(?:(?:Nullable|LowCardinality)\()*(?:{types})", declared, re.I))

    def computes_with(self, column: str, columns: Collection[str]) -> bool:
        """Whether the mapping has the column in SQL, such as `toInt32OrNull(delay)`."""
        word = re.compile(rf"(?<!\w){re.escape(column.strip())}(?!\w)", re.I)
        return any(
            text.strip(' `"').casefold() not in (one.strip().casefold() for one in columns)
            for text in self.table.mapped
            if word.search(text)
        )

    def wants_as_written(self, column: str, columns: Collection[str]) -> bool:
        """SQL that was written for a column of text would fail on one of numbers."""
        return self.declares(column, TEXT_TYPES) or self.computes_with(column, columns)


def invalid(message: str, place: Path | str, line: int | None = None) -> GraphFileError:
    at = f"{place}:{line}" if line else str(place)
    return GraphFileError.of(Code.INVALID_SOURCE, message, at)


def check_same_columns(
    names: Collection[str], path: Path, first_names: Collection[str], first: Path
) -> None:
    if sorted(names) != sorted(first_names):
        odd = ", ".join(sorted(set(names) ^ set(first_names)))
        raise invalid(
            f"Its columns differ from those of {first.name} in: {odd}. "
            "Give the files the same columns, or narrow the source.",
            path,
        )


def path_literal(folder: Path, pattern: str) -> str:
    """ClickHouse has no escape for a glob's signs in a path, but `?` matches each of them."""
    return literal(re.sub(r"[*{}\\]", "?", str(folder.resolve())) + "/" + pattern)
