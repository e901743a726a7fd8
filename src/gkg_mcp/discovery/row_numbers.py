"""A row's number as the key of a table whose own columns would merge or drop some rows."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gkg_mcp.discovery.column_stats import SAMPLE_ROWS, Profile
from gkg_mcp.discovery.name_parsing import unused
from gkg_mcp.discovery.nodes_and_edges import Drafted
from gkg_mcp.discovery.primary_keys import FoundKey
from gkg_mcp.discovery.table_metadata import FILE_NAME, ROW_NUMBER, Table
from gkg_mcp.discovery.table_roles import Structure
from gkg_mcp.engine.protocol import Engine, Statement, quote


def without_lossy_keys(structure: Structure, engine: Engine) -> Structure:
    """A key that repeats or is missing stays only if it is declared, or a reference holds it."""
    referred = {one.target for one in structure.references}
    keys = dict(structure.keys)
    for profile, key in structure.keys.items():
        is_needed = profile in referred or key.columns == profile.table.primary_key
        is_edge_without_id = structure.is_junction(profile) and not key.is_own
        if is_needed or is_edge_without_id or not profile.table.with_origins:
            continue
        if _tells_rows_apart(profile, key, engine):
            keys[profile] = replace(key, flawed=False)
        elif len(key.columns) > 1:
            del keys[profile]
        else:
            why = f"the row's number, as {key.columns[0]} repeats or is missing in some rows"
            keys[profile] = FoundKey((ROW_NUMBER,), why, key.borrowed)
    return replace(structure, keys=keys)


def is_numbered(entry: Drafted) -> bool:
    return ROW_NUMBER in (entry.keys.get("node_id"), entry.keys.get("edge_id"))


def with_origins(entry: Drafted, table: Table) -> Drafted:
    """The entry that names the `source` of a table `as_stored` asks for its added columns."""
    keys: dict[str, Any] = dict(entry.keys)
    if "source" not in keys:
        return entry
    keys["source_options"] = table.place["source_options"]
    mappings: Mapping[str, str] = keys["property_mappings"]
    keys["property_mappings"] = {
        **mappings,
        **{unused(name, {*mappings, *table.columns}): sql for name, sql in table.of_file.items()},
    }
    return replace(entry, keys=keys)


def as_stored(table: Table, *, numbered: bool) -> Table:
    """With the columns that the graph file has the reader add."""
    if not table.with_origins:
        return table
    added = {ROW_NUMBER: "Int64"} if numbered else {}
    added |= {FILE_NAME: "String"} if table.of_file else {}
    columns = "*" if numbered else f"* EXCEPT ({ROW_NUMBER})"
    relation = f"(SELECT {columns} FROM {table.with_origins})"
    place: dict[str, Any] = dict(table.place)
    if numbered:
        place["source_options"] = {**place["source_options"], "row_number_column": ROW_NUMBER}
    return replace(table, relation=relation, columns={**table.columns, **added}, place=place)


def _tells_rows_apart(profile: Profile, key: FoundKey, engine: Engine) -> bool:
    """The search for keys read only the first rows, so a longer table is read again in full."""
    if not key.flawed and (profile.rows < SAMPLE_ROWS or len(key.columns) == 1):
        return True
    # A null part makes the hash null, which is not counted. A collision only costs the key.
    hashed = f"sipHash64({', '.join(map(quote, key.columns))})"
    counting = f"SELECT count(), uniqExact({hashed}) FROM {profile.table.relation}"
    [[rows, distinct]] = engine.select(Statement(counting))
    return bool(rows == distinct)
