"""Reading the properties of just the nodes that a page shows."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from gkg_mcp.compiler.listing import listing
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.pipeline.reader import Reader
from gkg_mcp.pipeline.rows import Row
from gkg_mcp.response.model import Key, NodeRef, Value

Properties: TypeAlias = Mapping[NodeRef, Mapping[str, Value]]


def hydrate(rows: Iterable[Row], reader: Reader) -> Properties:
    keys: dict[str, set[Key]] = defaultdict(set)
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for row in rows:
        for (entity, key), columns in row.nodes:
            if columns:
                keys[entity].add(key)
                names[entity] |= dict.fromkeys(columns)
    properties: dict[NodeRef, Mapping[str, Value]] = {}
    for entity, wanted in names.items():
        table = reader.run(listing(reader.scans.nodes(Nodes(entity, keys=keys[entity]), wanted)))
        found = table.keys(range(len(reader.scans.entity(entity).key)))
        for key, *values in zip(found, *map(table.values, wanted), strict=True):
            properties[NodeRef(entity, key)] = dict(zip(wanted, values, strict=True))
    return properties
