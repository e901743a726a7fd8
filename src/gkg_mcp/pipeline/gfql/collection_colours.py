"""Collections: the colour that each node gets from the first collection that holds it."""

import re
from collections.abc import Set
from datetime import UTC, datetime

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.gfql import wire_operations
from gkg_mcp.languages.gfql.let_bindings import chain_program, members
from gkg_mcp.languages.gfql.planner import plan
from gkg_mcp.languages.json.normalization.parsing import opened, plain
from gkg_mcp.pipeline.gfql.edge_reader import EdgeReader
from gkg_mcp.pipeline.gfql.run_plan import execute
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.plan import limits
from gkg_mcp.plan.problems import advice, inside, shown
from gkg_mcp.response.model import NodeRef

# Nothing else can reach a page's styles.
_COLOUR = re.compile(r"#(?:[0-9a-fA-F]{3,4}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})|[a-zA-Z]{3,20}")


def node_colours(collections: object, reader: Reader) -> dict[NodeRef, str]:
    """`collections` is a list of them, or its JSON text. Raises `QueryError`."""
    given = opened(plain(collections), "")
    given = given if isinstance(given, list) else [given]
    if len(given) > limits.GFQL_BINDINGS:
        message = f"There are at most {limits.GFQL_BINDINGS} collections."
        raise QueryError.of(Code.LIMIT_EXCEEDED, message)
    places = [inside("collections", index) for index in range(len(given))]
    read = {
        at: wire_operations.read_message(one, wire_operations.COLLECTIONS, "a collection", at)
        for at, one in zip(places, given, strict=True)
    }
    # Sets come first, since an intersection that is to win must stand before its sets.
    edges = EdgeReader(reader)
    sets = {at: one for at, one in read.items() if isinstance(one, wire_operations.Set)}
    nodes = {at: _set(one, at, reader, edges) for at, one in sets.items()}
    by_id = {one.id: nodes[at] for at, one in sets.items() if one.id is not None}
    colours: dict[NodeRef, str] = {}
    for at, one in reversed(read.items()):
        assert isinstance(one, wire_operations.Collection)
        held = (
            _shared(one, at, by_id) if isinstance(one, wire_operations.Intersection) else nodes[at]
        )
        if one.node_color is not None:
            colours |= dict.fromkeys(held, _colour(one.node_color, at))
    return colours


def _set(one: wire_operations.Set, at: str, reader: Reader, edges: EdgeReader) -> Set[NodeRef]:
    program = chain_program(members(one.expr.gfql, f"{at}.expr.gfql"))
    planned = plan(program, reader.scans.catalog.ontology, datetime.now(UTC))
    return execute(planned.operations, reader, edges).nodes


def _shared(
    one: wire_operations.Intersection, at: str, sets: dict[str, Set[NodeRef]]
) -> Set[NodeRef]:
    for index, name in enumerate(one.expr.sets):
        if name not in sets:
            message = f"No set has the id {shown(name)}. {advice(name, sets)}"
            raise QueryError.of(Code.UNKNOWN_ALIAS, message, f"{at}.expr.sets[{index}]")
    parts = [set(sets[name]) for name in dict.fromkeys(one.expr.sets)]
    return set.intersection(*parts) if parts else set()


def _colour(written: str, at: str) -> str:
    if _COLOUR.fullmatch(written):
        return written
    message = f'{shown(written)} is not a colour. Write one like "#00BFFF" or "teal".'
    raise QueryError.of(Code.INVALID_VALUE, message, f"{at}.node_color")
