"""What a graph is stored as: tables, and the entries of a `graph_schema` over them."""

from dataclasses import dataclass, field

from tests.oracle.graph import Column, key_parts

FLAG = Column("integer", "UInt8")
TEXT = Column("text", "String")
COUNTER = Column("integer", "UInt16")
# With an OR, a filter that is pasted into a larger condition without brackets shows.
FILTER = "{0} = 1 OR {0} = 2"


@dataclass
class Table:
    """A column that a row does not name holds its default.

    `key` tells the rows apart, if any columns do. `history` holds rows that are inserted first,
    each list as a part of its own.
    """

    columns: dict[str, Column]
    rows: list[dict]
    key: tuple[str, ...] = ()
    engine: str = "Memory"
    history: list[list[dict]] = field(default_factory=list)


@dataclass
class Stored:
    tables: dict[str, Table] = field(default_factory=dict)
    nodes: list[dict] = field(default_factory=list)
    edges: list[dict] = field(default_factory=list)

    def add(self, name, table):
        """Rows for a table that exists go below its own, and its columns widen to hold both."""
        if (held := self.tables.setdefault(name, table)) is not table:
            held.rows = held.rows + table.rows
            for column, one in table.columns.items():
                held.columns[column] = holding_both(held.columns.get(column, one), one)


def holding_both(one, other):
    clickhouse = one.clickhouse if one.clickhouse == other.clickhouse else "Int128"
    assert one.kind == other.kind == "integer" or clickhouse != "Int128"
    return Column(one.kind, clickhouse, one.nullable or other.nullable)


def key_columns(name, key):
    """`pk` for a key of one part, and `pk1`, `pk2` and so on for a composite one."""
    return {f"{name}{at}": part for at, part in enumerate(key.parts, 1)} or {name: key}


def key_cells(name, key, value):
    names = key_columns(name, key)
    return (
        dict.fromkeys(names) if value is None else dict(zip(names, key_parts(value), strict=True))
    )


def live_filter(elements, column):
    return {} if all(one.live for one in elements) else {"filter": FILTER.format(column)}
