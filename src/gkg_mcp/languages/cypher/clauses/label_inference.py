"""Inferring from the ontology which labels and relationship types can fill a pattern."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from gkg_mcp.catalog.ontology import Variant
from gkg_mcp.errors import Code
from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.environment import Environment
from gkg_mcp.languages.cypher.errors import CypherError
from gkg_mcp.plan.ontology_paths import shortest_chain
from gkg_mcp.plan.pattern import Step
from gkg_mcp.plan.problems import listing

_DIRECTIONS = {"->": (False,), "<-": (True,), "--": (False, True)}


@dataclass(eq=False)
class NodeCandidates:
    """The entities that one node of a pattern may have. Inference narrows them."""

    entities: set[str]


@dataclass(eq=False)
class HopCandidates:
    written: syntax.RelationshipPattern
    start: NodeCandidates
    end: NodeCandidates
    variants: Sequence[Variant]
    steps: list[Step] = field(init=False)

    def __post_init__(self) -> None:
        ways = _DIRECTIONS[self.written.direction]
        self.steps = [Step(variant, way) for variant in self.variants for way in ways]


def infer(hops: Sequence[HopCandidates], env: Environment) -> None:
    """Narrow every node and hop until each fits its neighbors. Raises if one cannot."""
    for hop in hops:
        if not _fitting(hop, hop.steps):
            _turn_round(hop, env)
    changed = True
    while changed:
        changed = False
        for hop in hops:
            steps, starts, ends = _fitting(hop, hop.steps) or _turn_round(hop, env)
            changed |= (starts, ends) != (hop.start.entities, hop.end.entities)
            hop.start.entities &= starts
            hop.end.entities &= ends
            # A path of no length needs no step, but a scan must have a table to read.
            hop.steps = steps or hop.steps[:1]


def arrow(variant: Variant) -> str:
    return f"(:{variant.source})-[:{variant.type}]->(:{variant.target})"


def _fitting(
    hop: HopCandidates, steps: Sequence[Step]
) -> tuple[list[Step], set[str], set[str]] | None:
    """The steps that lie on a way from the hop's start to its end, and the entities at those."""
    starts, ends = hop.start.entities, hop.end.entities
    if hop.written.length is None:
        loops_only = hop.start is hop.end
        kept = [
            step
            for step in steps
            if step.leaves in starts
            and step.reaches in ends
            and (step.leaves == step.reaches or not loops_only)
        ]
        return (kept, {one.leaves for one in kept}, {one.reaches for one in kept}) if kept else None
    ahead = _reached(starts, steps)
    behind = _reached(ends, [step.opposite for step in steps])
    kept = [step for step in steps if step.leaves in ahead and step.reaches in behind]
    still = starts & ends if hop.written.length[0] == 0 else set()
    if not steps or not (kept or still):
        return None
    leaving, reaching = {step.leaves for step in kept}, {step.reaches for step in kept}
    return kept, still | (starts & leaving), still | (ends & reaching)


def _reached(starts: Iterable[str], steps: Sequence[Step]) -> set[str]:
    found = set(starts)
    while more := {step.reaches for step in steps if step.leaves in found} - found:
        found |= more
    return found


def _turn_round(hop: HopCandidates, env: Environment) -> tuple[list[Step], set[str], set[str]]:
    """Read an arrow that fits only the other way as that, with a note."""
    turned = [
        step.opposite for step in HopCandidates(hop.written, hop.start, hop.end, hop.variants).steps
    ]
    if not (found := _fitting(hop, turned)):
        raise _cannot_join(hop, env)
    hop.steps = found[0] or turned
    env.context.notes.append(f"An arrow was read the other way: {arrow(hop.steps[0].variant)}")
    return found


def _cannot_join(hop: HopCandidates, env: Environment) -> CypherError:
    ontology = env.context.ontology
    starts, ends = sorted(hop.start.entities), sorted(hop.end.entities)
    types = listing(dict.fromkeys(one.type for one in hop.variants), "|", 60)
    subject = f"{types} does not join" if hop.written.types else "No relationship joins"
    told = [f"{subject} {listing(starts, '|', 50)} and {listing(ends, '|', 50)}."]
    direct = [
        one
        for one in ontology.variants
        if (one.source in starts and one.target in ends)
        or (one.source in ends and one.target in starts)
    ]
    every = [Step(one, way) for one in ontology.variants for way in (False, True)]
    if direct:
        told.append(f"These do: {listing(map(arrow, direct), room=130)}.")
    elif chain := starts and ends and shortest_chain(every, starts[0], ends[0]):
        told.append(f"Go by (:{starts[0]}){''.join(map(_onward, chain))}.")
    elif hop.written.types:
        told.append("Join on a property, as in MATCH (a:A), (b:B) WHERE a.x = b.y.")
    if hop.written.types:
        told.append(f"It is {listing(map(arrow, hop.variants), room=100)}.")
    return CypherError(Code.INVALID_RELATIONSHIP, " ".join(told), hop.written)


def _onward(step: Step) -> str:
    left, right = ("<-", "-") if step.reversed else ("-", "->")
    return f"{left}[:{step.variant.type}]{right}(:{step.reaches})"
