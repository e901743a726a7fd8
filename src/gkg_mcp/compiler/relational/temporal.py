"""The functions, parts and arithmetic of dates, datetimes and durations."""

from collections.abc import Mapping

from gkg_mcp.compiler.relational.values import Function

TEMPORAL_FUNCTIONS: Mapping[str, Function] = {}
