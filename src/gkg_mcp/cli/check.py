"""`gkg-mcp check`."""

from typing import Annotated

from cyclopts import Parameter

from gkg_mcp.cli.options import GraphOption, opened, settings_with
from gkg_mcp.cli.streams import report, show


def check(
    *, graph: GraphOption = None, offline: Annotated[bool, Parameter(show_default=False)] = False
) -> None:
    """Validate a graph file and its tables.

    Parameters
    ----------
    offline
        Check the file alone, and leave out the tables.
    """
    from gkg_mcp.catalog.graph_file import read_graph_file
    from gkg_mcp.catalog.offline import check_offline
    from gkg_mcp.catalog.problems import refuse
    from gkg_mcp.graph import locate

    settings = settings_with(graph=graph)
    if offline:
        file = read_graph_file(locate(settings.graph, settings))
        report("warning", file.warnings)
        refuse(check_offline(file))
        show("The graph file is valid. Its tables were not checked.")
    else:
        ontology = opened(settings).ontology()
        counts = f"entities: {len(ontology.entities)}, relationships: {len(ontology.relationships)}"
        show(f"{ontology.name}: the file and its tables are valid ({counts}).")
