"""A database as a named graph: its rows copied in one transaction, then mapped by discovery."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import asdict, replace
from functools import partial

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.discovery.draft_graph_file import draft_graph
from gkg_mcp.discovery.name_parsing import unused
from gkg_mcp.discovery.table_metadata import ROW_NUMBER, ForeignKey, Table
from gkg_mcp.discovery.yaml_output import printable
from gkg_mcp.errors import Code, Problem
from gkg_mcp.extras import require_extra
from gkg_mcp.importers.database.address import Address
from gkg_mcp.importers.database.selection import Selection, listed
from gkg_mcp.importers.database.tables import (
    Copying,
    Database,
    PasswordError,
    SourceTable,
    UnreadableError,
)
from gkg_mcp.importers.named.importer_interface import Importer, Job
from gkg_mcp.importers.named.stable_names import DraftedFile, with_earlier_names
from gkg_mcp.importers.sdlc.write_snapshot import tables_in
from gkg_mcp.importers.throttled_progress import throttled

# Given where the database is, the password that the user types, or None if nobody can be asked.
AskPassword = Callable[[str], str | None]

_DRIVERS = {"postgresql": "psycopg", "mysql": "pymysql", "duckdb": "duckdb"}


def database_importer(address: Address, selection: Selection, ask: AskPassword) -> Importer:
    if driver := _DRIVERS.get(address.product):
        require_extra(address.product, driver)
    write = partial(_write, address, selection, ask)
    return Importer("database", address.location, address.title, write, asdict(selection))


def _write(address: Address, selection: Selection, ask: AskPassword, job: Job) -> str:
    with _logged_in(address, ask, job) as database:
        found = database.tables(every_schema=bool(selection.schemas))
        chosen = list(_held(database, selection.chosen(found, job.notes), job.notes))
        if not chosen:
            raise address.error(" ".join(["No table was found that can be read.", *job.notes]))
        names = _table_names(chosen, database.default_schema)
        tables = [_copied(database, table, names, job) for table in chosen]
    job.notes[:] = map(printable, job.notes)
    draft = draft_graph(job.name, _with_whole_keys(tables), job.draft.engine, job.progress)
    job.notes.extend(map(printable, draft.notes))
    text = draft.text
    if job.earlier:
        columns = {table.name: table.columns for table in draft.tables}
        text, notes = with_earlier_names(DraftedFile.read(job.earlier), text, columns, {})
        job.notes.extend(notes)
    (file := job.draft.scratch / "graph.yaml").write_text(text, encoding="utf-8")
    mapped = tables_in(read_graph_file(file)) | (tables_in(job.edited) if job.edited else {})
    for number, table in enumerate(draft.tables, 1):
        job.progress(f"Storing table {number} of {len(tables)}: {printable(table.name)}")
        order = mapped.get(table.name)
        layout = (order.lookups, order.labels, order.scopes) if order else ((), (), ())
        relation = table.relation
        if order and ROW_NUMBER in order.mapped:  # the earlier file may number other tables
            relation = tables[number - 1].with_origins or relation
        job.draft.write(table.name, f"SELECT * FROM {relation}", *layout)
    return text


@contextmanager
def _logged_in(address: Address, ask: AskPassword, job: Job) -> Iterator[Database]:
    """A password that is typed stays in the address, for the next import by this process."""
    job.progress(f"Connecting to {printable(address.location)}")
    with ExitStack() as opened:
        try:
            try:
                database = opened.enter_context(_connected(address, job))
            except PasswordError:
                if "password" in address.secrets or (typed := ask(address.location)) is None:
                    raise
                address.secrets["password"] = typed
                database = opened.enter_context(_connected(address, job))
        except PasswordError as error:
            ways = f"Check the user and the password, which may be in the URL, {error.places}."
            raise address.error(f"The login was refused: {error.reason}. {ways}") from None
        yield database


def _connected(address: Address, job: Job) -> AbstractContextManager[Database]:
    # Each driver is an extra of its own.
    match address.product:
        case "postgresql":
            from gkg_mcp.importers.database import postgresql

            return postgresql.connected(address)
        case "mysql":
            from gkg_mcp.importers.database import mysql

            return mysql.connected(address)
        case "duckdb":
            from gkg_mcp.importers.database import duckdb

            return duckdb.connected(address)
        case "sqlite":
            from gkg_mcp.importers.database import sqlite

            return sqlite.connected(address, job.draft.scratch)


def _held(
    database: Database, tables: Sequence[SourceTable], notes: list[str]
) -> Iterator[SourceTable]:
    """Those that can be read. All are held before any is copied, which may take long."""
    for table in tables:
        try:
            if not table.columns:
                raise UnreadableError("this user may not read it")
            database.hold(table)
        except UnreadableError as error:
            notes.append(f"Skipped {table.schema}.{table.name}: {error}.")
            continue
        if table.unreadable:
            denied = listed(table.unreadable)
            notes.append(f"Skipped columns of {table.name} that may not be read: {denied}.")
        yield table


def _table_names(tables: Sequence[SourceTable], default_schema: str) -> dict[tuple[str, str], str]:
    """A table has its schema in its name only where another schema has one of the same name."""
    counts = Counter(table.name.lower() for table in tables)
    names: dict[tuple[str, str], str] = {}
    for table in sorted(tables, key=lambda one: one.schema != default_schema):
        is_plain = counts[table.name.lower()] == 1 or table.schema == default_schema
        name = table.name if is_plain else f"{table.schema}_{table.name}"
        names[table.schema, table.name] = unused(name, names.values())
    return names


def _copied(
    database: Database, table: SourceTable, names: Mapping[tuple[str, str], str], job: Job
) -> Table:
    name, progress = names[table.schema, table.name], throttled(job.progress)
    place = list(names).index((table.schema, table.name))
    folder = job.draft.scratch / str(place)
    folder.mkdir()

    def warn(message: str) -> None:
        job.draft.notices.append(Problem(Code.INVALID_SOURCE, printable(message)))

    if table.caveat:
        warn(f"{name} {table.caveat}")
    shown = printable(name)
    copying = Copying(folder, lambda rows: progress(f"Read {rows:,} rows of {shown}"), warn)
    select = database.copy(table, copying)
    number = f"toInt64(rowNumberInAllBlocks() + 1) AS {ROW_NUMBER}"
    return Table(
        name,
        f"({select})",
        job.draft.engine.describe(select),
        place={"source_options": {}},
        primary_key=table.primary_key,
        foreign_keys=tuple(
            ForeignKey(one.columns, names[one.target], one.target_columns)
            for one in table.references
            if one.target in names
        ),
        with_origins=f"(SELECT *, {number} FROM ({select}))",
        description=table.comment,
        property_info={
            column.name: {"description": column.comment, "enum": column.enum}
            for column in table.columns
        },
    )


def _with_whole_keys(tables: Sequence[Table]) -> list[Table]:
    """A key that has lost a column to `--exclude`, or to a privilege, is no key."""
    columns = {table.name: set(table.columns) for table in tables}
    return [
        replace(
            table,
            primary_key=table.primary_key * columns[table.name].issuperset(table.primary_key),
            foreign_keys=tuple(
                key
                for key in table.foreign_keys
                if columns[table.name].issuperset(key.columns)
                if columns[key.target].issuperset(key.target_columns)
            ),
        )
        for table in tables
    ]
