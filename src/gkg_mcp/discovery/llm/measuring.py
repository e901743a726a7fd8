"""Whether a graph's keys are unique and its edges join, on bounded samples of the rows."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial

from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.catalog.graph_file.sql_expressions import all_of
from gkg_mcp.catalog.relations import Catalog, EdgeEnd, EdgeRelation, NodePart, TableRows
from gkg_mcp.catalog.tables.introspection import select
from gkg_mcp.discovery.profiles import KEY_ROWS, SAMPLE_ROWS
from gkg_mcp.engine.errors import StatementError
from gkg_mcp.engine.protocol import Engine, Statement

_LEAST_FOUND = 0.5

Check = Callable[[], str | None]


def flaws_of(graph_file: GraphFile, catalog: Catalog, engine: Engine) -> dict[object, str]:
    """Each flaw's message holds no value. Its key is the same in any graph that has that flaw."""
    embedded = {node.label for node in graph_file.graph_schema.nodes if node.sides}
    flaws: dict[object, str] = {}
    for subject, title, check in _checks(catalog, embedded, engine):
        try:
            flaw = check()
        except StatementError as error:
            flaw = f"it fails on some rows ({error.name})"
        if flaw:
            flaws[subject, flaw] = f"{title}: {flaw}."
    return flaws


def _checks(
    catalog: Catalog, embedded: Collection[str], engine: Engine
) -> Iterator[tuple[object, str, Check]]:
    for label, node in catalog.nodes.items():
        title = f"The node `{label}`"
        for part in node.parts:
            values = tuple(part.properties.values())
            yield (part.rows, values), title, partial(_readable, values, part.rows, engine)
            if label not in embedded:
                yield (part.rows, part.key), title, partial(_unique, part, engine)
    for name, variants in catalog.ontology.relationships.items():
        edges = [(one, edge) for one in variants for edge in catalog.edges[one.signature]]
        ends = tuple((edge.rows, edge.source.key, edge.target.key) for _, edge in edges)
        yield ends, f"The edge `{name}`", partial(_has_rows, [edge for _, edge in edges], engine)
        for variant, edge in edges:
            title = f"The edge `{name}` from `{variant.source}` to `{variant.target}`"
            values = tuple(edge.properties.values())
            yield (edge.rows, values), title, partial(_readable, values, edge.rows, engine)
            sides = ("from", edge.source, variant.source), ("to", edge.target, variant.target)
            for side, end, label in sides:
                parts = catalog.nodes[label].parts
                subject = edge.rows, end.key, tuple((one.rows, one.key) for one in parts)
                yield subject, title, partial(_joins, side, end, edge.rows, parts, engine)


def _readable(values: Sequence[str], rows: TableRows, engine: Engine) -> None:
    if values:
        read = select(f"ignore({', '.join(values)}) AS _gkg_read", rows)
        engine.select(Statement(f"SELECT sum(_gkg_read) FROM ({read} LIMIT {SAMPLE_ROWS})"))


def _unique(part: NodePart, engine: Engine) -> str | None:
    keys = f"({_keys(part.key, part.rows)} LIMIT {KEY_ROWS})"
    [(rows, distinct)] = engine.select(
        Statement(f"SELECT count(), uniqExact(_gkg_key) FROM {keys}")
    )
    if not rows and _is_filled(part.rows, engine):
        return "no row of its table is such a node"
    return "its `node_id` is not unique" if rows > (distinct or 0) else None


def _has_rows(edges: Sequence[EdgeRelation], engine: Engine) -> str | None:
    for edge in edges:
        both = _keys((*edge.source.key, *edge.target.key), edge.rows)
        if engine.select(Statement(f"SELECT 1 FROM ({both}) LIMIT 1")):
            return None
    return "no row of its table is such an edge" if _is_filled(edges[0].rows, engine) else None


def _joins(
    side: str, end: EdgeEnd, rows: TableRows, parts: Sequence[NodePart], engine: Engine
) -> str | None:
    if end.always_exists:
        return None
    asked = f"SELECT DISTINCT _gkg_key FROM ({_keys(end.key, rows)} LIMIT {SAMPLE_ROWS})"
    held = " UNION ALL ".join(_keys(part.key, part.rows) for part in parts)
    # The sample is the set, so that memory does not grow with the node's table.
    matched = f"SELECT uniqExact(_gkg_key) FROM ({held}) WHERE _gkg_key GLOBAL IN ({asked})"
    [(count, found)] = engine.select(Statement(f"SELECT count(), ({matched}) FROM ({asked})"))
    if (found or 0) < _LEAST_FOUND * count:
        return f"most values of `{side}_id` are not the key of any such node"
    return None


def _keys(key: Sequence[str], rows: TableRows) -> str:
    condition = all_of(rows.condition, *(f"isNotNull({part})" for part in key))
    parts = ", ".join(f"assumeNotNull({part})" for part in key)
    whole = f"tuple({parts})" if key[1:] else parts
    return select(f"{whole} AS _gkg_key", replace(rows, condition=condition))


def _is_filled(rows: TableRows, engine: Engine) -> bool:
    return bool(engine.select(Statement(f"{select('1', TableRows(rows.table))} LIMIT 1")))
