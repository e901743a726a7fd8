"""Planning `MATCH` and `OPTIONAL MATCH`: a pattern, and all the conditions on it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, product

from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.clauses.patterns import Pattern, relationship_type, resolve_pattern
from gkg_mcp.languages.cypher.environment import Environment
from gkg_mcp.languages.cypher.errors import invalid, unsupported
from gkg_mcp.languages.cypher.expressions.comparisons import comparison
from gkg_mcp.languages.cypher.expressions.elements import element_property
from gkg_mcp.languages.cypher.expressions.resolve_expression import condition, resolve
from gkg_mcp.plan.relational.expressions import (
    NOTHING,
    Call,
    Expression,
    Iterate,
    Literal,
    Variable,
    conjuncts,
    integer,
    test,
    variables,
)
from gkg_mcp.plan.relational.operators import Filter, Hop, Match, Operator, applied
from gkg_mcp.plan.relational.types import BOOLEAN, ListType, NodeType, RelationshipType


def plan_match(clause: syntax.Match, env: Environment) -> Environment:
    if not clause.optional:
        return _required(clause, env)
    inner = _required(clause, replace(env, steps=[]))
    step = applied("optional", inner.steps, env.visible)
    env.steps.append(step)
    # A variable is null where there was no match. A path is put together from several.
    names = {
        name: value
        if isinstance(value, Variable)
        else Call(value.type, "CASE", (step.found, value, NOTHING))
        for name, value in inner.names.items()
        if name not in env.names
    }
    return env.binding(names)


def plan_where(written: syntax.Expression, env: Environment) -> None:
    """The conditions that need no subquery come first, so that the others see fewer rows."""
    plain, later = _split(written, env)
    _filter(plain, env.steps)
    env.steps.extend(later)


def _required(clause: syntax.Match, outer: Environment) -> Environment:
    pattern = resolve_pattern(clause.paths, outer)
    env = outer.binding(pattern.names)
    later: list[Operator] = []
    conditions = [*pattern.conditions, *_inline_conditions(pattern, replace(env, steps=later))]
    if later:
        raise unsupported("A subquery cannot stand inside a pattern. Put it in WHERE.", clause)
    if clause.condition:
        plain, later = _split(clause.condition, env)
        conditions += plain
    hops, conditions = _pushed_into_paths([hop for _, hop in pattern.hops], conditions)
    filters = [step.condition for step in later if isinstance(step, Filter)]
    _check_shortest_paths(hops, [*conditions, *filters], clause)
    coupled = [hop for hop in hops if not hop.path and _may_be_coupled(hop)]
    conditions += _same_rows(coupled, env.coupled)
    conditions += filter(None, (_different(*pair) for pair in combinations(hops, 2)))
    _add(Match(pattern.nodes, tuple(hops), tuple(conditions)), env.steps)
    env.steps.extend(later)
    return replace(env, coupled=(*env.coupled, *coupled))


def _split(written: syntax.Expression, env: Environment) -> tuple[list[Expression], list[Operator]]:
    """The conditions that a row can be tested for as it is, and the steps that test the others."""
    plain, later = list[Expression](), list[Operator]()
    if isinstance(written, syntax.Operation) and written.operator == "AND":
        for first, second in (_split(part, env) for part in written.operands):
            plain += first
            later += second
        return plain, later
    found = condition(written, replace(env, steps=later, allows_windows=False))
    return ([], [*later, Filter(found)]) if later else (list(conjuncts(found)), [])


def _filter(conditions: Sequence[Expression], steps: list[Operator]) -> None:
    if steps and isinstance(last := steps[-1], Match):
        steps[-1] = replace(last, conditions=(*last.conditions, *conditions))
    else:
        steps += map(Filter, conditions)


def _add(match: Match, steps: list[Operator]) -> None:
    """Two patterns in a row are one join, whose order the compiler can choose freely."""
    last = steps[-1] if steps else None
    if isinstance(last, Match):
        both = {node: found & last.nodes.get(node, found) for node, found in match.nodes.items()}
        if all(both.values()):
            conditions = *last.conditions, *match.conditions
            steps[-1] = Match({**last.nodes, **both}, (*last.hops, *match.hops), conditions)
            return
    steps.append(match)


def _inline_conditions(pattern: Pattern, env: Environment) -> Iterator[Expression]:
    """Those of `(n {name: 'x'})` and `(n WHERE …)`."""
    for node, variable in pattern.written_nodes:
        yield from _conditions_on(node, variable, env)
    for written, hop in pattern.hops:
        if not hop.path:
            yield from _conditions_on(written, hop.variable, env)
            continue
        item = Variable(relationship_type(hop))
        inner = env.binding({written.variable.text: item}) if written.variable else env
        for found in _conditions_on(written, item, inner):
            yield Iterate(BOOLEAN, "all", item, hop.variable, found)


def _conditions_on(
    written: syntax.NodePattern | syntax.RelationshipPattern, element: Variable, env: Environment
) -> Iterator[Expression]:
    if isinstance(written.properties, syntax.Parameter):
        raise invalid("A parameter cannot be a whole map here. Write {name: $name}.", written)
    assert isinstance(element.type, NodeType | RelationshipType)
    for key, value in written.properties.entries if written.properties else ():
        equality = syntax.Operation("=", (key, value), start=key.start, end=value.end)
        stored = element_property(element, element.type, key)
        yield comparison(equality, stored, resolve(value, env), env)
    if written.condition:
        yield from conjuncts(condition(written.condition, env))


def _pushed_into_paths(
    hops: Sequence[Hop], conditions: Sequence[Expression]
) -> tuple[list[Hop], list[Expression]]:
    """`all(r IN relationships(p) WHERE …)` and its kin become conditions on each step of a path."""
    lists = {
        one: at for at, hop in enumerate(hops) if hop.path for one in (hop.variable, hop.path.nodes)
    }
    found, kept, waiting = list(hops), [], list(reversed(conditions))
    while waiting:
        match one := waiting.pop():
            case Iterate(kind="all" | "none", source=Call(_, "append", pieces)):
                waiting += (replace(one, source=piece) for piece in pieces)
            case Iterate(kind="all" | "none", source=Variable() as source) if (
                source in lists and set(variables(one.body)) <= {one.item}
            ):
                hop = found[lists[source]]
                assert hop.path
                on_each = one.item, one.body if one.kind == "all" else test("NOT", one.body)
                path = replace(hop.path, conditions=(*hop.path.conditions, on_each))
                found[lists[source]] = replace(hop, path=path)
            case _:
                kept.append(one)
    return found, kept


def _check_shortest_paths(
    hops: Sequence[Hop], conditions: Sequence[Expression], clause: syntax.Match
) -> None:
    """A condition on a shortest path chooses among all paths, so few can be tested later."""
    for hop in hops:
        if not hop.path or not hop.path.shortest:
            continue
        for one in conditions:
            if {hop.variable, hop.path.nodes, hop.path.length}.isdisjoint(variables(one)):
                continue
            match one:
                case Call(_, "<" | "<=", (hop.path.length, Literal())):
                    pass
                case Call(_, "NOT", (Call(_, "IS NULL"),)):
                    pass
                case Call(_, ">" | ">=" as sign, (hop.path.length, Literal(_, int(least)))) if (
                    least + (sign == ">") <= hop.path.least
                ):
                    pass
                case _:
                    raise unsupported(
                        "A shortest path takes only all(...) or none(...) over its nodes or "
                        "relationships. To test the path that was found, write WITH * WHERE ...",
                        clause.condition or clause,
                    )


def _different(one: Hop, other: Hop) -> Expression | None:
    """That two hops use no relationship twice. A shortest path is found on its own."""
    if relationship_type(one).variants.isdisjoint(relationship_type(other).variants):
        return None
    if any(hop.path and hop.path.shortest for hop in (one, other)):
        return None
    items = [Variable(relationship_type(hop)) if hop.path else hop.variable for hop in (one, other)]
    found: Expression = test("NOT", test("=", *items))
    for hop, item in zip((one, other), items, strict=True):
        if isinstance(hop.variable.type, ListType):
            found = Iterate(BOOLEAN, "all", item, hop.variable, found)
    return found


def _may_be_coupled(hop: Hop) -> bool:
    return any(step.variant.coupled_with for step in hop.steps)


def _same_rows(new: Sequence[Hop], earlier: Sequence[Hop]) -> Iterator[Expression]:
    """Coupled relationships that meet at a node of the pattern come from one row of their table."""
    for at, one in enumerate(new):
        partners = {name for step in one.steps for name in step.variant.coupled_with}
        for other in (*earlier, *new[:at]):
            if any(step.variant.type in partners for step in other.steps):
                for here, there in product((0, 1), repeat=2):
                    if (one.start, one.end)[here] is (other.start, other.end)[there]:
                        ends = integer(here), integer(there)
                        yield test("same_row", one.variable, other.variable, *ends)
