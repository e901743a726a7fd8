"""What discovery is told about a table, before it looks at any row."""

from collections.abc import Mapping
from dataclasses import dataclass, field

Key = tuple[str, ...]


@dataclass(frozen=True)
class ForeignKey:
    """With no `target_columns`, it holds the primary key of the table named `target`."""

    columns: Key
    target: str
    target_columns: Key = ()


@dataclass(frozen=True, eq=False)
class Table:
    """`relation` is SQL that may follow FROM, and `columns` are ClickHouse types by name.

    `place` holds the graph file's keys that say where the rows are, such as `source`.
    """

    name: str
    relation: str
    columns: Mapping[str, str]
    place: Mapping[str, object] = field(default_factory=dict)
    primary_key: Key = ()
    foreign_keys: tuple[ForeignKey, ...] = ()
