"""Reading the properties of just the nodes that a page shows."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from gkg_mcp.catalog.ontology import Entity
from gkg_mcp.compiler.relational_algebra import typed_select
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.pipeline.extraction import Table
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.rows import Properties, Row
from gkg_mcp.response.model import Key, NodeRef, Value


def hydrate(rows: Iterable[Row], reader: Reader, known: Properties) -> Properties:
    """`known` holds the nodes whose properties came with their keys."""
    keys: dict[str, set[Key]] = defaultdict(set)
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for row in rows:
        for ref, columns in row.nodes:
            if columns and ref not in known:
                keys[ref.type].add(ref.id)
                names[ref.type] |= dict.fromkeys(columns)
    tables = reader.run_all(
        typed_select(reader.scans.nodes(Nodes(entity, keys=keys[entity]), wanted))
        for entity, wanted in names.items()
    )
    properties = dict(known)
    for entity, table in zip(names, tables, strict=True):
        properties |= by_node(table, reader.scans.entity(entity), names[entity])
    return properties


def by_node(
    table: Table, entity: Entity, names: Collection[str]
) -> dict[NodeRef, Mapping[str, Value]]:
    """The rows of a scan of nodes, in their order."""
    rows = zip(table.keys(range(len(entity.key))), *map(table.values, names), strict=True)
    return {
        NodeRef(entity.name, key): dict(zip(names, values, strict=True)) for key, *values in rows
    }
