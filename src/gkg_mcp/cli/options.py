"""The options that several commands share."""

from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from gkg_mcp.cli.streams import report, say
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.settings import Settings, load_settings

if TYPE_CHECKING:
    from gkg_mcp.graph import Graph

GraphOption = Annotated[
    str | None,
    Parameter(
        help="A graph's name, a graph file or a folder of data. Default: GKG_GRAPH, or demo."
    ),
]
FormatOption = Annotated[Literal["goon", "raw"], Parameter(help="GOON text or RAW JSON.")]
LayoutOption = Annotated[
    str | None, Parameter(help="GOON's layout. Default: GKG_LAYOUT, or col for Cypher and else kv.")
]
LanguageOption = Annotated[
    Literal["cypher", "json"] | None,
    Parameter(help="The query language that a model is taught. Default: GKG_LANGUAGE, or cypher."),
]


def _refuse_options(_: object, value: str) -> None:
    if value.startswith("-") and value != "-":
        raise ValueError("There is no such option.")


# A lone `-` means stdin, and would otherwise be read as an option.
InputArgument = Annotated[str, Parameter(allow_leading_hyphen=True, validator=_refuse_options)]


def settings_with(
    *, graph: str | None = None, layout: str | None = None, language: str | None = None
) -> Settings:
    from gkg_mcp.response.goon.layouts import LAYOUTS

    settings = load_settings(graph=graph, layout=layout, language=language)
    if settings.layout not in LAYOUTS:
        message = f'There is no layout "{settings.layout}". Choose from: {", ".join(LAYOUTS)}.'
        raise GkgError.of(Code.INVALID_SETTING, message, "--layout" if layout else "GKG_LAYOUT")
    return settings


def opened(settings: Settings, *, debug: bool = False) -> "Graph":
    """The graph of the settings, with its progress and warnings on stderr."""
    from gkg_mcp.graph import open_graph

    graph = open_graph(settings.graph, settings=settings, progress=say, debug=debug)
    if graph.secured:
        graph.identify()  # the warnings may tell of hidden rows, so they are left to `check`
    else:
        report("warning", graph.warnings)
    return graph
