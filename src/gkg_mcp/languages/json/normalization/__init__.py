"""Rewrites every accepted spelling of a query into one canonical form."""

from gkg_mcp.languages.json.normalization.alternative_spellings import respell
from gkg_mcp.languages.json.normalization.unwrapping import unwrap

__all__ = ["respell", "unwrap"]
