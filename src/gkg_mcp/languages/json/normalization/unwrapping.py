"""Unwraps a query from the quotes and `query` keys that a host put around it."""

import re
from typing import Any

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.normalization.parsing import opened, parse, plain
from gkg_mcp.plan import limits
from gkg_mcp.plan.problems import inside, shown

# A word after the opening fence names a language if it ends its line, and is not a clause.
_FENCED = re.compile(
    r"(\s*+(`{3,8}+|~{3,8}+)[ \t]*+"
    r"(?:(?:cypher|json)\b|(?!match|return|with|unwind|optional|call)\w++(?=[ \t\r]*+\n))?+)"
    r"(.*)\2\s*+",
    re.S | re.I,
)


def unwrap(request: object) -> dict[str, Any]:
    """The query as plain JSON values, out of its quotes and wrappers, and within the limits.

    >>> unwrap({"query": '{"nodes": []}', "limit": 5})
    {'limit': 5, 'nodes': []}
    """
    if isinstance(request, bytes | bytearray):
        request = _decoded(request)
    layer, query = plain(request), dict[str, Any]()
    for depth in range(limits.NESTING):
        while isinstance(layer, str) and layer.strip():
            layer = parse(unfenced(layer), depth=depth)
        if layer is None or isinstance(layer, str):
            return query
        if not isinstance(layer, dict):
            raise QueryError.of(
                Code.INVALID_QUERY,
                f"A query is one JSON object, not {shown(layer)}. "
                'Start from {"nodes": [{"id": "n", "entity": ...}]}.',
            )
        # The `query` of a GFQL `Node` is its filter.
        inner = None if layer.get("type") == "Node" else layer.pop("query", None)
        _merge(query, layer)
        layer = inner
    raise QueryError.of(Code.LIMIT_EXCEEDED, f"A request is nested at most {limits.NESTING} deep.")


def unfenced(text: str) -> str:
    """The text without a Markdown fence around it. What is left keeps its lines and columns."""
    fenced = _FENCED.fullmatch(text)
    return re.sub(r"\S", " ", fenced[1]) + fenced[3] if fenced else text


def _merge(query: dict[str, Any], layer: dict[str, Any]) -> None:
    for key, value in layer.items():
        if value is None:
            continue
        at = inside("", key)
        if key in query and opened(query[key], at) != opened(value, at):
            message = 'This key is both inside "query" and beside it, and they differ. Keep one.'
            raise QueryError.of(Code.INVALID_QUERY, message, at)
        query[key] = value


def _decoded(data: bytes | bytearray) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        raise QueryError.of(Code.INVALID_JSON, "A query is JSON in UTF-8.") from None
