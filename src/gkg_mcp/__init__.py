"""Query ClickHouse tables as a graph. Each name loads at its first use, so this import is quick."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gkg_mcp.errors import GkgError
    from gkg_mcp.graph import Graph, open_graph
    from gkg_mcp.pipeline.stages import QueryResult
    from gkg_mcp.response.formats import decode, encode
    from gkg_mcp.response.model import GraphResponse
    from gkg_mcp.settings import Settings

__all__ = [
    "GkgError",
    "Graph",
    "GraphResponse",
    "QueryResult",
    "Settings",
    "decode",
    "encode",
    "open_graph",
]

_MODULES = {
    "GkgError": "errors",
    "Graph": "graph",
    "GraphResponse": "response.model",
    "QueryResult": "pipeline.stages",
    "Settings": "settings",
    "decode": "response.formats",
    "encode": "response.formats",
    "open_graph": "graph",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
