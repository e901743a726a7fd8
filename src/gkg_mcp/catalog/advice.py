"""What will be slow or wrong about a graph's tables on a server, and how to mend it."""

from gkg_mcp.catalog.graph_file import GraphFile
from gkg_mcp.catalog.relations import Catalog
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.errors import Problem


def advise(
    graph_file: GraphFile, catalog: Catalog, engine: Engine, database: str | None = None
) -> list[Problem]:
    """Warnings for `catalog`, which was loaded from `graph_file` over tables on a server."""
    return []
