"""What every kind of database says of its tables, and how their rows are asked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import Protocol

from gkg_mcp.discovery.table_metadata import Key


class Form(Enum):
    """What a column's values are, and so how their text is read."""

    TEXT = auto()
    UNCHECKED_TEXT = auto()  # in an encoding that the database does not know
    OTHER = auto()  # of a type that we cannot hold, and so kept as text
    BOOLEAN = auto()
    FLAG = auto()  # an integer that stands for a boolean if it is only ever 0 or 1
    INTEGER = auto()  # that fits 64 bits, with a sign
    UNSIGNED = auto()  # that fits 64 bits, with none
    NUMERIC = auto()  # of any width and scale
    FLOAT = auto()
    SHORT_FLOAT = auto()  # 32 bits, written with all the digits of 64
    DATE = auto()
    TIMESTAMP = auto()  # in UTC
    UUID = auto()


@dataclass(frozen=True)
class Column:
    """`sql` gives its text in the database's dialect: for a list, a JSON array of texts."""

    name: str
    declared: str
    form: Form
    sql: str
    nullable: bool = True
    is_list: bool = False
    comment: str = ""
    enum: tuple[str, ...] = ()


@dataclass(frozen=True)
class Reference:
    """A foreign key. Its `target` is a schema and a table."""

    columns: Key
    target: tuple[str, str]
    target_columns: Key


@dataclass(frozen=True)
class SourceTable:
    """`unreadable` are columns that this user may not read. A `caveat` follows the table's name."""

    schema: str
    name: str
    columns: Sequence[Column]
    primary_key: Key = ()
    references: Sequence[Reference] = ()
    comment: str = ""
    is_view: bool = False
    unreadable: Sequence[str] = ()
    caveat: str = ""


@dataclass(frozen=True)
class Copying:
    """`counted` is told how many rows have been read so far."""

    folder: Path
    counted: Callable[[int], None]
    warn: Callable[[str], None]


class UnreadableError(Exception):
    """One table cannot be read, for this reason. The others still can."""


class PasswordError(Exception):
    """The server refused the login. `places` say where its client looks for a password."""

    def __init__(self, reason: str, places: str) -> None:
        self.reason, self.places = reason, places


class Database(Protocol):
    """One read-only transaction, in which every table is as it was at the same moment."""

    @property
    def default_schema(self) -> str:
        """Its tables keep their names when another schema has the same."""

    def tables(self, *, every_schema: bool) -> list[SourceTable]:
        """Without `every_schema`, only those of the schemas that the address stands for."""

    def hold(self, table: SourceTable) -> None:
        """Keep the table from being altered until the end. Raises `UnreadableError`."""

    def copy(self, table: SourceTable, copying: Copying) -> str:
        """A `SELECT` of the typed rows for the embedded engine, which reads `copying.folder`."""


def standard_quote(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def select_sql(table: SourceTable, quote: Callable[[str], str] = standard_quote) -> str:
    """The statement that reads a table's columns, in its own database's dialect."""
    name = f"{quote(table.schema)}.{quote(table.name)}"
    return f"SELECT {', '.join(column.sql for column in table.columns)} FROM {name}"
