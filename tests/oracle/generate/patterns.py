"""Random patterns: chains, stars and cycles, with optional and absent parts at any depth."""

from tests.oracle.evaluator.answer import listed
from tests.oracle.evaluator.parts import ends, split
from tests.oracle.evaluator.steps import can_join, hops_of, joining_variants
from tests.oracle.generate.filters import edge_fields, node_fields, random_filters, random_selection

# Many are words of SQL, names of properties, or names that a compiler might make up.
NODE_ALIASES = ["a", "b", "u", "t", "id", "select", "end", "n0", "n1", "e0", "name"]
EDGE_ALIASES = ["r", "e", "e1", "from", "key", "n2"]
HOPS = [[1, 1], [1, 2], [1, 2], [1, 3], [2, 2], [2, 3], [3, 3], [2, 5], [1, 10]]
DIRECTIONS = ["outgoing", "incoming", "both"]


def random_pattern(dice, graph):
    """The `nodes` and `relationships` of a query, and the fields that it can show, by alias."""
    pattern = random_shape(dice, graph)
    entities = {spec["id"]: graph.entities[spec["entity"]] for spec in pattern["nodes"]}
    share = 0.9 if len(entities) == 1 else 0.35
    names, visible = dice.shuffled(EDGE_ALIASES), {}
    for part in split(pattern).subtree():
        referable = {
            f"{alias}.{name}": field
            for outer in part.lineage()
            for alias in outer.aliases
            for name, field in node_fields(entities[alias]).items()
        }
        for spec in (spec for spec in pattern["nodes"] if spec["id"] in part.aliases):
            spec |= random_selection(dice, entities[spec["id"]], share, referable)
            if part.visible:
                spec |= random_columns(dice, entities[spec["id"]])
                visible[spec["id"]] = node_fields(entities[spec["id"]])
        for relationship in (pattern["relationships"][at] for at in part.relationships):
            fields = relationship_fields(graph, relationship, entities)
            plain = hops_of(relationship) == [1, 1]
            if fields and dice.chance(0.3):
                relationship["filters"] = random_filters(dice, fields, referable if plain else {})
            if part.visible and plain and fields and dice.chance(0.25):
                relationship["columns"] = "*" if dice.chance(0.2) else dice.some(fields, 1, 2)
            if part.visible and dice.chance(0.3):
                relationship["id"] = names.pop()
                visible[relationship["id"]] = fields if plain else {}
    return pattern, visible


def random_columns(dice, entity):
    columns = dice.some(sorted({*entity.properties, "id"}), 1, 3)
    return dice.maybe(0.4, columns="*" if dice.chance(0.3) else columns)


def relationship_fields(graph, relationship, entities):
    start, end = (entities[alias].name for alias in ends(relationship))
    if hops_of(relationship) == [1, 1]:
        return edge_fields(joining_variants(graph, relationship, start, end))
    # A filter on hops names a property of some variant of its types, and at least one is walked.
    variants = [one for one in graph.variants if one.type in listed(relationship["type"])]
    fields = edge_fields(variants)
    return {n: field for n, field in fields.items() if all(n in v.properties for v in variants)}


def random_shape(dice, graph):
    aliases = dice.shuffled(NODE_ALIASES)
    nodes, relationships = [{"id": aliases.pop(), "entity": dice.pick(graph.entities)}], []
    matches = dice.pick([["required"], ["required", "required", "optional", "optional", "absent"]])
    for _ in range(dice.pick([0, 1, 1, 1, 2, 2, 2, 3, 3])):
        for entity in dice.shuffled(graph.entities):
            new = {"id": aliases.pop(), "entity": entity}
            if found := random_relationship(dice, graph, dice.pick(nodes), new, matches):
                nodes.append(new)
                relationships.append(found)
                break
    for _ in range(dice.pick([0, 0, 0, 1, 1, 2])):
        if found := random_relationship(dice, graph, dice.pick(nodes), dice.pick(nodes), matches):
            relationships.append(found)
    pattern = {"nodes": dice.shuffled(nodes), "relationships": dice.shuffled(relationships)}
    return pattern if well_nested(pattern) else random_shape(dice, graph)


def well_nested(pattern):
    """Whether each relationship stays within its own part and the parts that enclose it."""
    for part in split(pattern).subtree():
        reach = [alias for outer in part.lineage() for alias in outer.aliases]
        inside = [alias for outer in part.lineage() if not outer.visible for alias in outer.aliases]
        for at in part.relationships:
            tied = set(ends(pattern["relationships"][at]))
            ties_out = not part.aliases and tied & set(inside) and tied - set(inside)
            if ties_out or tied - set(reach):
                return False
    return True


def random_relationship(dice, graph, one, other, matches):
    """A relationship that can join two nodes, if a few tries find one."""
    for _ in range(8):
        start, end = dice.shuffled([one, other])
        found = {"from": start["id"], "to": end["id"], "type": random_types(dice, graph)}
        found |= dice.maybe(0.45, direction=dice.pick(DIRECTIONS))
        found |= dice.maybe(0.2, hops=dice.pick(HOPS))
        if "hops" not in found and dice.chance(0.08):
            found["type"] = "*"
        if (match := dice.pick(matches)) != "required" or dice.chance(0.05):
            found["match"] = match
        directions = [found["direction"]] if "direction" in found else DIRECTIONS[:2]
        entities = start["entity"], end["entity"]
        if any(can_join(graph, found["type"], d, hops_of(found), *entities) for d in directions):
            return found
    return None


def random_types(dice, graph):
    types = sorted({variant.type for variant in graph.variants})
    return dice.some(types, 1, 3) if dice.chance(0.3) else dice.pick(types)
