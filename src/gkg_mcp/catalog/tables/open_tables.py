"""The tables that a graph file names: their columns, and the types of expressions over them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from gkg_mcp.catalog.graph_file.entries import Entry
from gkg_mcp.catalog.graph_file.problems import Findings, problem, refuse, suggestion
from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.catalog.graph_file.sql_expressions import enclosed
from gkg_mcp.catalog.relations import TableRows
from gkg_mcp.catalog.tables.ddl_parsing import view_parameters
from gkg_mcp.catalog.tables.introspection import Inspector, called, errors_at, reason_for
from gkg_mcp.catalog.tables.row_versions import identity_of, latest, unstable_terms
from gkg_mcp.catalog.tables.table_engines import Storage, storage_of, takes_final
from gkg_mcp.catalog.type_conversion import Value
from gkg_mcp.catalog.types import STRING, Kind, ValueType, read_as
from gkg_mcp.engine.protocol import quote
from gkg_mcp.engine.snapshots.table_ddl import sorted_copies
from gkg_mcp.errors import EngineError, GraphFileError, Problem, nearest

_HIDDEN = (
    "`{}` is read with FINAL, but the engine behind it cannot be seen, so a row whose sort key "
    "changed may be read in two versions. Map the table that holds the rows, or grant SHOW on it."
)
_GUESSED = (
    "The table behind `{}` cannot be seen on the shards, so it is read as another of the same "
    "name is. If they differ, an old version may be read. Grant SHOW on the shards' table."
)
_UNMERGED = (
    "`{}` is sharded by `{}`, which is not in its sort key. FINAL merges within a shard, so a row "
    "whose versions are on two shards is read unmerged. Shard it by its sort key."
)
_UNVERSIONED = (
    "`{}` has no version column, so of a row whose `{}` changed, an old version may be read. "
    "Give its engine one, as in ReplacingMergeTree(updated_at)."
)


@dataclass
class Table:
    """`sql` is its quoted name. `current` has no old versions of a row, and `stored` may."""

    name: str
    sql: str
    columns: dict[str, str]
    storage: Storage
    stored: TableRows
    current: TableRows
    inspector: Inspector
    _expressions: dict[str, Value] = field(default_factory=dict)

    def value(self, text: str, at: str) -> Value:
        """The column named `text` if there is one, or else `text` as an expression."""
        if text in self.columns:
            return Value.read(quote(text), self.columns[text])
        if text not in self._expressions:
            try:
                self._describe([text])
            except (ValueError, EngineError) as error:
                raise GraphFileError(problem(self._explain(text, error), at)) from None
        return self._expressions[text]

    def prepare(self, texts: Iterable[str]) -> None:
        """Learn the types of many expressions in one statement."""
        if expressions := [text for text in dict.fromkeys(texts) if text not in self.columns]:
            try:
                self._describe(expressions)
            except (ValueError, EngineError):
                return  # `value` will find the one at fault, and knows its line

    def _describe(self, texts: list[str]) -> None:
        sqls = [enclosed(text) for text in texts]
        selected = ", ".join(f"{sql} AS _gkg_{number}" for number, sql in enumerate(sqls))
        # ClickHouse refuses aggregate and window functions in WHERE, as a mapping must.
        types = self.inspector.describe(
            f"SELECT {selected} FROM {called(self.stored)} WHERE NOT ignore({', '.join(sqls)})"
        )
        for text, sql, clickhouse in zip(texts, sqls, types.values(), strict=True):
            self._expressions[text] = Value.read(sql, clickhouse)

    def _explain(self, text: str, error: ValueError | EngineError) -> str:
        reason = reason_for(error) if isinstance(error, EngineError) else f"{error}."
        if getattr(error, "name", "") == "ILLEGAL_AGGREGATION":
            return f"`{text}` sums up many rows, and a mapping reads one. Aggregate in a query."
        one_word = text.split() == [text] and "(" not in text
        if one_word or (not set("(=<>'") & set(text) and nearest(text, self.columns)):
            hint = suggestion(text, self.columns)
            return f"The table `{self.name}` has no column `{text}`. {hint}"
        return f"`{text}` is not a valid expression over the table `{self.name}`: {reason}"


def open_tables(
    graph_file: GraphFile, inspector: Inspector, findings: Findings
) -> dict[int, Table]:
    """The table of each entry, by the entry's `id`. One that cannot be read is left out."""
    sharing: dict[tuple[str | None, str], list[Entry]] = {}
    for entry in graph_file.entries:
        if entry.table_name:
            written = entry.database or graph_file.graph_schema.database
            database = inspector.database if inspector.snapshot else written or inspector.database
            sharing.setdefault((database, entry.table_name), []).append(entry)
    tables: dict[int, Table] = {}
    for (database, name), entries in sharing.items():
        with (
            findings.collecting(),
            errors_at(f"The table `{name}` cannot be read", entries[0].at("table")),
        ):
            table = _open(database, name, entries, inspector)
            table.prepare(text for entry in entries for text in _expressions_of(entry))
            # A snapshot holds no old versions of a row, and its tables refuse FINAL.
            if not inspector.snapshot:
                table.current = _current(table, entries, findings)
            tables |= {id(entry): table for entry in entries}
    if any(table.storage.distributed for table in tables.values()):
        # A shard has none of this server's other tables, so subqueries of them are GLOBAL too.
        for table in tables.values():
            table.stored = replace(table.stored, distributed=True)
            table.current = replace(table.current, distributed=True)
    return tables


