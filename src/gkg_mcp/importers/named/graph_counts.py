"""What queries will find in an imported graph, and which rows of its tables they will not.

Hidden rows are counted too, so this is for the graph's owner alone.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from gkg_mcp.catalog.graph_file.sql_expressions import all_of
from gkg_mcp.catalog.mapping.statistics import count_keys, count_nodes
from gkg_mcp.catalog.relations import Catalog, EdgeRelation, NodeRelation, TableRows
from gkg_mcp.catalog.tables.introspection import Inspector, select
from gkg_mcp.engine.protocol import quote


@dataclass(frozen=True)
class GraphCounts:
    """`nodes` are by label, and `relationships` by type.

    `left_out` counts the rows that became neither, by their table and the reason.
    `dangling` counts, by type, the references in a node's row that found no target.
    """

    nodes: Counter[str] = field(default_factory=Counter)
    relationships: Counter[str] = field(default_factory=Counter)
    left_out: Counter[tuple[str, str]] = field(default_factory=Counter)
    dangling: Counter[str] = field(default_factory=Counter)


def count_graph(catalog: Catalog, inspector: Inspector, rows: Mapping[str, int]) -> GraphCounts:
    """`rows` has the size of each table. What loading the catalog measured is not asked again."""
    counts = GraphCounts()
    names = {f"{quote(inspector.database or '')}.{quote(name)}": name for name in rows}
    edges = [(signature, one) for signature, some in catalog.edges.items() for one in some]
    # A denormalized node is only mentioned in its edges' rows, which are counted as edges.
    mentions = {
        (edge.rows.table, end.key)
        for _, edge in edges
        for end in (edge.source, edge.target)
        if end.embedded
    }
    node_tables = set()
    for label, relation in catalog.nodes.items():
        counts.nodes[label] = count_nodes(inspector, relation)
        for part in relation.parts:
            if (part.rows.table, part.key) not in mentions:
                node_tables.add(part.rows.table)
                name = names.get(part.rows.table, part.rows.table)
                keyed, distinct = count_keys(inspector, part.rows, part.key)
                counts.left_out[name, "with no key"] += _size(inspector, part.rows) - keyed
                counts.left_out[name, f"merged into another {label} with the same key"] += (
                    keyed - distinct
                )
    for (kind, source, target), edge in edges:
        ends = catalog.nodes[source], catalog.nodes[target]
        size, keyed, found, distinct = _count_edges(inspector, edge, ends)
        allowed = _count_allowed(inspector, edge, ends) if edge.constraint else distinct
        counts.relationships[kind] += allowed
        if edge.rows.table in node_tables:
            counts.dangling[kind] += keyed - found
            continue
        name = names.get(edge.rows.table, edge.rows.table)
        counts.left_out[name, f"with a null at an end of {kind}"] += size - keyed
        counts.left_out[name, f"with an end of {kind} that is no node"] += keyed - found
        counts.left_out[name, f"merged into another {kind} with the same id"] += found - distinct
        counts.left_out[name, f"against the constraints of {kind}"] += distinct - allowed
    for table, unmapped in _unmapped(catalog, inspector, {one: rows[names[one]] for one in names}):
        counts.left_out[names[table], "matched by no entry of the graph file"] += unmapped
    return replace(counts, left_out=+counts.left_out, dangling=+counts.dangling)


def _size(inspector: Inspector, rows: TableRows) -> int:
    if rows.condition or rows.size is None:
        return int(inspector.measure("count()", rows)[0])
    return rows.size


def _count_edges(
    inspector: Inspector, edge: EdgeRelation, nodes: tuple[NodeRelation, NodeRelation]
) -> list[int]:
    """Its rows, those with both keys, those with both nodes, and the relationships they make."""
    keyed = " AND ".join(f"isNotNull({one})" for one in (*edge.source.key, *edge.target.key))
    tests = [keyed]
    for end, node in zip((edge.source, edge.target), nodes, strict=True):
        if not end.always_exists:
            keys = " UNION ALL ".join(select(", ".join(one.key), one.rows) for one in node.parts)
            tests.append(f"({', '.join(end.key)}) IN ({keys})")
    found = " AND ".join(tests)
    distinct = f"uniqExactIf({_identity(edge)}, {found})" if _has_copies(edge) else "NULL"
    asked = f"count(), countIf({keyed}), countIf({found}), {distinct}"
    size, with_keys, with_nodes, different = inspector.measure(asked, edge.rows)
    return [size, with_keys, with_nodes, with_nodes if different is None else different]


def _has_copies(edge: EdgeRelation) -> bool:
    """Whether several rows may be one relationship."""
    return edge.has_id and not edge.simple


def _identity(edge: EdgeRelation) -> str:
    parts = (*edge.source.key, *edge.target.key, *(sql for sql, _ in edge.identity))
    return f"tuple({', '.join(parts)})"


def _count_allowed(
    inspector: Inspector, edge: EdgeRelation, nodes: tuple[NodeRelation, NodeRelation]
) -> int:
    """The relationships whose two nodes meet the edge's constraint."""
    sides = {True: "_gkg_from", False: "_gkg_to"}
    columns, joins = [f"{_identity(edge)} AS _gkg_edge"], []
    for of_source, end, node in zip(sides, (edge.source, edge.target), nodes, strict=True):
        side = sides[of_source]
        read = {p.name for p in edge.constraint if not isinstance(p, str) and p.name in node.types}
        columns.append(f"tuple({', '.join(end.key)}) AS {side}_key")
        joins.append(f"JOIN ({_nodes(node, sorted(read), side)}) AS {side} USING ({side}_key)")
    test = "".join(
        one if isinstance(one, str) else quote(f"{sides[one.of_source]} {one.name}")
        for one in edge.constraint
    )
    keyed = all_of(
        edge.rows.condition, *(f"isNotNull({one})" for one in (*edge.source.key, *edge.target.key))
    )
    edges = select(", ".join(columns), replace(edge.rows, condition=keyed))
    joined = TableRows(f"({edges}) AS _gkg_edges {' '.join(joins)}", test)
    counting = "uniqExact(_gkg_edge)" if _has_copies(edge) else "count()"
    return int(inspector.measure(counting, joined)[0])


