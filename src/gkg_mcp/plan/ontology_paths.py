"""Finds the relationships that lead from one entity to another in the ontology."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence

from gkg_mcp.catalog.ontology import Ontology, Variant
from gkg_mcp.errors import Code, QueryError, nearest
from gkg_mcp.plan.keywords import Direction
from gkg_mcp.plan.pattern import Step
from gkg_mcp.plan.problems import clip, fitting, listing, shown


def relationship_type(written: str, ontology: Ontology, ends: Sequence[str] = ()) -> str:
    """The type that `written` names. `ends` are the entities to join, where they are known."""
    if found := fitting(written, ontology.relationships):
        return found
    told = []
    if "|" in written or "," in written:
        told.append('Several types are a list: ["A", "B"].')
    elif close := nearest(written, ontology.relationships, 2):
        told.append(f"Did you mean {listing(map(shown, close), ' or ', 70)}?")
    if ends:
        told.append(how_to_join(ontology, *ends))
    told = told or [f"Valid: {listing(ontology.relationships)}."]
    message = f"There is no relationship {shown(written)}. {' '.join(told)}"
    raise QueryError.of(Code.UNKNOWN_RELATIONSHIP, message)


def variants_of(types: Sequence[str], ontology: Ontology) -> Sequence[Variant]:
    """With no types, every variant."""
    named = [variant for name in types for variant in ontology.relationships[name]]
    return named if types else ontology.variants


def steps_of(variants: Iterable[Variant], direction: Direction) -> list[Step]:
    reversals = [False, True] if direction is Direction.BOTH else [direction is Direction.INCOMING]
    return [Step(variant, reverse) for variant in variants for reverse in reversals]


def on_walks(
    steps: Sequence[Step], start: str, end: str, least: int, most: int
) -> tuple[Step, ...]:
    """The steps that lie on some walk of `least` to `most` of them, from `start` to `end`."""
    ends = [(step.leaves, step.reaches) for step in steps]
    before = _lengths(ends, start, most - 1)
    after = _lengths([(reaches, leaves) for leaves, reaches in ends], end, most - 1)
    return tuple(
        step
        for step, (leaves, reaches) in zip(steps, ends, strict=True)
        if any(
            least <= one + 1 + other <= most for one in before[leaves] for other in after[reaches]
        )
    )


def how_to_join(ontology: Ontology, start: str, end: str) -> str:
    """The relationships between two entities or, with none, the shortest chain of them."""
    direct = [one for one in ontology.variants if {one.source, one.target} == {start, end}]
    if direct:
        return f"These join them: {listing(map(arrow, direct), room=140)}."
    if chain := shortest_chain(steps_of(ontology.variants, Direction.BOTH), start, end):
        links = listing((arrow(step.variant) for step in chain), room=150)
        return f"No one edge joins them. Add a node for each stop of: {links}."
    return f"No chain of relationships joins {clip(start)} and {clip(end)}."


def arrow(variant: Variant) -> str:
    return f"{variant.source}-{variant.type}->{variant.target}"


def _lengths(ends: Sequence[tuple[str, str]], start: str, most: int) -> dict[str, list[int]]:
    """For each entity, the lengths of the walks that reach it from `start`."""
    lengths, frontier = defaultdict(list, {start: [0]}), {start}
    for length in range(1, most + 1):
        frontier = {reaches for leaves, reaches in ends if leaves in frontier}
        for entity in frontier:
            lengths[entity].append(length)
    return lengths


def shortest_chain(steps: Sequence[Step], start: str, end: str) -> tuple[Step, ...]:
    leaving = defaultdict(list)
    for step in steps:
        leaving[step.leaves].append(step)
    waiting, seen = deque([(start, tuple[Step, ...]())]), {start}
    while waiting:
        entity, chain = waiting.popleft()
        for step in leaving[entity]:
            if step.reaches == end:
                return (*chain, step)
            if step.reaches not in seen:
                seen.add(step.reaches)
                waiting.append((step.reaches, (*chain, step)))
    return ()
