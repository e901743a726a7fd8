"""A graph with rules of access, and what each caller may see of it. No product code decides."""

from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from tests.oracle.generate.graphs import random_graph
from tests.oracle.graph import Column, Graph, Ref

ROLES = ["guest", "reporter", "developer", "maintainer", "owner"]
# Some begin with the letters of another and are not under it, and a row's need not end in `/`.
ROW_PATHS = ["1/", "1/2/", "1/2/3/", "1/2", "1/22/", "1/22", "1/2/33/", "11/", "2/", "é/_/", ""]
ORGANIZATIONS = {
    Column("integer", "UInt8"): [0, 1, 2],
    Column("text", "String"): ["", "acme", "Acme"],
}


class Names(NamedTuple):
    """The properties that are added. A `mark` is a number by which to find an element's cells."""

    path: str
    org: str
    mark: str


NODE, EDGE = Names("path", "org", "mark"), Names("edge_path", "edge_org", "edge_mark")


@dataclass(frozen=True)
class Rule:
    """`floor` is the role that a path needs, if the rows are scoped by path."""

    floor: str | None
    by_org: bool
    ability: bool
    admin_only: frozenset

    def admits(self, caller, path, org):
        on_path = not self.floor or any(
            segments(path)[: len(segments(granted))] == segments(granted)
            for granted, role in caller.grants
            if ROLES.index(role) >= ROLES.index(self.floor)
        )
        return on_path and (not self.by_org or org == caller.org)

    def kept_from(self, caller):
        return frozenset() if caller.admin else self.admin_only


def segments(path):
    return path.removesuffix("/").split("/")


def shape(properties):
    """Variants with the same properties have one rule, since one entry may map them all."""
    return tuple(name for name in properties if name not in EDGE)


@dataclass(frozen=True)
class Secured:
    """`rules` are by an entity's name or a variant's `shape`. `orgs` are those that rows have."""

    graph: Graph
    rules: dict
    orgs: list

    def hidden_from(self, caller):
        """The marks of the nodes and edges that must leave no trace."""
        nodes = {
            Ref(name, node.key): node.properties[NODE.mark]
            for name, entity in self.graph.entities.items()
            for node in entity.nodes
            if Ref(name, node.key) in caller.denied
            or not self.rules[name].admits(caller, *place(node, NODE))
        }
        return set(nodes.values()) | {
            edge.properties[EDGE.mark]
            for variant in self.graph.variants
            for edge in variant.edges
            if Ref(variant.source, edge.source) in nodes
            or Ref(variant.target, edge.target) in nodes
            or not self.rules[shape(variant.properties)].admits(caller, *place(edge, EDGE))
        }

    def less(self, marks=(), properties=lambda rule: ()):
        """The graph as queries know it, less the marked elements and each rule's `properties`."""

        def cut(kind, field, rule, mark):
            def kept(values):
                return {n: v for n, v in values.items() if n not in (mark, *properties(rule))}

            elements = tuple(
                one._replace(properties=kept(one.properties))
                for one in getattr(kind, field)
                if one.properties[mark] not in marks
            )
            return replace(kind, properties=kept(kind.properties), **{field: elements})

        entities = {}
        for name, entity in self.graph.entities.items():
            entity = cut(entity, "nodes", self.rules[name], NODE.mark)
            shown = tuple(one for one in entity.default_columns if one in entity.properties)
            entities[name] = replace(entity, default_columns=shown)
        variants = tuple(
            cut(one, "edges", self.rules[shape(one.properties)], EDGE.mark)
            for one in self.graph.variants
        )
        return Graph(entities, variants)


def place(element, names):
    return element.properties[names.path], element.properties[names.org]


def random_secured(dice, storage):
    """One with some edges, that really takes the storage's pattern."""
    org = dice.pick(ORGANIZATIONS)
    while True:
        graph = random_graph(dice)
        graph = placed(dice, without_dangling_edges(graph) if dice.chance(0.3) else graph, org)
        if len(graph.links) >= 8 and storage.suits(graph):
            break
    rules = {
        name: random_rule(dice, sorted({*one.properties} - {*one.key_properties, NODE.mark}), True)
        for name, one in graph.entities.items()
    }
    for names in dict.fromkeys(shape(one.properties) for one in graph.variants):
        rules[names] = random_rule(dice, [*names, EDGE.path, EDGE.org], False)
    return Secured(graph, rules, ORGANIZATIONS[org])


def random_rule(dice, properties, for_nodes):
    by_path = dice.chance(0.55 if for_nodes else 0.35)
    return Rule(
        floor=dice.pick([*ROLES, "reporter"]) if by_path else None,
        by_org=dice.chance(0.2 if for_nodes else 0.1),
        ability=for_nodes and dice.chance(0.4),
        admin_only=frozenset(name for name in properties if dice.chance(0.25)),
    )


def without_dangling_edges(graph):
    """A snapshot of such a graph lets the compiler trust an edge's keys."""
    variants = []
    for one in graph.variants:
        ends = [(Ref(one.source, e.source), Ref(one.target, e.target), e) for e in one.edges]
        edges = tuple(e for source, target, e in ends if {source, target} <= graph.nodes.keys())
        variants.append(replace(one, edges=edges))
    return Graph(graph.entities, tuple(variants))


def placed(dice, graph, org):
    """Each element gets a path, an organization and a mark. An edge often has those of one end."""
    marks = count(1)
    paths = ["1/2/", "1/22/", *dice.some(ROW_PATHS, 1, 4)]
    orgs = ORGANIZATIONS[org] + [dice.pick(ORGANIZATIONS[org])] * 4
    columns = Column("text", "String"), org, Column("integer", "UInt16")

    def put(element, names, where=None):
        values = *(where or (dice.pick(paths), dice.pick(orgs))), next(marks)
        return element._replace(properties=with_added(element.properties, names, values))

    entities = {
        name: replace(
            one,
            properties=with_added(one.properties, NODE, columns),
            nodes=tuple(put(node, NODE) for node in one.nodes),
        )
        for name, one in graph.entities.items()
    }
    variants = []
    for one in graph.variants:
        end = dice.pick(["source", "target"])
        leaders = entities[getattr(one, end)].nodes if dice.chance(0.6) else ()
        places = {node.key: place(node, NODE) for node in leaders}
        edges = tuple(put(edge, EDGE, places.get(getattr(edge, end))) for edge in one.edges)
        properties = with_added(one.properties, EDGE, columns)
        variants.append(replace(one, properties=properties, edges=edges))
    return Graph(entities, tuple(variants))


def with_added(properties, names, values):
    return properties | dict(zip(names, values, strict=True))