def _nodes(node: NodeRelation, properties: list[str], side: str) -> str:
    """A row for each node, with its key and the least value of each of `properties`."""
    parts = []
    for part in node.parts:
        values = (
            f"{part.properties.get(name, 'NULL')} AS _gkg_{n}" for n, name in enumerate(properties)
        )
        parts.append(
            select(", ".join([f"tuple({', '.join(part.key)}) AS {side}_key", *values]), part.rows)
        )
    least = (f"min(_gkg_{n}) AS {quote(f'{side} {name}')}" for n, name in enumerate(properties))
    columns = ", ".join([f"{side}_key", *least])
    return f"SELECT {columns} FROM ({' UNION ALL '.join(parts)}) GROUP BY {side}_key"


def _unmapped(
    catalog: Catalog, inspector: Inspector, sizes: Mapping[str, int]
) -> Iterator[tuple[str, int]]:
    """How many rows of each table no entry reads, such as those that every `filter` refuses."""
    conditions: dict[str, dict[str | None, None]] = {table: {} for table in sizes}
    for rows in (
        *(part.rows for node in catalog.nodes.values() for part in node.parts),
        *(edge.rows for edges in catalog.edges.values() for edge in edges),
    ):
        conditions.setdefault(rows.table, {})[rows.condition] = None
    for table, size in sizes.items():
        if size and None not in conditions[table]:
            read = " OR ".join(f"({one})" for one in conditions[table]) or "0"
            yield table, size - _size(inspector, TableRows(table, read))
