"""A node's or edge's entry over its table: its rows, properties and key parts, with types."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from gkg_mcp.catalog.graph_file.entries import Entry
from gkg_mcp.catalog.graph_file.problems import Findings, problem
from gkg_mcp.catalog.graph_file.sql_expressions import all_of
from gkg_mcp.catalog.mapping.declared_types import as_declared
from gkg_mcp.catalog.mapping.row_scopes import with_statistics, written_scopes
from gkg_mcp.catalog.mapping.statistics import few_values
from gkg_mcp.catalog.ontology import Property
from gkg_mcp.catalog.relations import TableRows
from gkg_mcp.catalog.tables.introspection import errors_at, select
from gkg_mcp.catalog.tables.open_tables import Table
from gkg_mcp.catalog.type_conversion import Value
from gkg_mcp.catalog.types import Kind, common_type
from gkg_mcp.errors import GraphFileError


@dataclass(frozen=True)
class Mapped:
    """An entry over its table. A property that has a problem is left out."""

    entry: Entry
    table: Table
    rows: TableRows
    properties: Mapping[str, Value]

    def value(self, text: str, name: str, at: str) -> Value:
        """The column or expression `text`, as the type declared for `name`."""
        value, inspector = self.table.value(text, at), self.table.inspector
        if inspector.snapshot and text not in self.table.columns:
            with errors_at(f"`{text}` fails on some rows", at):
                inspector.measure(f"sum(ignore({value.sql}))", self.rows)
        if declared := self.entry.property_types.get(name):
            where = self.entry.at("property_types", name)
            return as_declared(value, declared, self.rows, inspector, where)
        return value

    def property_behind(self, part: str) -> str | None:
        """The property that a key's part names, or else one that maps that column."""
        mappings = self.entry.property_mappings
        if part in mappings:
            return part
        return next((name for name, text in mappings.items() if text == part), None)

    def key_part(self, text: str, name: str, at: str) -> Value:
        if self.entry.property_mappings.get(name) == text:
            at = self.entry.at("property_mappings", name)  # so that one fault is told once
        return self.value(text, name, at)


def map_entry(entry: Entry, table: Table, condition: str | None, findings: Findings) -> Mapped:
    """`condition` is what the entry's pattern asks of a row, beside the entry's own filter."""
    inspector = table.inspector
    rows = table.stored if entry.use_final is False else table.current
    rows = replace(rows, condition=all_of(rows.condition, condition))
    if rows.final and entry.use_final:
        with findings.collecting(), errors_at("`use_final` does not fit", entry.at("use_final")):
            inspector.describe(select("1", rows))
    if entry.filter:
        with findings.collecting():
            rows = _filtered(rows, entry.filter, table, entry.at("filter"))
    with findings.collecting(), errors_at("The scope cannot be read", entry.at("access")):
        scopes = (with_statistics(scope, table) for scope in written_scopes(entry, table))
        rows = replace(rows, scopes=tuple(scopes))
    if rows.scopes and entry.use_final is False and table.storage.merges:
        message = "With `use_final: false`, an old version of a row is seen in its old scope."
        findings.warnings.append(problem(message, entry.at("use_final")))
    properties: dict[str, Value] = {}
    mapped = Mapped(entry, table, rows, properties)
    for name, text in entry.property_mappings.items():
        with findings.collecting():
            properties[name] = mapped.value(text, name, entry.at("property_mappings", name))
    return mapped


def _described(name: str, value: Value, entry: Entry) -> Property:
    """The property as agents see it."""
    plain = Property(name, value.type, enum=value.enum)
    if not (info := entry.property_info.get(name)):
        return plain
    return replace(
        plain,
        description=info.description.strip(),
        enum=tuple(dict.fromkeys(info.enum)) or value.enum,
        examples=tuple(_example(text, value.type.kind) for text in info.examples),
        admin_only=info.admin_only,
    )


def _filtered(rows: TableRows, text: str, table: Table, at: str) -> TableRows:
    value = table.value(text, at)
    if value.type.kind not in (Kind.BOOLEAN, Kind.INTEGER):
        message = f"A filter must be true or false, but `{text}` has the type {value.type.kind}."
        raise GraphFileError(problem(message, at))
    is_flag = value.type.clickhouse in ("Bool", "UInt8")
    rows = replace(
        rows, condition=all_of(rows.condition, value.sql if is_flag else f"({value.sql} != 0)")
    )
    if table.inspector.snapshot:
        with errors_at(f"`{text}` fails on some rows", at):
            table.inspector.measure("count()", rows)
    return rows


def _example(text: str, kind: Kind) -> str | int | float | bool:
    if kind is Kind.BOOLEAN:
        return text.lower() in ("true", "yes", "on", "1")
    if kind in (Kind.INTEGER, Kind.FLOAT, Kind.DECIMAL):
        for number in (int, float):
            try:
                return number(text)
            except ValueError:
                continue
    return text


def shared_property(name: str, holders: Sequence[Mapped]) -> Property:
    """It is null in those of `holders` that lack it."""
    each = [
        _described(name, one.properties[name], one.entry)
        for one in holders
        if name in one.properties
    ]
    common = common_type([one.type for one in each])
    # An example is somebody's data.
    given = [] if holders[0].table.inspector.secured else each
    examples = tuple(dict.fromkeys(value for one in given for value in one.examples))
    values = _all_values(name, holders) if examples and common.kind is Kind.STRING else set()
    closed = all(one.enum for one in each)
    return Property(
        name=name,
        type=replace(common, nullable=common.nullable or len(each) < len(holders)),
        description=next(filter(None, (one.description for one in each)), ""),
        enum=tuple(dict.fromkeys(value for one in each for value in one.enum)) if closed else (),
        examples=examples,
        admin_only=any(one.admin_only for one in each),
        values=tuple(sorted(values, key=lambda value: (value not in examples, value))),
    )


def _all_values(name: str, holders: Sequence[Mapped]) -> set[str]:
    """A graph file that gives examples of a property wants its values to be known."""
    found: set[str] = set()
    for one in holders:
        if value := one.properties.get(name):
            values = few_values(one.table.inspector, one.rows, f"toString({value.sql})")
            if values is None:
                return set()
            found.update(values)
    return found
