"""The functions and tests of text."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import cast

from gkg_mcp.catalog.types import STRING, ValueType
from gkg_mcp.compiler.columns import Column
from gkg_mcp.compiler.relational.comparisons import truth
from gkg_mcp.compiler.relational.conversion import as_text, constant
from gkg_mcp.compiler.relational.values import BOOLEAN, Constant, Function, Value
from gkg_mcp.compiler.sql import sql
from gkg_mcp.plan.relational.expressions import Call


def _on_text(template: str, result: ValueType = STRING) -> Function:
    def compiled(_: Call, arguments: Sequence[Value]) -> Value:
        texts = [as_text(cast(Column, argument)) for argument in arguments]
        nullable = any(text.type.nullable for text in texts)
        return Column(
            sql(template, *(text.sql for text in texts)), replace(result, nullable=nullable)
        )

    return compiled


def _matches(_: Call, arguments: Sequence[Value]) -> Value:
    """The whole text must match. ClickHouse lets `.` match a new line, and Cypher does not."""
    text, pattern = as_text(cast(Column, arguments[0])), cast(Constant, arguments[1])
    whole = constant(rf"(?-s)\A(?:{pattern.value})\z", STRING)
    return truth(sql("match({}, {})", text.sql, whole.sql))


TEXT_FUNCTIONS: Mapping[str, Function] = {
    "CONTAINS": _on_text("(position({}, {}) > 0)", BOOLEAN),
    "STARTS WITH": _on_text("startsWith({}, {})", BOOLEAN),
    "ENDS WITH": _on_text("endsWith({}, {})", BOOLEAN),
    "=~": _matches,
    "concat": _on_text("concat({}, {})"),
    "tostring": _on_text("{}"),
    "tolower": _on_text("lowerUTF8({})"),
}
