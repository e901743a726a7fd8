"""A token's claim as a constant of a column's type."""

from datetime import UTC, datetime

from gkg_mcp.catalog.types import ValueType
from gkg_mcp.errors import QueryError
from gkg_mcp.plan.conditions import Constant
from gkg_mcp.plan.values.constants import read_exact


def claimed(claim: object, of: ValueType) -> Constant | None:
    """None if the type cannot hold it: bound as it is, 300 would pass for the `UInt8` 44."""
    try:
        return None if claim is None else read_exact(claim, of, datetime.now(UTC))
    except QueryError:
        return None
