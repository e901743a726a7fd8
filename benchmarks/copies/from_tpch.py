"""DuckDB's and LadybugDB's copies of TPC-H, in their own formats, from the generated Parquet."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from benchmarks.graphs import Subject, made_once, tpch_files

if TYPE_CHECKING:
    from duckdb import DuckDBPyRelation

# Four times our own limit: LadybugDB keeps its tables' pages in the same pool as its joins.
LADYBUG_BUFFER = 8 * 1024**3
# LadybugDB has no composite keys. An order has at most 7 lines.
_LINE = "l_orderkey * 8 + l_linenumber"
_CENTS = "(l_extendedprice * 100)::BIGINT AS cents"  # for query 9
# The graph that `import files` makes: each label's table and key, and each type's table and ends.
_NODES = {
    "Customer": ("customer", "c_custkey"),
    "Lineitem": ("lineitem", f"{_LINE} AS id, {_CENTS}"),
    "Nation": ("nation", "n_nationkey"),
    "Order": ("orders", "o_orderkey"),
    "Part": ("part", "p_partkey"),
    "Region": ("region", "r_regionkey"),
    "Supplier": ("supplier", "s_suppkey"),
}
_EDGES = {
    "HAS_CUSTOMER": [("orders", "Order", "o_orderkey", "Customer", "o_custkey")],
    "HAS_NATION": [
        ("customer", "Customer", "c_custkey", "Nation", "c_nationkey"),
        ("supplier", "Supplier", "s_suppkey", "Nation", "s_nationkey"),
    ],
    "HAS_ORDER": [("lineitem", "Lineitem", _LINE, "Order", "l_orderkey")],
    "HAS_PART": [("lineitem", "Lineitem", _LINE, "Part", "l_partkey")],
    "HAS_REGION": [("nation", "Nation", "n_nationkey", "Region", "n_regionkey")],
    "HAS_SUPPLIER": [("lineitem", "Lineitem", _LINE, "Supplier", "l_suppkey")],
    "PARTSUPP": [("partsupp", "Part", "ps_partkey", "Supplier", "ps_suppkey")],
}
_LADYBUG_TYPES = {"BIGINT": "INT64", "INTEGER": "INT32", "VARCHAR": "STRING"}


def duckdb_copy(subject: Subject) -> Path:
    folder = subject.home / "duckdb" / subject.graph
    return made_once(folder, partial(_load_duckdb, tpch_files(subject))) / "tables.duckdb"


def ladybug_copy(subject: Subject) -> Path:
    folder = subject.home / "ladybug" / subject.graph
    return made_once(folder, partial(_load_ladybug, tpch_files(subject))) / "graph"


def _load_duckdb(files: Path, folder: Path) -> None:
    import duckdb

    with duckdb.connect(folder / "tables.duckdb") as connection:
        for file in files.glob("*.parquet"):
            connection.read_parquet(str(file)).create(file.stem)


def _load_ladybug(files: Path, folder: Path) -> None:
    import duckdb
    import ladybug

    database = ladybug.Database(folder / "graph", buffer_pool_size=LADYBUG_BUFFER)
    with database, ladybug.Connection(database) as connection:

        def read(table: str) -> "DuckDBPyRelation":
            return duckdb.read_parquet(str(files / f"{table}.parquet"))

        def fill(name: str, rows: "DuckDBPyRelation", options: str = "") -> None:
            file = folder / "rows.parquet"
            rows.write_parquet(str(file))
            connection.execute(f"COPY `{name}` FROM '{file}' {options}")
            file.unlink()

        for label, (table, key) in _NODES.items():
            rows = read(table).project(", ".join([key, *_properties(read(table))]))
            columns = ", ".join([*_declared(rows), f"PRIMARY KEY ({rows.columns[0]})"])
            connection.execute(f"CREATE NODE TABLE `{label}` ({columns})")
            fill(label, rows)
        for name, entries in _EDGES.items():
            parts = {}
            for table, source, source_key, target, target_key in entries:
                properties = _properties(read(table)) if name == "PARTSUPP" else []
                columns = ", ".join([source_key, target_key, *properties])
                parts[source, target] = rows = read(table).project(columns)
            ends = [f"FROM `{source}` TO `{target}`" for source, target in parts]
            # A foreign key gives each row one edge, and LadybugDB's planner can use that.
            rest = _declared(rows)[2:] or ["MANY_ONE"]
            connection.execute(f"CREATE REL TABLE {name} ({', '.join([*ends, *rest])})")
            for (source, target), rows in parts.items():
                fill(name, rows, f"(from='{source}', to='{target}')")


def _properties(rows: "DuckDBPyRelation") -> list[str]:
    """The columns that are not keys, named as in our graph, with floats for decimals.

    LadybugDB has no average of decimals.
    """
    return [
        f"{column}{'::DOUBLE' * (kind.id == 'decimal')} AS {column.partition('_')[2]}"
        for column, kind in zip(rows.columns, rows.types, strict=True)
        if not column.endswith("key")
    ]


def _declared(rows: "DuckDBPyRelation") -> list[str]:
    return [
        f"`{column}` {_LADYBUG_TYPES.get(str(kind), kind)}"
        for column, kind in zip(rows.columns, rows.types, strict=True)
    ]
