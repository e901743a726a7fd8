"""An edge's `constraints`: a condition on the properties of its two nodes."""

from gkg_mcp.catalog.graph_file.constraint_syntax import check_constraint, pieces
from gkg_mcp.catalog.graph_file.entries import EdgeEntry
from gkg_mcp.catalog.graph_file.problems import problem
from gkg_mcp.catalog.graph_file.sql_expressions import enclosed
from gkg_mcp.catalog.mapping.nodes import MappedNode
from gkg_mcp.catalog.relations import EndProperty
from gkg_mcp.catalog.tables.introspection import Inspector, blaming
from gkg_mcp.catalog.types import Kind, read_as
from gkg_mcp.engine.protocol import literal
from gkg_mcp.errors import GraphFileError


def constraint_of(
    entry: EdgeEntry, source: MappedNode, target: MappedNode, inspector: Inspector
) -> tuple[str | EndProperty, ...]:
    """Raises `GraphFileError` unless it is a condition that ClickHouse can test."""
    if not entry.constraints:
        return ()
    known = {node.label: node.properties for node in (source, target)}
    if problems := list(check_constraint(entry, known)):
        raise GraphFileError(*problems)
    found, at = pieces(enclosed(entry.constraints)), entry.at("constraints")
    read = dict.fromkeys(one for one in found if isinstance(one, EndProperty))
    names = {one: f"_gkg_{number}" for number, one in enumerate(read)}
    samples = []
    for one, name in names.items():
        stored = (source if one.of_source else target).properties[one.name].type.clickhouse
        samples.append(f"materialize(defaultValueOfTypeName({literal(stored)})) AS {name}")
    test = "".join(one if isinstance(one, str) else names[one] for one in found)
    with blaming(f"`{entry.constraints}` is not a valid condition on the two nodes", at):
        types = inspector.describe(
            f"SELECT {test} AS test FROM (SELECT {', '.join(samples)}) WHERE NOT ignore({test})"
        )
    result = read_as("", types["test"])[1]
    if result.kind not in (Kind.BOOLEAN, Kind.INTEGER):
        message = f"`constraints` must be true or false, but has the type {result.kind}."
        raise GraphFileError(problem(message, at))
    return found if result.clickhouse in ("Bool", "UInt8") else ("(", *found, " != 0)")
