"""Reading the properties of just the nodes that a page shows."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import compress

from gkg_mcp.catalog.ontology import Entity
from gkg_mcp.compiler.relational_algebra import Relation, typed_select, union
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.compiler.typed_expressions import blank, number
from gkg_mcp.compiler.union_columns import UnionColumns
from gkg_mcp.pipeline.extraction import Table
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.rows import Properties, Row
from gkg_mcp.response.model import Key, NodeRef, Value


def hydrate(
    rows: Iterable[Row], reader: Reader, known: Properties, *, together: bool
) -> Properties:
    """`known` holds the nodes whose properties came with their keys.

    All entities are read `together` in one statement, or else in one each, side by side.
    """
    keys: dict[str, set[Key]] = defaultdict(set)
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for row in rows:
        for ref, columns in row.nodes:
            if columns and ref not in known:
                keys[ref.type].add(ref.id)
                names[ref.type] |= dict.fromkeys(columns)
    scans = [
        reader.scans.nodes(Nodes(entity, keys=keys[entity]), wanted)
        for entity, wanted in names.items()
    ]
    if together and len(scans) > 1:
        tables = _read_together(scans, reader)
    else:
        tables = reader.run_all(map(typed_select, scans))
    properties = dict(known)
    for entity, table in zip(names, tables, strict=True):
        properties |= by_node(table, reader.scans.entity(entity), names[entity])
    return properties


def _read_together(scans: Sequence[Relation], reader: Reader) -> list[Table]:
    """The rows of each scan, from one statement."""
    types = [{id_: column.type for id_, column in scan.columns.items()} for scan in scans]
    layout = UnionColumns.holding(list(one.values()) for one in types)
    arms = [
        scan.showing(dict(enumerate([*layout.filled([*scan.columns.values()], blank), number(at)])))
        for at, scan in enumerate(scans)
    ]
    table = reader.run(typed_select(union(arms)))
    owners = table.cells(len(layout.places))
    found = []
    for at, own in enumerate(types):
        columns = map(table.cells, layout.positions(list(own.values())))
        rows = compress(zip(*columns, strict=True), (owner == at for owner in owners))
        found.append(Table(own, list(rows)))
    return found


def by_node(
    table: Table, entity: Entity, names: Collection[str]
) -> dict[NodeRef, Mapping[str, Value]]:
    """The rows of a scan of nodes, in their order."""
    rows = zip(table.keys(range(len(entity.key))), *map(table.values, names), strict=True)
    return {
        NodeRef(entity.name, key): dict(zip(names, values, strict=True)) for key, *values in rows
    }
