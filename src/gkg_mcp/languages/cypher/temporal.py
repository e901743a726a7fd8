"""The functions, parts and arithmetic of dates, datetimes and durations."""

from collections.abc import Mapping

from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.errors import unsupported
from gkg_mcp.languages.cypher.signatures import Function
from gkg_mcp.plan.relational.expressions import Expression

TEMPORAL_FUNCTIONS: Mapping[str, Function] = {}


def temporal_part(value: Expression, name: syntax.Name) -> Expression:
    raise unsupported("The parts of a date are not supported.", name)


def temporal_arithmetic(
    written: syntax.Operation, left: Expression, right: Expression
) -> Expression:
    raise unsupported("Arithmetic on dates is not supported.", written)
