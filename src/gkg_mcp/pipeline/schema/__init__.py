"""What an agent is told about a graph and its query language: pure functions of an `Ontology`."""

from gkg_mcp.pipeline.schema.as_json import ontology_json
from gkg_mcp.pipeline.schema.examples import example_queries
from gkg_mcp.pipeline.schema.guide import TOPICS, query_guide
from gkg_mcp.pipeline.schema.text import describe

__all__ = ["TOPICS", "describe", "example_queries", "ontology_json", "query_guide"]
