"""The SQL that writes a snapshot's table, and that shows it to an engine."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from gkg_mcp.engine.protocol import literal, quote
from gkg_mcp.engine.snapshots.manifest import StoredTable

# A graph query reads a few scattered rows, so granules and blocks are smaller than by default.
# With granules of 64 rows a lookup is no faster, and a filtered scan takes twice as long.
# Stored tables are mounted with these settings, so a change must still read them. A part records
# the size of each of its granules.
GRANULE = 1024
_GRANULES = (
    f"allow_nullable_key = 1, index_granularity = {GRANULE}, "
    "min_compress_block_size = 8192, max_compress_block_size = 65536"
)
_LAYOUT = (
    f"table_disk = 1, {_GRANULES}, "
    # Nothing is merged, since the parts that a merge replaces would stay behind in the snapshot.
    "max_bytes_to_merge_at_max_space_in_pool = 0, "
    # Files are named by hash, since two columns may differ only in letter case.
    "max_file_name_length = 0"
)
# With one file for all columns, a scan seeks once for each granule and takes twice as long.
# With files for each column, a write has them all open at once.
_FILE_FOR_EACH_COLUMN = "min_bytes_for_wide_part = 0, min_rows_for_wide_part = 4096"
_ONE_FILE = f"min_bytes_for_wide_part = {2**62}"
_MANY_COLUMNS = 64
# Without merges each block of an insert stays one part, and a lookup visits every part.
# Sorting and writing a block takes over three times its size in memory.
_FEW_PARTS = (
    "max_insert_threads = 1, min_insert_block_size_rows = 0, "
    f"min_insert_block_size_bytes = {160 * 1024**2}"
)
# How many granules share a Bloom filter, now and in the earliest snapshots: 8,192 rows in both.
_GRANULES_IN_A_FILTER, _GRANULES_IF_INDEXED = 8, 128
# T64 drops the bits in which a block's values all agree. On TPC-H that halves both the size of a
# column of numbers and the time to scan it. Each block names its codec, so any mount can read it.
_FITS_T64 = re.compile(r"(Nullable\()?(U?Int(8|16|32|64)\b|Date|Decimal\((1[0-8]|\d),)")
_UNSORTABLE = ("JSON", "Dynamic", "Variant", "Object", "Nothing", "AggregateFunction")


def sort_orders(
    lookups: Iterable[Sequence[str]], columns: Mapping[str, str]
) -> tuple[tuple[str, ...], ...]:
    """The sort orders that serve `lookups`, leaving out any that an earlier one serves.

    >>> sort_orders([("src", "dst"), ("dst",), ("src",)], {"src": "Int64", "dst": "Int64"})
    (('src', 'dst'), ('dst',))
    """
    sortable = {
        name for name, type_ in columns.items() if not any(kind in type_ for kind in _UNSORTABLE)
    }
    orders: list[tuple[str, ...]] = []
    for lookup in lookups:
        order = tuple(dict.fromkeys(name for name in lookup if name in sortable))
        if order and not any(earlier[: len(order)] == order for earlier in orders):
            orders.append(order)
    return tuple(orders[:1] if _has_shadowed_column(columns) else orders)


def bloom_filters(
    labels: Iterable[str], columns: Mapping[str, str], orders: Iterable[Sequence[str]]
) -> dict[str, int]:
    """For the text columns among `labels` by which no sort order begins."""
    sorted_by = {order[0] for order in orders}
    texts = (name for name in labels if columns.get(name) in ("String", "Nullable(String)"))
    names = [] if _has_shadowed_column(columns) else sorted(set(texts) - sorted_by)
    return dict.fromkeys(names, _GRANULES_IN_A_FILTER)


def _has_shadowed_column(columns: Mapping[str, str]) -> bool:
    """A projection reads the column `file.size` as the length of the column `file`."""
    return any(
        name[:position] in columns
        for name in columns
        for position, character in enumerate(name)
        if character == "."
    )


def create_sql(database: str, table: StoredTable, snapshot: Path, *, readonly: bool) -> str:
    # A disk would write its own list of files a second late, and a reader that came sooner would
    # trust the old list and find the table empty.
    disk = (
        "type = object_storage, object_storage_type = local, metadata_type = plain_rewritable, "
        "metadata_snapshot_enabled = false, "
        f"path = {_folder_literal(snapshot / table.folder)}, readonly = {str(readonly).lower()}"
    )
    files = _ONE_FILE if len(table.columns) > _MANY_COLUMNS else _FILE_FOR_EACH_COLUMN
    codecs = {} if readonly else {name: _codec(type_) for name, type_ in table.columns.items()}
    return (
        f"CREATE TABLE {database}.{quote(table.name)} {_structure(table, codecs)} "
        f"SETTINGS disk = disk({disk}), {_LAYOUT}, {files}"
    )


def create_on_server_sql(name: str, table: StoredTable) -> str:
    """The same columns and sort orders on a server's own storage. `name` is SQL."""
    return f"CREATE TABLE {name} {_structure(table, {})} SETTINGS {_GRANULES}"


def _codec(type_: str) -> str:
    if not (found := _FITS_T64.match(type_)):
        return ""
    # T64 would leave the flags of nulls as they are.
    return " CODEC(T64, LZ4)" if found[1] else " CODEC(T64)"


def _structure(table: StoredTable, codecs: Mapping[str, str]) -> str:
    columns = [f"{quote(name)} {of}{codecs.get(name, '')}" for name, of in table.columns.items()]
    first, *others = [", ".join(map(quote, order)) for order in table.orders] or [""]
    projections = [
        f"PROJECTION order_{number} (SELECT * ORDER BY {order})"
        for number, order in enumerate(others, 1)
    ]
    filters = table.bloom_filters or dict.fromkeys(table.indexed, _GRANULES_IF_INDEXED)
    indexes = [
        f"INDEX label_{number} {quote(name)} TYPE bloom_filter(0.01) GRANULARITY {granules}"
        for number, (name, granules) in enumerate(filters.items(), 1)
    ]
    return f"({', '.join(columns + indexes + projections)}) ENGINE = MergeTree ORDER BY ({first})"


def sorted_copies(database: str, table: StoredTable) -> dict[str, str]:
    """For each column that begins a sort order, SQL for the table's rows in that order."""
    name = literal(database), literal(table.name)
    copies = {
        order[0]: f"mergeTreeProjection({', '.join(name)}, 'order_{number}')"
        for number, order in enumerate(table.orders[1:], 1)
    }
    itself = f"{quote(database)}.{quote(table.name)}"
    return copies | {order[0]: itself for order in table.orders[:1]}


def insert_sql(database: str, table: StoredTable, select: str) -> str:
    return f"INSERT INTO {database}.{quote(table.name)} SETTINGS {_FEW_PARTS}\n{select}"


def _folder_literal(folder: Path) -> str:
    # A path is bytes, and need not be text.
    return "'" + "".join(f"\\x{byte:02x}" for byte in os.fsencode(folder)) + "/'"
