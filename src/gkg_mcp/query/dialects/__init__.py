"""The many ways to write one query. Nothing outside this package knows of them."""

from gkg_mcp.query.dialects.envelope import unwrap
from gkg_mcp.query.dialects.spellings import respell

__all__ = ["respell", "unwrap"]
