"""`gkg-mcp check`: report a graph's errors and warnings."""

from typing import Annotated

from cyclopts import Parameter

from gkg_mcp.cli.options import GraphOption, settings_with
from gkg_mcp.cli.streams import report, say, show
from gkg_mcp.errors import GkgError


def check(
    *, graph: GraphOption = None, offline: Annotated[bool, Parameter(show_default=False)] = False
) -> None:
    """Validate every graph of a graph file, and its tables, down to their checksums.

    Parameters
    ----------
    offline
        Check the file alone, and leave out the tables.
    """
    from gkg_mcp.loading.check import check_file, check_tables
    from gkg_mcp.loading.graph_definition import graphs_at
    from gkg_mcp.locations import find

    settings = settings_with(graph=graph)
    verdicts = [
        check_file(location, settings) if offline else check_tables(location, settings, say)
        for location in graphs_at(find(settings.graph, settings))
    ]
    report("warning", dict.fromkeys(one for verdict in verdicts for one in verdict.warnings))
    for ontology in filter(None, (verdict.ontology for verdict in verdicts)):
        counts = f"entities: {len(ontology.entities)}, relationships: {len(ontology.relationships)}"
        show(f"{ontology.name}: the file and its tables are valid ({counts}).")
    if errors := dict.fromkeys(one for verdict in verdicts for one in verdict.errors):
        raise GkgError(*errors)
    if offline:
        show("The graph file is valid. Its tables were not checked.")
