"""What the evaluator and the product say, each brought to one form so that they can be compared."""

from decimal import Decimal

from tests.oracle.evaluator.answer import ShownEdge
from tests.oracle.graph import Ref


def of_answer(answer, query):
    return outcome(
        query,
        answer.nodes.items(),
        answer.edges,
        answer.rows,
        row_count=answer.row_count,
        truncated=answer.truncated,
        pagination=answer.pagination,
    )


def of_result(result, query):
    response, page = result.response, result.response.pagination
    edges = [
        ShownEdge(
            *(edge.type, edge.source, edge.target, tuple(edge.properties.items())),
            *(edge.depth, edge.path_id, edge.step, edge.reversed),
        )
        for edge in response.edges
    ]
    return outcome(
        query,
        [(node.ref, node.properties) for node in response.nodes],
        edges,
        response.rows,
        row_count=result.row_count,
        truncated=response.truncated,
        pagination=page and (page.has_more, page.total_rows),
    )


def outcome(query, nodes, edges, rows, **header):
    bodies = {}
    for node, properties in nodes:
        bodies.setdefault(Ref(*node), {}).update(properties)
    lines = [f"{written(node)} {pairs(properties.items())}" for node, properties in bodies.items()]
    if query["query_type"] == "traversal" and "order_by" in query:
        lines.sort(key=lambda line: line.partition(":")[0])
    else:
        lines.sort()
    cells = [" ".join(f"{name}={written(row[name])}" for name in sorted(row)) for row in rows]
    return {"nodes": lines, "edges": sorted(set(map(edge_line, edges))), "rows": cells} | header


def edge_line(edge):
    marks = [("depth", edge.depth), ("path", edge.path_id), ("step", edge.step)]
    marks.append(("reversed", edge.reversed or None))
    arrow = f"{written(edge.source)} -{edge.type}-> {written(edge.target)}"
    return " ".join(filter(None, [arrow, pairs(marks), pairs(edge.properties)]))


def pairs(properties):
    """A null is shown as no value at all."""
    return " ".join(sorted(f"{k}={written(v)}" for k, v in properties if v is not None))


def written(value):
    """Numbers are alike when their values are. Text, numbers and booleans never are."""
    if isinstance(value, tuple) and hasattr(value, "type"):
        return f"{value[0]}:{value[1]!r}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(written, value))}]"
    if type(value) in (int, float, Decimal):
        return f"{Decimal(str(value)).normalize() + 0:f}"
    return repr(value)