def _open(database: str | None, name: str, entries: list[Entry], inspector: Inspector) -> Table:
    sql = (f"{quote(database)}." if database else "") + quote(name)
    storage = Storage() if inspector.snapshot else storage_of(inspector.engine, database, name)
    if inspector.snapshot and (one := next((e for e in entries if e.view_parameters), None)):
        message = "`view_parameters` needs a view on a ClickHouse server, and a snapshot has none."
        raise GraphFileError(problem(message, one.at("view_parameters")))
    parameters = parameters_of(entries, storage)
    rows = TableRows(sql, storage.alive, subquery=storage.subquery, parameters=parameters)
    # `*` would leave out MATERIALIZED and ALIAS columns.
    columns = inspector.describe(f"SELECT COLUMNS('') FROM {called(rows)}")
    if inspector.snapshot:
        rows = replace(rows, size=inspector.measure("count()", rows)[0])
    if database and (stored := next((t for t in inspector.stored if t.name == name), None)):
        rows = replace(
            rows,
            statistics={quote(column): one for column, one in stored.statistics.items()},
            sorted_by={quote(by): copy for by, copy in sorted_copies(database, stored).items()},
        )
    return Table(name, sql, columns, storage, rows, rows, inspector)


def _current(table: Table, entries: list[Entry], findings: Findings) -> TableRows:
    storage, rows = table.storage, table.stored
    entries = [one for one in entries if one.use_final is not False]
    final = storage.merges or any(one.use_final for one in entries)
    if entries and storage.hidden and not final and not rows.parameters:
        final = takes_final(table.inspector.engine, table.sql)
        if final:
            _report_stale_risk(entries, findings, _HIDDEN.format(table.name))
    if entries and not any(one.use_final for one in entries):
        at = entries[0].at("table")
        findings.warnings += [problem(message, at) for message in _shard_warnings(table)]
    if not (entries and storage.replaces):
        return replace(rows, final=final)
    identity = identity_of(entries, storage, table.columns) or list(storage.sort_key)
    if not identity or not (apart := unstable_terms(identity, storage, table.columns)):
        return replace(rows, final=True)
    if not storage.version and not any(one.use_final for one in entries):
        _report_stale_risk(entries, findings, _UNVERSIONED.format(table.name, ", ".join(apart)))
    try:
        parts = [quote(part) if part in table.columns else enclosed(part) for part in identity]
        subquery = latest(table.sql, parts, storage, table.columns)
        table.inspector.describe(f"SELECT 1 FROM {subquery}")
    except (ValueError, EngineError):
        for part in identity:  # a faulty key is the likely cause, and has the better message
            table.value(part, entries[0].at("node_id"))
        raise
    return TableRows(f"{subquery} AS {quote(table.name)}", subquery=True)


def _shard_warnings(table: Table) -> Iterator[str]:
    storage = table.storage
    if storage.guessed:
        yield _GUESSED.format(table.name)
    # Only of a Replacing table does the latest row alone tell what a merge would leave.
    if storage.merges and storage.family != "Replacing":
        sharded = replace(storage, placement=storage.sharding)
        if apart := unstable_terms(storage.sort_key, sharded, table.columns):
            yield _UNMERGED.format(table.name, ", ".join(apart))


def _report_stale_risk(entries: list[Entry], findings: Findings, message: str) -> None:
    """An old version may be read. Where the rows decide who sees them, that is an error."""
    guarded = any(one.access and not one.access.public for one in entries)
    found = problem(f"{message} `use_final: true` accepts that.", entries[0].at("table"))
    (findings.errors if guarded else findings.warnings).append(found)


def _expressions_of(entry: Entry) -> list[str]:
    return [*entry.property_mappings.values(), *filter(None, [entry.filter])]


def parameters_of(entries: Sequence[Entry], storage: Storage) -> tuple[tuple[str, ValueType], ...]:
    """Entries that share a view share its parameters, and one of them listing each is enough."""
    listed = {name: one.at("view_parameters") for one in entries for name in one.view_parameters}
    if not storage.definition:
        return tuple((name, STRING) for name in listed)  # the view reads the text as its own type
    declared = view_parameters(storage.definition)
    types = {name: read_as("", clickhouse)[1] for name, clickhouse in declared.items()}
    table = entries[0].table_name
    faults: list[Problem] = []
    for name, at in listed.items():
        if name not in declared:
            hint = suggestion(name, declared)
            faults.append(problem(f"`{table}` has no parameter `{name}`. {hint}", at))
        elif declared[name] == "Identifier" or types[name].kind in (Kind.LIST, Kind.JSON):
            message = (
                f"The parameter `{name}` has the type {declared[name]}, and a claim fills in one "
                "plain value. Give it a type such as String or UInt64 in the view."
            )
            faults.append(problem(message, at))
    if declared.keys() - listed.keys():
        message = (
            f"The view `{table}` takes parameters. Write `view_parameters: "
            f"[{', '.join(declared)}]`, and each is filled from the caller's claim of that name."
        )
        faults.append(problem(message, entries[0].at("table")))
    refuse(faults)
    return tuple((name, types[name]) for name in listed)
