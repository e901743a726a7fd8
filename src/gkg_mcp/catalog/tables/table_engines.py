"""Finding a server table's engine, sort key and sharding."""

import re
from dataclasses import dataclass, replace

from gkg_mcp.catalog.tables import ddl_parsing
from gkg_mcp.catalog.tables.introspection import reason_for
from gkg_mcp.engine.protocol import Engine, Rows, Statement, quote
from gkg_mcp.errors import EngineError

_DEFINITION = (
    "SELECT engine, engine_full, sorting_key, partition_key, create_table_query "
    "FROM system.tables WHERE database = {database} AND name = {{name:String}}"
)
_SHARD_DATABASES = (
    "SELECT DISTINCT default_database FROM system.clusters WHERE cluster = {name:String}"
)
_NAMESAKES = "SELECT database FROM system.tables WHERE name = {name:String} ORDER BY database"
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
    `guessed`: the shards' table could not be seen, and this is the engine of one with its name.
    `subquery`: ClickHouse may read the table as a subquery, as it does a view.
    `placement` decides a row's partition and shard. Rows of different ones are never merged.
    `sharding` is the part of it that decides the shard.
    """

    family: str | None = None
    hidden: bool = False
    guessed: bool = False
    distributed: bool = False
    subquery: bool = False
    sort_key: tuple[str, ...] = ()
    placement: tuple[str, ...] = ()
    sharding: tuple[str, ...] = ()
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
    arguments = ddl_parsing.engine_arguments(full)
    if merge_tree := _MERGE_TREE.fullmatch(kind):
        keys = ddl_parsing.key_terms(sort_key), ddl_parsing.key_terms(partition_key)
        found = Storage(merge_tree[1], sort_key=keys[0], placement=keys[1], definition=create)
        return _with_markers(found, arguments)
    if kind == "Distributed" and len(arguments) >= 3 and layer < _MOST_LAYERS:
        table = (f"{quote(database)}." if database else "") + quote(name)
        local = _on_shards(engine, table, arguments, layer + 1)
        # With no sharding key, whoever inserts chooses the shard.
        shard = arguments[3] if arguments[3:] else "rand()"
        placement, sharding = (*local.placement, shard), (*local.sharding, shard)
        return replace(
            local, distributed=True, subquery=False, placement=placement, sharding=sharding
        )
    if kind == "MaterializedView" and (target := ddl_parsing.view_target(create)):
        return storage_of(engine, *target, layer + 1) if layer < _MOST_LAYERS else Storage()
    hidden = kind in _OVER_OTHER_TABLES
    # GLOBAL is right over any table, so one that may be distributed is taken to be.
    distributed = hidden or ddl_parsing.may_read_shards(create)
    if kind == "View" and not distributed:
        distributed = layer >= _MOST_LAYERS or any(
            storage_of(engine, *source, layer + 1).distributed
            for source in ddl_parsing.view_sources(create)
        )
    return Storage(hidden=hidden, distributed=distributed, subquery=True, definition=create)


def _on_shards(engine: Engine, table: str, arguments: list[str], layer: int) -> Storage:
    """The table behind a `Distributed` one.

    If its database is left empty, each shard has its own, and ours has no bearing on it.
    """
    cluster, database, name = map(ddl_parsing.unquoted, arguments[:3])
    if database:
        return storage_of(engine, database, name, layer)
    seen = _texts(engine, Statement(_NAMESAKES, {"name": name}))
    used = _texts(engine, Statement(_SHARD_DATABASES, {"name": cluster}))
    if not (used and all(used)):
        # The cluster is hidden or does not say, but a row knows where it is stored.
        used = _texts(engine, Statement(f"SELECT _database FROM {table} LIMIT 1"))
    certain = [one for one in seen if one in used]
    found = [storage_of(engine, one, name, layer) for one in certain or seen]
    if len({replace(one, definition="") for one in found}) != 1:
        return Storage(hidden=True)
    if certain:
        return found[0]
    # A namesake that keeps no old versions does not show that the shards keep none.
    return replace(found[0], guessed=bool(used)) if found[0].merges else Storage(hidden=True)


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
    rows = _unless_refused(engine, Statement(sql, {"database": database, "name": name}))
    return list(rows[0]) if rows else [""] * 5


def _texts(engine: Engine, statement: Statement) -> list[str]:
    return [text for (text,) in _unless_refused(engine, statement)]


def _unless_refused(engine: Engine, statement: Statement) -> Rows:
    try:
        return engine.select(statement)
    except EngineError as error:
        reason_for(error)  # raises unless the statement was refused
        return []


def _with_markers(storage: Storage, arguments: list[str]) -> Storage:
    # A replicated engine's first arguments are text: its path and the replica's name.
    columns = [quote(ddl_parsing.unquoted(one)) for one in arguments if not one.startswith("'")]
    first, second, *_ = *columns, None, None
    match storage.family:
        case "Replacing":
            return replace(storage, version=first, is_deleted=second)
        case "Collapsing" | "VersionedCollapsing":
            return replace(storage, sign=first, version=second)
    return storage
