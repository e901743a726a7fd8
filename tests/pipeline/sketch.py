"""A graph from a few lines of text, for tests whose answers are worked out by hand."""

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.pipeline.stages import Output
from tests.oracle.database import catalog_of
from tests.oracle.graph import Column, Edge, Entity, Graph, Node, Variant
from tests.oracle.storage import foreign_keys

KEY, TEXT = Column("integer", "Int64"), Column("text", "String", nullable=True)


def sketched(edges, properties):
    """The catalog of lines like `User:1 AUTHORED Note:5 Note:6`, and of nodes' text properties."""
    triples = [
        (kind, source, target)
        for source, kind, *targets in map(str.split, edges.strip().splitlines())
        for target in targets
    ]
    nodes, variants = {}, {}
    for name in dict.fromkeys([*properties, *(end for _, *ends in triples for end in ends)]):
        entity, key = ref(name)
        nodes.setdefault(entity, []).append(Node(key, properties.get(name, {})))
    for kind, *ends in triples:
        entities, keys = zip(*map(ref, ends), strict=True)
        variants.setdefault((kind, *entities), []).append(Edge(*keys, {}))
    graph = Graph(
        {name: entity_of(name, members) for name, members in nodes.items()},
        tuple(Variant(*signature, {}, False, tuple(all_)) for signature, all_ in variants.items()),
    )
    return catalog_of(foreign_keys(graph), snapshot=True)


def ref(name):
    entity, key = name.split(":")
    return entity, int(key)


def entity_of(name, nodes):
    columns = {"name": TEXT} | {column: TEXT for node in nodes for column in node.properties}
    return Entity(name, KEY, None, columns, tuple(columns), tuple(nodes))


def ask(pipeline, query, **output):
    return pipeline.answer(query, Output(**output), Deadline(30))


def node_names(response):
    return {f"{node.type}:{node.id}" for node in response.nodes}


def edge_lines(response):
    """In the form that `sketched` reads, one edge a line, with its depth or its place in a path."""
    return {
        "{}:{} {} {}:{}".format(*edge.source, edge.type, *edge.target)
        + (f" depth={edge.depth}" if edge.depth else "")
        + (f" step={edge.path_id}.{edge.step}" if edge.step is not None else "")
        for edge in response.edges
    }
