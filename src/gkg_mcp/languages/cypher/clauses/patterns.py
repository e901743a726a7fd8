"""Resolving the patterns of a `MATCH`: a variable for each node and relationship, and each path."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

from gkg_mcp.catalog.ontology import Entity
from gkg_mcp.errors import Code
from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.clauses.label_inference import HopCandidates, NodeCandidates, infer
from gkg_mcp.languages.cypher.environment import Environment
from gkg_mcp.languages.cypher.errors import CypherError, invalid, unsupported
from gkg_mcp.languages.cypher.expressions.elements import named_by
from gkg_mcp.languages.cypher.expressions.literals import list_of
from gkg_mcp.plan.problems import clip, listing
from gkg_mcp.plan.relational.expressions import FALSE, Call, Expression, Variable, integer, test
from gkg_mcp.plan.relational.operators import Hop, VariableLength
from gkg_mcp.plan.relational.types import (
    INTEGER,
    NULL,
    ListType,
    NodeType,
    Origin,
    PathType,
    RelationshipType,
    Type,
    common,
)


@dataclass(frozen=True)
class Pattern:
    """`names` are the new ones. `conditions` tie it to relationships that the row has already."""

    nodes: Mapping[Variable, frozenset[Entity]]
    hops: Sequence[tuple[syntax.RelationshipPattern, Hop]]
    written_nodes: Sequence[tuple[syntax.NodePattern, Variable]]
    names: Mapping[str, Expression]
    conditions: Sequence[Expression]


def resolve_pattern(paths: Sequence[syntax.PathPattern], env: Environment) -> Pattern:
    return _Resolver(env).pattern(paths)


def relationship_type(hop: Hop) -> RelationshipType:
    """That of the hop's relationship, or of each of them."""
    of = hop.variable.type
    of = of.element if isinstance(of, ListType) else of
    assert isinstance(of, RelationshipType)
    return of


