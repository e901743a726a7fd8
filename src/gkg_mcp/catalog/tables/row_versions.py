"""Reading only the latest version of each row, from a table that keeps old ones."""

from collections.abc import Collection, Sequence

from gkg_mcp.catalog.graph_file.auto_discovered_columns import with_discovered
from gkg_mcp.catalog.graph_file.entries import EdgeEntry, Entry, NodeEntry
from gkg_mcp.catalog.graph_file.problems import Findings
from gkg_mcp.catalog.graph_file.sql_expressions import is_steady
from gkg_mcp.catalog.tables.ddl_parsing import columns_in, unquoted
from gkg_mcp.catalog.tables.table_engines import Storage
from gkg_mcp.engine.protocol import quote
from gkg_mcp.engine.remote.user_settings import WITHOUT_FINAL


def identity_of(entries: Sequence[Entry], storage: Storage, columns: Collection[str]) -> list[str]:
    """The columns or expressions that all versions of one row share. Empty if no entry says.

    It is one for the whole table, so that a foreign key is read from its node's latest row.
    """
    entries = [with_discovered(one, columns, Findings()) for one in entries]
    sorted_by = columns_in(", ".join(storage.sort_key), columns)
    nodes = [one for one in entries if isinstance(one, NodeEntry) and not one.sides]
    edges = [one for one in entries if isinstance(one, EdgeEntry)]
    # Where orders are sorted by their id and also name a customer, a row is an order.
    in_order = [one for one in nodes if set(map(one.mapped, one.node_id)) <= sorted_by]
    owners: Sequence[Entry] = in_order or nodes or (edges if all(e.edge_id for e in edges) else [])
    parts = [one.mapped(part) for one in owners for part in (*one.key_parts, *kind_columns(one))]
    filters = {one.filter or "" for one in owners}
    if len(filters) > 1:  # they tell kinds of row apart, and two kinds may have a key in common
        parts += sorted(columns_in(", ".join(filters), sorted_by))
    return list(dict.fromkeys(parts))


def unstable_terms(
    identity: Sequence[str], storage: Storage, columns: Collection[str]
) -> list[str]:
    """The sort, partition and shard terms that may differ between versions of a row."""
    fixed = {unquoted(part) for part in identity}
    return [
        term
        for term in dict.fromkeys([*storage.sort_key, *storage.placement])
        if unquoted(term) not in fixed
        and not (is_steady(term) and columns_in(term, columns) <= fixed)
    ]


def latest(table: str, identity: Sequence[str], storage: Storage, columns: Collection[str]) -> str:
    """A subquery with the latest version for each value of the SQL in `identity`.

    ClickHouse moves a condition inside `LIMIT BY` only if it is on the identity alone. So a key
    still finds its rows by the index, and no other filter can bring an old version back.
    """
    listed = ", ".join(map(quote, columns))
    newest = storage.version or ("0" if storage.distributed else "(_block_number, _part_offset)")
    alive = f" WHERE {storage.alive}" if storage.alive else ""
    versions = f"SELECT {listed}, {newest} AS _gkg_version, 1 AS _gkg_alive FROM {table} FINAL"
    versions += alive
    if storage.is_deleted:
        # FINAL drops a tombstone, which must still hide the versions that stand elsewhere.
        tombstones = f"SELECT {listed}, {newest}, 0 FROM {table} WHERE NOT {storage.alive}"
        versions += f" UNION ALL ({tombstones} {WITHOUT_FINAL})"
    # A move may write a tombstone and the new row with one version.
    order = ", ".join(["_gkg_version DESC", "_gkg_alive DESC", *storage.sort_key])
    chosen = f"SELECT * FROM ({versions}) ORDER BY {order} LIMIT 1 BY {', '.join(identity)}"
    return f"(SELECT {listed} FROM ({chosen}) WHERE _gkg_alive)"


def kind_columns(entry: Entry) -> list[str]:
    names = "label_column", "type_column", "from_label_column", "to_label_column"
    return [column for name in names if (column := getattr(entry, name, None))]
