"""What will be slow or wrong about a graph's tables on a server, and how to mend it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gkg_mcp.catalog.graph_file.auto_discovered_columns import with_discovered
from gkg_mcp.catalog.graph_file.entries import EdgeEntry, Entry, NodeEntry
from gkg_mcp.catalog.graph_file.problems import Findings, by_line, problem
from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.catalog.graph_file.sql_expressions import all_of
from gkg_mcp.catalog.relations import Catalog
from gkg_mcp.catalog.tables.ddl_parsing import columns_in, indexed_columns, projection_orders
from gkg_mcp.catalog.tables.introspection import Inspector, select
from gkg_mcp.catalog.tables.open_tables import Table, open_tables
from gkg_mcp.catalog.tables.row_versions import identity_of, kind_columns, unstable_terms
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import Engine, Statement, quote
from gkg_mcp.errors import EngineError, Problem

_MEASURED_ROWS = 1_000_000
_MEASURING_SECONDS = 10
_ADD_PROJECTION = (
    "Add one: ALTER TABLE {table} ADD PROJECTION {name} (SELECT * ORDER BY ({columns})), "
    "then MATERIALIZE PROJECTION {name}."
)
_ADD_INDEX = (
    "FINAL uses no projection, so add an index: ALTER TABLE {table} ADD INDEX {name} ({columns}) "
    "TYPE bloom_filter, then MATERIALIZE INDEX {name}."
)


def advise(
    graph_file: GraphFile, catalog: Catalog, engine: Engine, database: str | None = None
) -> list[Problem]:
    """Warnings for `catalog`, which was loaded from `graph_file` over tables on a server."""
    tables = open_tables(graph_file, Inspector(engine, database, False, {}), Findings())
    found: list[Problem] = []
    for entry in graph_file.entries:
        if not (table := tables.get(id(entry))):
            continue
        sharing = [one for one in graph_file.entries if tables.get(id(one)) is table]
        if entry is sharing[0]:
            found += _sorted_by_another_key(table, sharing)
        if isinstance(entry, EdgeEntry):
            found += _unsorted_directions(entry, table, sharing)
        elif isinstance(entry, NodeEntry):
            found += _repeated_keys(entry, catalog, engine)
    return by_line(found)


def _sorted_by_another_key(table: Table, sharing: Sequence[Entry]) -> Iterator[Problem]:
    storage = table.storage
    identity = identity_of(sharing, storage, table.columns)
    if storage.family != "Replacing" or not identity:
        return
    key = ", ".join(identity)
    if apart := unstable_terms(identity, storage, table.columns):
        message = (
            f"`{table.name}` replaces rows, but is sorted, partitioned or sharded by "
            f"`{', '.join(apart)}`, which is not in its key ({key}). Only the latest row of each "
            "key is read, and a filter on anything but the key reads the whole table. Use "
            f"ORDER BY ({key}), and partition and shard by the key alone. If rows that differ "
            "there are not versions of one row, add the column to the key."
        )
        yield problem(message, sharing[0].at("table"))
    elif isinstance(sharing[0], NodeEntry) and (
        unsorted := set(identity) - columns_in(", ".join(storage.sort_key), table.columns)
    ):
        message = (
            f"`{table.name}` replaces rows by a sort key without `{', '.join(sorted(unsorted))}`, "
            f"so nodes that differ only there replace one another. Use ORDER BY ({key})."
        )
        yield problem(message, sharing[0].at("table"))


def _unsorted_directions(
    edge: EdgeEntry, table: Table, sharing: Sequence[Entry]
) -> Iterator[Problem]:
    storage = table.storage
    if storage.family is None:
        return  # a view, or a table with no order to choose
    merged = table.current != table.stored and edge.use_final is not False
    orders = [storage.sort_key, *([] if merged else projection_orders(storage.definition))]
    # A query fixes these, so an order may start with them.
    fixed = columns_in(", ".join([*kind_columns(edge), edge.filter or ""]), table.columns)
    for side, parts in (("from_id", edge.from_id), ("to_id", edge.to_id)):
        columns = [name for part in parts for name in _behind(part, table, [edge, *sharing])]
        if not columns or any(_starts_with(order, columns, fixed, table) for order in orders):
            continue
        if merged and set(columns) & indexed_columns(storage.definition, table.columns):
            continue
        listed = ", ".join(name if name.isidentifier() else quote(name) for name in columns)
        fix = (_ADD_INDEX if merged else _ADD_PROJECTION).format(
            table="<its local table>" if storage.distributed else table.sql,
            name=quote("by_" + "_".join(columns)),
            columns=listed,
        )
        message = (
            f"`{table.name}` has no sort order that starts with `{listed}`, so following an edge "
            f"from that end reads the whole table. {fix}"
        )
        yield problem(message, edge.at(side))


def _behind(part: str, table: Table, entries: Sequence[Entry]) -> list[str]:
    """The columns that an edge's end reads. It may name a property of a node in its table."""
    if part not in table.columns:
        listed = (with_discovered(one, table.columns, Findings()) for one in entries)
        part = next((one.mapped(part) for one in listed if part in one.property_mappings), part)
    return [part] if part in table.columns else sorted(columns_in(part, table.columns))


def _starts_with(order: Sequence[str], wanted: list[str], fixed: set[str], table: Table) -> bool:
    for term in order:
        columns = columns_in(term, table.columns)
        if not columns <= fixed - set(wanted):
            return columns <= set(wanted)
    return False


def _repeated_keys(node: NodeEntry, catalog: Catalog, engine: Engine) -> Iterator[Problem]:
    relation = catalog.nodes[node.label]
    part = relation.parts[0]
    if relation.merged or part.rows.parameters:
        return  # rows with one key are one node, or there are no rows without a caller
    keyed = all_of(part.rows.condition, *(f"isNotNull({one})" for one in part.key))
    keys = select(f"tuple({', '.join(part.key)}) AS _gkg_key", replace(part.rows, condition=keyed))
    sql = f"SELECT count(), uniqExact(_gkg_key) FROM ({keys} LIMIT {_MEASURED_ROWS})"
    try:
        count, distinct = engine.select(Statement(sql), Deadline(_MEASURING_SECONDS))[0]
    except EngineError as error:
        cause = error.problems[0].code
        message = f"Whether the key of `{node.label}` is unique could not be measured ({cause})."
        yield problem(message, node.at("node_id"))
        return
    if count > distinct:
        message = (
            f"The key of `{node.label}` is not unique: {'the first ' * (count == _MEASURED_ROWS)}"
            f"{count:,} rows hold {distinct:,} keys, so answers may repeat a node or mix its rows. "
            "Add columns to `node_id`, add a `filter`, or use a ReplacingMergeTree."
        )
        yield problem(message, node.at("node_id"))