class _Resolver:
    def __init__(self, env: Environment) -> None:
        self._env = env
        self._entities = env.context.ontology.entities
        self._named: dict[str, NodeCandidates] = {}
        self._variables: dict[NodeCandidates, Variable] = {}
        self._names: dict[str, Expression] = {}
        self._conditions: list[Expression] = []

    def pattern(self, paths: Sequence[syntax.PathPattern]) -> Pattern:
        nodes = [[self._node_candidates(node) for node in path.nodes] for path in paths]
        hops = [list(self._hop_candidates(*both)) for both in zip(paths, nodes, strict=True)]
        infer([hop for chain in hops for hop in chain], self._env)
        written_nodes = [
            (written, self._node(written, candidates))
            for path, chain in zip(paths, nodes, strict=True)
            for written, candidates in zip(path.nodes, chain, strict=True)
        ]
        written_hops: list[tuple[syntax.RelationshipPattern, Hop]] = []
        for path, chain, links in zip(paths, nodes, hops, strict=True):
            resolved = [self._hop(link, path) for link in links]
            written_hops += zip(path.relationships, resolved, strict=True)
            if path.variable:
                self._define(path.variable, _path(self._variables[chain[0]], resolved))
        entities = {one: self._of(found.entities) for found, one in self._variables.items()}
        return Pattern(entities, written_hops, written_nodes, self._names, self._conditions)

    def _node_candidates(self, written: syntax.NodePattern) -> NodeCandidates:
        name = written.variable
        found = self._named.get(name.text) if name else None
        if found is None:
            found = NodeCandidates(set(self._entities))
            bound = self._bound(name, NodeType)
            if bound and isinstance(bound.type, NodeType):
                variable = self._env.stored(bound)
                # Two names of one node are one node of the pattern.
                found = next((at for at, one in self._variables.items() if one is variable), found)
                found.entities &= {entity.name for entity in bound.type.entities}
                self._variables[found] = variable
            if name:
                self._named[name.text] = found
        before = sorted(found.entities)
        if written.labels:
            found.entities &= named_by(written.labels, self._env, nodes=True)
        if not found.entities:
            known = f"This node is {listing(before, '|', 80)}. " * (
                len(before) < len(self._entities)
            )
            message = f"{known}A node has one label. For either of two, write (n:A|B)."
            raise CypherError(Code.INVALID_PATTERN, message, written)
        return found

    def _hop_candidates(
        self, path: syntax.PathPattern, nodes: Sequence[NodeCandidates]
    ) -> Iterator[HopCandidates]:
        if path.shortest and len(path.relationships) != 1:
            raise unsupported("A shortest path has one relationship, as in (a)-[*]->(b).", path)
        for written, ends in zip(path.relationships, pairwise(nodes), strict=True):
            variants = self._env.context.ontology.variants
            if written.types:
                names = named_by(written.types, self._env, nodes=False)
                variants = tuple(one for one in variants if one.type in names)
            yield HopCandidates(written, *ends, variants)

    def _node(self, written: syntax.NodePattern, candidates: NodeCandidates) -> Variable:
        if candidates not in self._variables:
            name = written.variable
            variable = Variable(self._node_type(candidates.entities), name.text if name else "")
            self._variables[candidates] = variable
            if name and name.text not in self._env.names:
                self._define(name, variable)
        return self._variables[candidates]

    def _hop(self, candidates: HopCandidates, path: syntax.PathPattern) -> Hop:
        written, steps = candidates.written, tuple(candidates.steps)
        start, end = self._variables[candidates.start], self._variables[candidates.end]
        variants = frozenset(step.variant for step in steps)
        name = written.variable.text if written.variable else ""
        if written.length is None:
            sources = (end if step.reversed else start for step in steps)
            targets = (start if step.reversed else end for step in steps)
            of = RelationshipType(
                variants, frozenset({Origin()}), _either(sources), _either(targets)
            )
            hop = Hop(Variable(of, name), start, end, steps)
            if path.shortest:
                raise unsupported(
                    "A shortest path needs a length, as in (a)-[*1..5]->(b).", written
                )
        else:
            node = self._node_type(name for step in steps for name in (step.leaves, step.reaches))
            if path.shortest and written.length[0] > 1:
                raise unsupported("A shortest path starts at 0 or 1 hops. Write *..5.", written)
            lists = Variable(ListType(node)), Variable(INTEGER)
            length = VariableLength(*written.length, path.shortest, *lists)
            of = RelationshipType(variants, frozenset({Origin()}), node, node)
            hop = Hop(Variable(ListType(of), name), start, end, steps, length)
        self._name_hop(written.variable, hop)
        return hop

    def _name_hop(self, name: syntax.Name | None, hop: Hop) -> None:
        bound = self._bound(name, type(hop.variable.type))
        if name and (bound is None or any(bound is one for one in self._compared())):
            self._define(name, hop.variable)
        elif bound and bound.type != NULL:
            if isinstance(bound.type, ListType) and not isinstance(
                bound.type.element, RelationshipType
            ):
                raise invalid("This list does not hold relationships. Use a new name.", name or 0)
            self._conditions.append(test("=", hop.variable, bound))

    def _compared(self) -> Iterator[Expression]:
        return (one.arguments[1] for one in self._conditions if isinstance(one, Call))

    def _bound(self, name: syntax.Name | None, wanted: type) -> Expression | None:
        """The value that the row has under this name. A pattern with a null in it has no match."""
        bound = self._env.names.get(name.text) if name else None
        if bound is None or name is None:
            return None
        if bound.type == NULL:
            self._conditions.append(FALSE)
        elif not isinstance(bound.type, wanted):
            raise invalid(f"{clip(name.text)} is {bound.type} already. Use a new name here.", name)
        return bound

    def _define(self, name: syntax.Name, value: Expression) -> None:
        if earlier := self._names.get(name.text) or self._env.names.get(name.text):
            raise invalid(
                f"{clip(name.text)} is {earlier.type} already. Use a new name here.", name
            )
        self._names[name.text] = value

    def _of(self, names: Iterable[str]) -> frozenset[Entity]:
        return frozenset(self._entities[name] for name in names)

    def _node_type(self, names: Iterable[str]) -> NodeType:
        return NodeType(self._of(names), frozenset({Origin()}))


def _either(nodes: Iterable[Expression]) -> NodeType:
    return _node_type(common(node.type for node in nodes))


def _node_type(of: Type) -> NodeType:
    assert isinstance(of, NodeType)
    return of


def _path(start: Variable, hops: Sequence[Hop]) -> Expression:
    nodes: list[Expression] = [list_of([start])]
    relationships: list[Expression] = []
    length: Expression = integer(sum(hop.path is None for hop in hops))
    for hop in hops:
        nodes.append(hop.path.nodes if hop.path else list_of([hop.end]))
        relationships.append(hop.variable if hop.path else list_of([hop.variable]))
        if hop.path:
            alone = length == integer(0)
            length = hop.path.length if alone else Call(INTEGER, "+", (length, hop.path.length))
    lists = [reduce(_appended, one or [list_of([])]) for one in (nodes, relationships)]
    node, relationship = (one.type.element for one in lists if isinstance(one.type, ListType))
    return Call(PathType(_node_type(node), relationship), "path", (*lists, length))


def _appended(one: Expression, other: Expression) -> Expression:
    return Call(common([one.type, other.type]), "append", (one, other))
