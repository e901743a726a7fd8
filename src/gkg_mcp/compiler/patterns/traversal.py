"""SQL that selects and sorts a traversal's rows."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace

from gkg_mcp.compiler.column_ids import ColumnRole, column_id, key_of
from gkg_mcp.compiler.patterns.join_order import Sized
from gkg_mcp.compiler.patterns.required_columns import Needs
from gkg_mcp.compiler.patterns.single_hop import identity_of, is_undirected
from gkg_mcp.compiler.relational_algebra import Relation, TypedSelect, typed_select
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.sql import Sql, call, row, sql
from gkg_mcp.plan.conditions import Field
from gkg_mcp.plan.pattern import Link, NodePattern, Traversal


def traversal_needs(query: Traversal, properties: Iterable[Field] = ()) -> Needs:
    shown = (field for link in query.links for field in link.columns)
    return Needs(query.root, [*(order.field for order in query.order), *shown, *properties])


def shown_properties(query: Traversal) -> list[Field]:
    return [
        Field(node.alias, name, node.entity.properties[name].type)
        for node in query.nodes
        for name in node.columns
    ]


def traversal_rows(query: Traversal, found: Sized, properties: Iterable[Field] = ()) -> TypedSelect:
    """Each node's key and `properties`, and each link's step or depth and what it shows."""
    matches = found.rows
    ids: list[Hashable] = [id_ for node in query.nodes for id_ in key_of(node)]
    order = [matches[column_id(one.field)].sorted(one.descending) for one in query.order]
    order += [column.sorted() for column in matches.pick(ids)]
    nodes = {node.alias: node for node in query.nodes}
    for link in query.links:
        ids.append((link.alias, ColumnRole.DEPTH if link.hops else ColumnRole.STEP))
        ids += map(column_id, link.columns)
        order += _edge_order(link, nodes, matches)
    ids += map(column_id, properties)
    statement = typed_select(matches.keeping(ids), order, query.page.limit + 1)
    return replace(statement, largest_build=found.largest_build)


def node_rows(query: Traversal, scans: Scans, nodes: Nodes) -> TypedSelect:
    """The rows of a traversal of one node, with the properties that it shows."""
    (node,) = query.nodes
    sorted_by = [one.field.name for one in query.order if isinstance(one.field.name, str)]
    found = scans.nodes(nodes, dict.fromkeys([*node.columns, *sorted_by]))
    key = range(len(node.entity.key))
    order = [found[one.field.name].sorted(one.descending) for one in query.order]
    order += [part.sorted() for part in found.pick(key)]
    if nodes.keys is not None and len(nodes.keys) == 1:
        order = []
    return typed_select(found.keeping([*key, *node.columns]), order, query.page.limit + 1)


def _edge_order(link: Link, nodes: Mapping[str, NodePattern], matches: Relation) -> Iterator[Sql]:
    """Among the edges between the same two nodes: by type, by stored source, by identity."""
    if link.hops:
        return
    step = matches[link.alias, ColumnRole.STEP].sql
    if is_undirected(link):
        yield call("bitXor", step, _is_after(nodes[link.start], nodes[link.end], matches))
    elif len(link.steps) > 1:
        yield step
    yield from (column.sorted() for column in identity_of(link, matches))


def _is_after(start: NodePattern, end: NodePattern, matches: Relation) -> Sql:
    if start.entity.name != end.entity.name:
        return "1" if start.entity.name > end.entity.name else "0"
    first, second = (
        row(part.sortable().sql for part in matches.pick(key_of(node))) for node in (start, end)
    )
    return sql("{} > {}", first, second)
