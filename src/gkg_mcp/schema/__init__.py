"""What an agent is told about a graph and its query language: pure functions of an `Ontology`."""

from gkg_mcp.schema.as_json import ontology_json
from gkg_mcp.schema.example_queries import example_queries
from gkg_mcp.schema.language_guide import TOPICS, query_guide
from gkg_mcp.schema.text import describe

__all__ = ["TOPICS", "describe", "example_queries", "ontology_json", "query_guide"]
