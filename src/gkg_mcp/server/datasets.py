"""Following a GFQL `RemoteGraph` to another graph of this server, which then answers it all."""

from collections.abc import Mapping
from dataclasses import replace

from gkg_mcp.errors import QueryError
from gkg_mcp.server.graphs import ServedGraph, choose


def routed(
    request: object, asked: ServedGraph, graphs: Mapping[str, ServedGraph]
) -> tuple[ServedGraph, object]:
    """The graph whose door the caller must pass, and what to ask it."""
    from gkg_mcp.languages.gfql.let_bindings import Line, is_gfql, read_program
    from gkg_mcp.languages.json.normalization import unwrap

    def graph_of(line: Line) -> ServedGraph:
        return asked if line.dataset is None else choose(graphs, line.dataset, line.at)

    try:
        if not is_gfql(query := unwrap(request)):
            return asked, request
        program = read_program(query)
    except QueryError:
        return asked, request  # it says what is wrong, once it has let the caller in
    graph = graph_of(program.result)
    own = tuple(Line(line.runs) for line in program.bindings if graph_of(line) is graph)
    return graph, replace(program, result=Line(program.result.runs), bindings=own)
