"""Random `MATCH` clauses. Each pattern follows a walk through the schema, so none is refused."""

from tests.cypher.oracle.generate import expressions
from tests.cypher.oracle.generate.scope import SCALARS, Type, list_of
from tests.cypher.oracle.tree import Element, Match, Name, PathPattern

LENGTHS = [(0, 1), (0, 2), (1, 1), (1, 2), (1, 2), (1, 3), (2, 2), (2, 3), (1, None), (0, None)]


def random_match(scope, optional=False, single=False):
    """The clause, and the scope after it. With `single`, it has just one path."""
    dice, pattern = scope.dice, Pattern(scope)
    if not single and dice.chance(0.06):
        return pattern.shortest(optional)
    paths = [pattern.path(dice.pick([1, 1, 2] if single else [0, 1, 1, 1, 2, 2, 3]))]
    if not single and dice.chance(0.15):
        paths.append(pattern.path(dice.pick([0, 1])))
    after = scope.having(pattern.new)
    where = expressions.condition(after, dice.pick([0, 1, 2])) if dice.chance(0.4) else None
    if len(nodes := after.of_kind("node")) > 1 and dice.chance(0.08):
        where = expressions.alternatives(after, nodes)
    return Match(tuple(paths), where, optional), after


class Pattern:
    def __init__(self, scope):
        self.scope, self.dice, self.variants = scope, scope.dice, scope.graph.variants
        self.new = {}

    def path(self, hops):
        dice = self.dice
        known = self._nodes()
        start = dice.pick(known) if known and dice.chance(0.85) else None
        entity = known[start].of if start else self._entity()
        first, elements, relationships = Type("node", entity), [self._node(entity, start)], []
        for _ in range(hops if self._steps(entity) else 0):
            length = dice.pick(LENGTHS) if dice.chance(0.18) else None
            relationship, of, entity = self._relationship(entity, length)
            again = [name for name, its in self._nodes().items() if its.of == entity]
            end = dice.pick(again) if again and dice.chance(0.15) else None
            elements += [relationship, self._node(entity, end)]
            relationships.append(of)
        name = self.scope.fresh("p") if relationships and dice.chance(0.15) else None
        if name:
            self.new[name] = Type("path", (first, relationships[0]))
        return PathPattern(tuple(elements), name)

    def shortest(self, optional):
        """Which of several paths `shortestPath` gives is open, so only its length is read."""
        dice, scope = self.dice, self.scope
        known = {name: of for name, of in self._nodes().items() if self._steps(of.of)}
        start = dice.pick(known) if known else None
        entity = known[start].of if start else self._entity()
        first = self._node(entity, start, named=True)
        length = dice.pick([0, 1, 1]), dice.pick([1, 2, 3, None])
        relationship, of, reached = self._relationship(entity, length, named=False)
        last, name = self._node(reached, None, named=True), scope.fresh("p")
        function = dice.pick(["shortestPath", "allShortestPaths"])
        whole = Type("path", (Type("node", entity), of))
        self.new[name] = Type("shortest path") if function == "shortestPath" else whole
        apart = expressions.call("({} <> {})", Name(first.name), Name(last.name))
        path = PathPattern((first, relationship, last), name, function)
        return Match((path,), apart if length[0] else None, optional), scope.having(self.new)

    def _entity(self):
        links = self.scope.graph.links
        ends = [end.type for link in links for end in (link.source, link.target)]
        return self.dice.pick(ends or [one.source for one in self.variants])

    def _nodes(self):
        return {n: of for n, of in (self.scope.names | self.new).items() if of.kind == "node"}

    def _steps(self, entity, arrow="--"):
        """Each variant's number, the arrow that crosses it from the entity, and where it leads."""
        steps = [(at, "-->", v.target) for at, v in enumerate(self.variants) if v.source == entity]
        steps += [(at, "<--", v.source) for at, v in enumerate(self.variants) if v.target == entity]
        return [step for step in steps if arrow in step[1]]

    def _node(self, entity, name, named=False):
        dice = self.dice
        if name:
            return Element(name, (entity,) * dice.chance(0.15))
        labels = dice.pick([[], [entity], [entity], [entity, dice.pick(self.scope.graph.entities)]])
        of = Type("node", entity, only=set(labels) == {entity})
        name = self._named("n", of, named or dice.chance(0.85))
        return Element(name, tuple(dict.fromkeys(labels)), self._property_map(of))

    def _relationship(self, entity, length, named=True):
        """The element, the type of one relationship of it, and the entity that it reaches."""
        dice = self.dice
        first, arrow, entity = dice.pick(self._steps(entity))
        arrow = "--" if dice.chance(0.25) else arrow
        types = [self.variants[first].type]
        if length and length[1] != 1 and (onward := self._steps(entity, arrow)):
            second, _, entity = dice.pick(onward)
            types.append(self.variants[second].type)
        elif length and length[0] > 1:
            length = 1, length[1]
        types += [dice.pick(self.variants).type] * dice.chance(0.2)
        of = Type("relationship", first)
        name = self._named("r", list_of(of) if length else of, named and dice.chance(0.45))
        written = tuple(dict.fromkeys(types)) if dice.chance(0.8) else ()
        return Element(name, written, self._property_map(of), arrow, length), of, entity

    def _named(self, stem, of, shown):
        name = self.scope.fresh(stem if shown else "_")
        self.new |= {name: of} if shown else {}
        return name

    def _property_map(self, of):
        properties = [one for one in self.scope.properties(of).items() if one[1].kind in SCALARS]
        if not properties or not self.dice.chance(0.07):
            return ()
        name, its = self.dice.pick(properties)
        return ((name, self.scope.constant(its, name)),)
