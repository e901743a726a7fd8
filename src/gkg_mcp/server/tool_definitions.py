"""What a host is told before any call: the instructions and the two tools.

The input schemas keep to the few keywords that every host and model accepts. `query` is a string in
either language: those keywords cannot describe a JSON query, whose filters have any keys and whose
values have several types, and a model that is held to a schema could not write what it leaves out.
The server does not enforce the schemas, so it takes an object and `params` as well.
"""

import re
from collections.abc import Mapping, Sequence
from string import Template
from textwrap import shorten
from typing import Any, TypeAlias

from mcp.types import Tool, ToolAnnotations

from gkg_mcp.assets import Prompts
from gkg_mcp.response.goon.layouts import DEFAULT_LAYOUT
from gkg_mcp.server.graphs import ServedGraph

Schema: TypeAlias = dict[str, Any]

MAX_INSTRUCTIONS = 2000
MAX_GRAPH_LIST = 1200
MAX_GRAPH_LINE = 160  # `get_schema` has the rest of a graph's description

_TEXT: Schema = {"type": "string"}


def instructions(
    graphs: Mapping[str, ServedGraph], prompts: Prompts, layout: str = DEFAULT_LAYOUT
) -> str:
    note = layout_note(layout, prompts)[:MAX_GRAPH_LIST]
    # The handshake needs no token on stdio, and is the same for all callers over HTTP.
    states = {
        name: state for name, graph in graphs.items() if not (state := graph.access.state()).secured
    }
    share = max(min(MAX_GRAPH_LINE, (MAX_GRAPH_LIST - len(note)) // len(graphs)), 40)
    lines = [
        "- " + shorten(f"{name}: {state.description}", share, placeholder="...").removesuffix(":")
        for name, state in states.items()
    ]
    if len(states) < len(graphs):
        lines.append(prompts.read("server/secured"))
    listed = "\n".join(lines)
    text = Template(prompts.read("server/instructions")).safe_substitute(graphs=listed)
    return text[: MAX_INSTRUCTIONS - len(note)] + note


def list_tools(
    graph_names: Sequence[str], prompts: Prompts, layout: str = DEFAULT_LAYOUT
) -> list[Tool]:
    notes = _argument_notes(prompts)
    # Many hosts never show the instructions, and the tool's own description has no room left.
    if note := layout_note(layout, prompts):
        notes["query"] = (notes.get("query", "") + note).lstrip()
    graph = {"graph": _TEXT | {"enum": list(graph_names)}} if len(graph_names) > 1 else {}
    query = _object(notes, ["query"], query=_TEXT, **graph)
    names = {"type": "array", "items": _TEXT}
    schema = _object(notes, entities=names, search=_TEXT, topic=_TEXT, **graph)
    return [
        _tool("query_graph", "Query the graph", query, prompts),
        _tool("get_schema", "Describe the graph", schema, prompts),
    ]


def _tool(name: str, title: str, schema: Schema, prompts: Prompts) -> Tool:
    return Tool(
        name=name,
        title=title,
        description=prompts.read(f"tools/{name}"),
        input_schema=schema,
        annotations=ToolAnnotations(
            read_only_hint=True, destructive_hint=False, idempotent_hint=True, open_world_hint=False
        ),
    )


def _argument_notes(prompts: Prompts) -> dict[str, str]:
    """Each argument's description, from lines of the form "- `name`: text"."""
    from gkg_mcp.schema import TOPICS

    text = Template(prompts.read("tools/arguments")).safe_substitute(topics=" ".join(TOPICS))
    return dict(re.findall(r"^- `(\w+)`: (.+)$", text, re.MULTILINE))


def _object(notes: Mapping[str, str], required: Sequence[str] = (), /, **keys: Schema) -> Schema:
    properties = {
        name: schema | {"description": notes[name]} if name in notes else schema
        for name, schema in keys.items()
    }
    described: Schema = {"type": "object", "properties": properties}
    return described | ({"required": list(required)} if required else {})


def layout_note(layout: str, prompts: Prompts) -> str:
    """A paragraph to add to a text that explains results."""
    return "" if layout == DEFAULT_LAYOUT else "\n\n" + prompts.read(f"layouts/{layout}")
