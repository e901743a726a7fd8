"""What a host is told before any call: the instructions and the two tools.

The input schemas keep to the few keywords that every host and model accepts. They sketch the form
that is taught and are never enforced: a key that takes several types is left to the description.
"""

import re
from collections.abc import Mapping, Sequence
from string import Template
from textwrap import shorten
from typing import Any, TypeAlias, get_args

from mcp.types import Tool, ToolAnnotations

from gkg_mcp.assets import Prompts
from gkg_mcp.response.goon.layouts import DEFAULT_LAYOUT
from gkg_mcp.response.model import QueryType
from gkg_mcp.server.graphs import ServedGraph

Schema: TypeAlias = dict[str, Any]

MAX_INSTRUCTIONS = 2000
MAX_GRAPH_LIST = 1200

_TEXT: Schema = {"type": "string"}
_INTEGER: Schema = {"type": "integer"}
_MAP: Schema = {"type": "object"}


def instructions(
    graphs: Mapping[str, ServedGraph], prompts: Prompts, layout: str = DEFAULT_LAYOUT
) -> str:
    note = layout_note(layout, prompts)[:MAX_GRAPH_LIST]
    # The handshake needs no token on stdio, and is the same for all callers over HTTP.
    states = {
        name: state for name, graph in graphs.items() if not (state := graph.access.state()).secured
    }
    share = max((MAX_GRAPH_LIST - len(note)) // len(graphs), 40)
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
    from gkg_mcp.schema import TOPICS

    notes = _argument_notes(prompts)
    # Many hosts never show the instructions, and the tool's own description has no room left.
    if note := layout_note(layout, prompts):
        notes["query"] = (notes.get("query", "") + note).lstrip()
    graph = {"graph": _one_of(*graph_names)} if len(graph_names) > 1 else {}
    query = _object(notes, ["query"], query=_query_schema(notes), **graph)
    schema = _object(notes, entities=_list(_TEXT), search=_TEXT, topic=_one_of(*TOPICS), **graph)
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


def _query_schema(notes: Mapping[str, str]) -> Schema:
    return _object(
        notes,
        query_type=_one_of(*get_args(QueryType)),
        nodes=_list(_object(notes, ["id", "entity"], id=_TEXT, entity=_TEXT, filters=_MAP)),
        relationships=_list(_MAP),
        aggregations=_list(_MAP),
        having=_MAP,
        path=_MAP,
        neighbors=_MAP,
        limit=_INTEGER,
        cursor=_MAP,
    )


def _argument_notes(prompts: Prompts) -> dict[str, str]:
    """Each argument's description, from lines of the form "- `name`: text"."""
    return dict(re.findall(r"^- `(\w+)`: (.+)$", prompts.read("tools/arguments"), re.MULTILINE))


def _object(notes: Mapping[str, str], required: Sequence[str] = (), /, **keys: Schema) -> Schema:
    properties = {
        name: schema | {"description": notes[name]} if name in notes else schema
        for name, schema in keys.items()
    }
    return _MAP | {"properties": properties} | ({"required": list(required)} if required else {})


def _list(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def _one_of(*values: str) -> Schema:
    return _TEXT | {"enum": list(values)}


def layout_note(layout: str, prompts: Prompts) -> str:
    """A paragraph to add to a text that explains results."""
    return "" if layout == DEFAULT_LAYOUT else "\n\n" + prompts.read(f"layouts/{layout}")
