"""A table that was found in a file: how to read it, and what its format declares."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gkg_mcp.discovery.table_metadata import EdgeList, ForeignKey, Key, NodeList


@dataclass(frozen=True)
class FoundTable:
    """`source` is a file, or a glob of `shards`. `fixed`: the file knows it by this `name`.

    `options` are the `source_options` that its layout needs, and `unmapped` the columns that
    should not become properties. A nested list has its key as `list_name`. One of plain values
    is a table `only_as_edges`, if they turn out to be keys. `flattened` columns come from the
    objects that the option `flatten` names.
    """

    name: str
    source: str
    fixed: bool = False
    shards: tuple["FoundTable", ...] = ()
    primary_key: Key = ()
    foreign_keys: tuple[ForeignKey, ...] = ()
    options: Mapping[str, object] = field(default_factory=dict)
    role: NodeList | EdgeList | None = None
    unmapped: tuple[str, ...] = ()
    lists: tuple["NestedList", ...] = ()
    list_name: str = ""
    only_as_edges: bool = False
    flattened: tuple[str, ...] = ()


@dataclass(frozen=True)
class NestedList:
    """A list in each record of a JSON table, at `keys`. With `of_values`, it holds no objects."""

    keys: tuple[str, ...]
    of_values: bool = False
    columns: tuple[str, ...] = ()
    flatten: tuple[str, ...] = ()
    flattened: tuple[str, ...] = ()
    lists: tuple["NestedList", ...] = ()
