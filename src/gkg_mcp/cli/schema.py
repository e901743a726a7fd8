"""`gkg-mcp schema`: print a graph's schema."""

import json

from gkg_mcp.cli.options import FormatOption, GraphOption, LanguageOption, opened, settings_with
from gkg_mcp.cli.streams import show


def schema(
    *, graph: GraphOption = None, format: FormatOption = "goon", language: LanguageOption = None
) -> None:
    """Show what `get_schema` says or, as RAW, the whole ontology."""
    from gkg_mcp.schema import ontology_json

    settings = settings_with(graph=graph, language=language)
    target = opened(settings)
    if format == "raw":
        show(json.dumps(ontology_json(target.ontology()), ensure_ascii=False, indent=2))
    else:
        show(target.schema(max_tokens=settings.max_tokens))
