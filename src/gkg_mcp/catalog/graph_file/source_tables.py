"""The tables that a snapshot must build from `source` files."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.catalog.graph_file.auto_discovered_columns import column_behind
from gkg_mcp.catalog.graph_file.entries import (
    LABEL_FIELDS,
    EdgeEntry,
    Entry,
    NodeEntry,
    SourceOptions,
)
from gkg_mcp.catalog.graph_file.problems import problem, refuse
from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.errors import Problem


@dataclass(frozen=True)
class SourcedTable:
    """`source` is relative to `folder`. `declared_types` are as written, in any letter case.

    `lookups` holds the columns by which rows are found: node keys first, then edge ends.
    Both may name expressions that are no columns. `mapped` has every column or expression that
    the mapping reads, and `keys` those that should tell each row from the others.
    `labels` are those by which people know a node, and `mixed` hold the keys of several labels.
    `scopes` say who may see a row.
    """

    name: str
    source: str
    folder: Path
    declared_types: Mapping[str, str]
    lookups: tuple[tuple[str, ...], ...]
    at: str
    options: SourceOptions | None = None
    mapped: tuple[str, ...] = ()
    keys: tuple[tuple[str, ...], ...] = ()
    labels: tuple[str, ...] = ()
    mixed: tuple[str, ...] = ()
    scopes: tuple[str, ...] = ()


def sourced_tables(graph_file: GraphFile) -> list[SourcedTable]:
    """Empty when the tables are on a server. Raises `GraphFileError` if only some are."""
    refuse(check_sources(graph_file))
    return [
        SourcedTable(
            name=name,
            source=entry.source,
            folder=graph_file.path.parent,
            declared_types=_declared_types(entries),
            lookups=tuple(dict.fromkeys(key for one in entries for key in _lookups(one))),
            at=entry.at("source"),
            options=next((one.source_options for one in entries if one.source_options), None),
            mapped=tuple(dict.fromkeys(text for one in entries for text in _mapped(one))),
            keys=tuple(dict.fromkeys(key for one in entries for key in _row_keys(one))),
            labels=tuple(text for one in entries for text in _labels(one)),
            mixed=tuple(text for one in entries for text in _mixed(one)),
            scopes=tuple(text for one in entries for text in _scopes(one)),
        )
        for name, entries in _by_table(graph_file).items()
        for entry in [next((one for one in entries if one.source), entries[0])]
        if entry.source
    ]


def without_sources(graph_file: GraphFile) -> GraphFile:
    """A named graph reads the tables that were imported. Only an import looks at `source`."""
    return graph_file.with_entries(
        lambda entry: {"table": entry.table_name, "source": None, "source_options": None}
    )


def check_sources(graph_file: GraphFile) -> Iterator[Problem]:
    any_sourced = any(entry.source for entry in graph_file.entries)
    if any_sourced and graph_file.tables_from:
        message = "With `tables_from`, the tables are that graph's. Remove this `source`, or that."
        yield from (problem(message, one.at("source")) for one in graph_file.entries if one.source)
        return
    for name, entries in _by_table(graph_file).items():
        sourced = [entry for entry in entries if entry.source]
        if not name:
            yield from (problem("`table` is missing.", entry.at()) for entry in entries)
            continue
        if any_sourced and not sourced:
            yield problem(
                f"The table `{name}` has no `source`, though others do. Give every table a "
                "source, or none to read them from a ClickHouse server.",
                entries[0].at("table"),
            )
        for entry in sourced:
            if entry.source != sourced[0].source:
                yield problem(
                    f"The table `{name}` has another `source` at {sourced[0].at('source')}. "
                    "Give each source a `table` of its own.",
                    entry.at("source"),
                )
        yield from _check_options(name, entries)


def _check_options(name: str, entries: list[Entry]) -> Iterator[Problem]:
    given = [
        (entry.source_options.model_dump(), entry.at("source_options"))
        for entry in entries
        if entry.source_options
    ]
    for options, at in given:
        if options != given[0][0]:
            message = f"The table `{name}` has other `source_options` at {given[0][1]}."
            yield problem(f"{message} A table is read once, so keep one of them.", at)


def _by_table(graph_file: GraphFile) -> dict[str, list[Entry]]:
    tables: dict[str, list[Entry]] = {}
    for entry in graph_file.entries:
        tables.setdefault(entry.table_name, []).append(entry)
    return tables


def _declared_types(entries: list[Entry]) -> dict[str, str]:
    """A column declared in two ways is read as text, from which each can be made."""
    types: dict[str, str] = {}
    for entry in (reading for one in entries for reading in one.readings):
        for name, declared in entry.property_types.items():
            column = column_behind(entry, name)
            if types.setdefault(column, declared).lower() != declared.lower():
                types[column] = "string"
    return types


def _mapped(entry: Entry) -> Iterator[str]:
    for one in entry.readings:
        yield from one.property_mappings.values()
        yield from (column_behind(one, name) for name in (*one.key_parts, *one.property_types))
    for key in ("filter", "label_column", "type_column", "from_label_column", "to_label_column"):
        if text := getattr(entry, key, None):
            yield text


def _row_keys(entry: Entry) -> list[tuple[str, ...]]:
    """Empty unless each row of the table is meant to be a node of its own."""
    if not isinstance(entry, NodeEntry) or entry.sides or entry.filter:
        return []
    return [(*key, *filter(None, [entry.label_column])) for key in _lookups(entry)]


def _labels(entry: Entry) -> list[str]:
    if not isinstance(entry, NodeEntry):
        return []
    names = [entry.label_field] if entry.label_field else LABEL_FIELDS
    return [column_behind(one, name) for one in entry.readings for name in names]


def _mixed(entry: Entry) -> list[str]:
    ends = entry.ends if isinstance(entry, EdgeEntry) else ()
    return [entry.mapped(part) for end in ends if end.label_column for part in end.key]


def _scopes(entry: Entry) -> list[str]:
    names = (entry.access.path_column, entry.access.org_column) if entry.access else ()
    return [
        text
        for one in entry.readings
        for name in names
        if name
        for text in (name, one.mapped(name))
    ]


def _lookups(entry: Entry) -> list[tuple[str, ...]]:
    if isinstance(entry, NodeEntry):
        return [tuple(column_behind(one, part) for part in one.node_id) for one in entry.readings]
    assert isinstance(entry, EdgeEntry)
    return [tuple(map(entry.mapped, key)) for key in (entry.from_id, entry.to_id)]
