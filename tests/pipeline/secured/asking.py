"""Queries of a secured pipeline, by a caller who is given as a token's claims."""

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import GkgError
from gkg_mcp.pipeline.stages import Output
from tests.security.gates import signed

BY_PATH = "access: {path_column: path}"
PUBLIC = "access: {public: true}"


def ask(pipeline, query, *paths, **claims):
    token = signed(traversal_paths=list(paths), **claims)
    return pipeline.answer(query, Output(), Deadline(30), token)


def said(pipeline, query, *paths, **claims):
    """The text of the answer, or of the error."""
    try:
        return ask(pipeline, query, *paths, **claims).text
    except GkgError as error:
        return f"error: {error}"


def keys(pipeline, entity, *paths, **claims):
    found = ask(pipeline, {"nodes": [node("n", entity)]}, *paths, **claims)
    return [one.id for one in found.response.nodes]


def pairs(pipeline, source, kind, target, *paths):
    query = {"nodes": [node("a", source), node("b", target)], "relationships": [link(kind)]}
    return {(one.source[1], one.target[1]) for one in ask(pipeline, query, *paths).response.edges}


def node(alias, entity, **more):
    return {"id": alias, "entity": entity, **more}


def link(kind, source="a", target="b", **more):
    return {"type": kind, "from": source, "to": target, **more}
