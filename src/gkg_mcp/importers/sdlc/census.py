"""What an importer's rows hold: which columns have values, and which have nulls."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.engine.protocol import Engine, Statement
from gkg_mcp.importers.sdlc.columns import COLUMNS, nullable
from gkg_mcp.importers.sdlc.rows import row_file, select_rows


@dataclass(frozen=True)
class Census:
    """`filled` has the columns and mapped expressions that are not null in every row.

    `common` has the most frequent values of those for which the ontology gives examples.
    """

    columns: Mapping[str, str]
    rows: int = 0
    filled: frozenset[str] = frozenset()
    common: Mapping[str, list[str]] = field(default_factory=dict)


def take_census(engine: Engine, folder: Path, table: str, ontology: GraphFile) -> Census:
    declared = COLUMNS[table]
    if not row_file(folder, table).stat().st_size:
        return Census(declared)
    entries = [entry for entry in ontology.entries if entry.table == table]
    mapped = [text for entry in entries for text in entry.property_mappings.values()]
    counted = list(dict.fromkeys([*declared, *mapped]))
    sampled = [
        entry.mapped(name)
        for entry in entries
        for name, info in entry.property_info.items()
        if info.examples
    ]
    counts = ", ".join(f"count({text})" for text in counted)
    samples = "".join(f", topK(3, 100)({text})" for text in sampled)
    source = select_rows(folder, table, {name: nullable(kind) for name, kind in declared.items()})
    [[rows, values, *common]] = engine.select(
        Statement(f"SELECT count(), [{counts}]{samples} FROM ({source})")
    )
    found = dict(zip(counted, values, strict=True))
    return Census(
        {name: kind if found[name] == rows else nullable(kind) for name, kind in declared.items()},
        rows,
        frozenset(text for text in counted if found[text]),
        dict(zip(sampled, map(list, common), strict=True)),
    )
