"""Runs a GFQL plan's operations in order."""

from collections.abc import Sequence
from dataclasses import replace

from gkg_mcp.languages.gfql.plan import Keep, Match, Operation, Score
from gkg_mcp.pipeline.gfql.chain_matching import matched
from gkg_mcp.pipeline.gfql.edge_reader import EdgeReader
from gkg_mcp.pipeline.gfql.graph_algorithms import scored
from gkg_mcp.pipeline.gfql.input_graph import InputGraph
from gkg_mcp.pipeline.gfql.subgraph import Subgraph
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.plan.conditions import ALWAYS
from gkg_mcp.plan.pattern import Step


def execute(operations: Sequence[Operation], reader: Reader, edges: EdgeReader) -> Subgraph:
    source = InputGraph(reader, edges)
    for operation in operations:
        match operation:
            case Match():
                result = matched(operation, source)
            case Keep():
                result = _kept(operation, source)
            case Score():
                result = scored(operation, _whole(source))
        reader.deadline.check()
        source = InputGraph(reader, edges, result)
    return _whole(source)


def _kept(keep: Keep, source: InputGraph) -> Subgraph:
    nodes = source.nodes(keep.nodes)
    if source.within and keep.edges == _everything(source).edges:
        edges = {one for one in source.within.edges if one.source in nodes and one.target in nodes}
    else:
        steps = list(map(Step, keep.edges))
        edges = {edge for _, edge, _ in source.hops(steps, keep.edges, keep.nodes, keep.nodes)}
    edges = {edge for edge in edges if keep.loops or edge.source != edge.target}
    return replace(source.earlier, nodes=nodes, edges=edges)


def _whole(source: InputGraph) -> Subgraph:
    return source.within or _kept(_everything(source), source)


def _everything(source: InputGraph) -> Keep:
    ontology = source.reader.scans.catalog.ontology
    return Keep(dict.fromkeys(ontology.entities, ALWAYS), dict.fromkeys(ontology.variants, ALWAYS))
