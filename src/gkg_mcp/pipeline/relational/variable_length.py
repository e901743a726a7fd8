"""Relationships of variable length."""

from gkg_mcp.compiler.relational.joins import JoinGraph, JoinInput
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.plan.relational.operators import Hop
from gkg_mcp.plan.relational.properties import Required


def path_rows(reader: Reader, required: Required, hop: Hop, joins: JoinGraph) -> JoinInput:
    raise QueryError.of(Code.UNSUPPORTED, "Relationships of variable length are not supported.")
