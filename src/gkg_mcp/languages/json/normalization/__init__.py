"""The many ways to write one query. Nothing outside this package knows of them."""

from gkg_mcp.languages.json.normalization.alternative_spellings import respell
from gkg_mcp.languages.json.normalization.unwrapping import unwrap

__all__ = ["respell", "unwrap"]
