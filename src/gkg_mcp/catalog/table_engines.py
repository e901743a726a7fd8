"""How a server stores a table, as far as its user may see."""

import re
from dataclasses import dataclass, replace

from gkg_mcp.catalog import definitions
from gkg_mcp.catalog.inspector import reason_for
from gkg_mcp.engine.protocol import Engine, Statement, quote
from gkg_mcp.errors import EngineError

_DEFINITION = (
    "SELECT engine, engine_full, sorting_key, partition_key, create_table_query "
    "FROM system.tables WHERE database = {database} AND name = {{name:String}}"
)
_MERGE_TREE = re.compile(r"(?:Replicated|Shared)?(\w*)MergeTree")
_MERGING = {
    "Replacing",
    "Collapsing",
    "VersionedCollapsing",
    "Summing",
    "Aggregating",
    "Coalescing",
}
_OVER_OTHER_TABLES = {"", "Distributed", "MaterializedView", "Merge", "Buffer", "Alias"}
_MOST_LAYERS = 4


@dataclass(frozen=True)
class Storage:
    """A table's engine, or that of the table behind it. Columns and keys are SQL.

    `family` is what stands before `MergeTree` in the engine's name, and None for other engines.
    `hidden`: the engine could not be seen, so only the server can say whether FINAL fits.
    `placement` decides a row's partition and shard. Rows of different ones are never merged.
    """

    family: str | None = None
    hidden: bool = False
    distributed: bool = False
    sort_key: tuple[str, ...] = ()
    placement: tuple[str, ...] = ()
    version: str | None = None
    is_deleted: str | None = None
    sign: str | None = None
    definition: str = ""

    @property
    def merges(self) -> bool:
        return self.family in _MERGING

    @property
    def replaces(self) -> bool:
        return self.family in ("Replacing", "VersionedCollapsing")

    @property
    def alive(self) -> str | None:
        """The condition that a tombstone fails."""
        if self.sign:
            return f"({self.sign} = 1)"
        return f"({self.is_deleted} = 0)" if self.is_deleted else None


def storage_of(engine: Engine, database: str | None, name: str, layer: int = 0) -> Storage:
    kind, full, sort_key, partition_key, create = _definition(engine, database, name)
    arguments = definitions.engine_arguments(full)
    if merge_tree := _MERGE_TREE.fullmatch(kind):
        keys = definitions.key_terms(sort_key), definitions.key_terms(partition_key)
        found = Storage(merge_tree[1], sort_key=keys[0], placement=keys[1], definition=create)
        return _with_markers(found, arguments)
    if kind == "Distributed" and len(arguments) >= 3 and layer < _MOST_LAYERS:
        database, name = map(definitions.unquoted, arguments[1:3])
        local = storage_of(engine, database, name, layer + 1)
        # With no sharding key, whoever inserts chooses the shard.
        shard = arguments[3] if arguments[3:] else "rand()"
        return replace(local, distributed=True, placement=(*local.placement, shard))
    if kind == "MaterializedView" and (target := definitions.view_target(create)):
        return storage_of(engine, *target, layer + 1) if layer < _MOST_LAYERS else Storage()
    hidden = kind in _OVER_OTHER_TABLES
    # GLOBAL is right over any table, so one that may be distributed is taken to be.
    return Storage(hidden=hidden, distributed=hidden, definition=create)


def takes_final(engine: Engine, table: str) -> bool:
    """Only by running does a `Distributed` table find out, since its shards decide."""
    try:
        engine.select(Statement(f"SELECT 1 FROM {table} FINAL LIMIT 1"))
    except EngineError as error:
        if getattr(error, "name", "") != "ILLEGAL_FINAL":
            raise
        return False
    return True


def _definition(engine: Engine, database: str | None, name: str) -> list[str]:
    sql = _DEFINITION.format(database="{database:String}" if database else "currentDatabase()")
    try:
        rows = engine.select(Statement(sql, {"database": database, "name": name}))
    except EngineError as error:
        reason_for(error)  # raises unless the statement was refused
        rows = []
    return list(rows[0]) if rows else [""] * 5


def _with_markers(storage: Storage, arguments: list[str]) -> Storage:
    # A replicated engine's first arguments are text: its path and the replica's name.
    columns = [quote(definitions.unquoted(one)) for one in arguments if not one.startswith("'")]
    first, second, *_ = *columns, None, None
    match storage.family:
        case "Replacing":
            return replace(storage, version=first, is_deleted=second)
        case "Collapsing" | "VersionedCollapsing":
            return replace(storage, sign=first, version=second)
    return storage
