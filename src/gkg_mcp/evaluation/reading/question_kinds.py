"""The kinds of question about nodes and edges. Each gives a question with its truth.

A truth is computed from the response's data, never from a text. A kind gives None where the
draw leaves no fair question: one with a single right answer, and a wrong one to be tempted by.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from random import Random
from typing import NamedTuple

from gkg_mcp.evaluation.reading.scoring import Truth, normalize
from gkg_mcp.evaluation.reading.suite import Kind
from gkg_mcp.response.model import GraphResponse, Node, NodeRef
from gkg_mcp.response.node_key_text import key_text

_MOST_LISTED = 10
# Each encoding escapes in its own way, and renames `id` and `type` or not.
_PLAIN = re.compile(r'[^"\\|]{1,60}')
_RENAMED = ("id", "type")


@dataclass(frozen=True)
class Asked:
    """`blanks` fill the kind's wording in `prompts/evals/reading/`."""

    blanks: Mapping[str, str]
    truth: Truth


class _Step(NamedTuple):
    """An edge seen from one end. `direction` is what `there` is to `here`: "from" it or "to" it."""

    here: NodeRef
    relationship: str
    direction: str
    there: NodeRef


def _lookup(response: GraphResponse, rng: Random) -> Asked | None:
    if not (drawn := _draw_property(response, rng)):
        return None
    node, name, value = drawn
    if len(_having(response, node.type, name, value)) == len(_of(response, node.type)):
        return None
    return Asked({**_named(node.ref), "property": name}, Truth((value,)))


def _filter(response: GraphResponse, rng: Random) -> Asked | None:
    if not (drawn := _draw_property(response, rng)):
        return None
    node, name, value = drawn
    blanks = {"entity": node.type, "property": name, "value": value}
    return _listing(response, blanks, _having(response, node.type, name, value))


def _count(response: GraphResponse, rng: Random) -> Asked | None:
    if not response.nodes:
        return None
    entity = rng.choice(response.nodes).type
    return Asked({"entity": entity}, Truth((str(len(_of(response, entity))),)))


def _edge(response: GraphResponse, rng: Random) -> Asked | None:
    """Both ends have some edge of the type, so the names alone do not give the answer away."""
    if not (steps := [step for step in _steps(response) if step.direction == "from"]):
        return None
    step = rng.choice(steps)
    alike = [it for it in steps if it.relationship == step.relationship]
    joined = {it.there for it in alike if it.here == step.here}
    apart = [it.there for it in alike if it.there not in joined and it.there != step.here]
    if not apart:
        return None
    target = rng.choice([step.there, rng.choice(apart)])
    blanks = {**_named(step.here), **_named(target, "other_"), "relationship": step.relationship}
    return Asked(blanks, yes_or_no(target in joined))


def _degree(response: GraphResponse, rng: Random) -> Asked | None:
    if not (steps := _steps(response)):
        return None
    node = rng.choice(steps).here
    degree = sum(node in (edge.source, edge.target) for edge in response.edges)
    return Asked(_named(node), Truth((str(degree),))) if degree < len(response.edges) else None


def _neighbors(response: GraphResponse, rng: Random) -> Asked | None:
    if not (steps := _steps(response)):
        return None
    step = rng.choice(steps)
    blanks = {"relationship": step.relationship, "direction": step.direction}
    blanks |= {**_named(step.here), "other_entity": step.there.type}
    reached = _follow(steps, {step.here}, step)
    return _listing(response, blanks, {it for it in reached if it.type == step.there.type})


def _two_hops(response: GraphResponse, rng: Random) -> Asked | None:
    if not (steps := _steps(response)):
        return None
    first = rng.choice(steps)
    if not (onward := [it for it in steps if it.here == first.there and it.there != first.here]):
        return None
    second = rng.choice(onward)
    reached = _follow(steps, _follow(steps, {first.here}, first), second)
    if first.here in reached:  # Readers differ on whether the way back counts.
        return None
    blanks = {**_named(first.here), "other_entity": second.there.type}
    blanks |= {"first": first.relationship, "first_direction": first.direction}
    blanks |= {"second": second.relationship, "second_direction": second.direction}
    return _listing(response, blanks, {it for it in reached if it.type == second.there.type})


def _path(response: GraphResponse, rng: Random) -> Asked | None:
    paths: dict[int | None, list[NodeRef]] = {}
    edges = response.edges if response.query_type == "path_finding" else ()
    for edge in sorted(edges, key=lambda it: (it.path_id, it.step)):
        start, end = (edge.target, edge.source) if edge.reversed else (edge.source, edge.target)
        paths.setdefault(edge.path_id, [start]).append(end)
    if not (long := [path for path in paths.values() if len(path) > 2]):
        return None
    path = rng.choice(long)
    if sum((it[0], it[-1]) == (path[0], path[-1]) for it in paths.values()) > 1:
        return None
    if len({node for it in paths.values() for node in it}) < 4:
        return None
    step = rng.randrange(1, len(path) - 1)
    blanks = {**_named(path[0]), **_named(path[-1], "other_"), "step": str(step)}
    return Asked(blanks, _ids([path[step]]))


def _top_row(response: GraphResponse, rng: Random) -> Asked | None:
    if len(response.group_columns) != 1 or not response.columns:
        return None
    group, column = response.group_columns[0].name, rng.choice(response.columns).name
    values = [row.get(column) for row in response.rows]
    numbers = [it for it in values if isinstance(it, (int, float, Decimal))]
    if len(numbers) < max(3, len(values)):
        return None
    extreme, best = rng.choice([("highest", max(numbers)), ("lowest", min(numbers))])
    if numbers.count(best) > 1:
        return None
    cell = response.rows[numbers.index(best)][group]
    blanks = {"extreme": extreme, "column": column}
    if isinstance(cell, NodeRef):
        return Asked(blanks | {"group": cell.type, "what": "id"}, _ids([cell]))
    text = short_text(cell)
    return Asked(blanks | {"group": group, "what": "name"}, Truth((text,))) if text else None


def _complete(response: GraphResponse, rng: Random) -> Asked | None:
    page = response.pagination
    if response.truncated or (page and page.has_more):
        return Asked({}, yes_or_no(False))
    # A last page does not say how many came before it.
    return Asked({}, yes_or_no(True)) if not page and (response.nodes or response.rows) else None


ASK: Mapping[Kind, Callable[[GraphResponse, Random], Asked | None]] = {
    "lookup": _lookup,
    "edge": _edge,
    "degree": _degree,
    "neighbors": _neighbors,
    "count": _count,
    "filter": _filter,
    "two_hops": _two_hops,
    "path": _path,
    "top_row": _top_row,
    "complete": _complete,
}


def _steps(response: GraphResponse) -> list[_Step]:
    """None for paths, which repeat an edge, or for hops, where an "edge" is a whole walk."""
    edges = response.edges
    if response.query_type == "path_finding" or any(edge.depth for edge in edges):
        return []
    forwards = [_Step(edge.source, edge.type, "from", edge.target) for edge in edges]
    return forwards + [_Step(edge.target, edge.type, "to", edge.source) for edge in edges]


def _follow(steps: list[_Step], starts: set[NodeRef], like: _Step) -> set[NodeRef]:
    way = like.relationship, like.direction
    return {
        it.there for it in steps if it.here in starts and (it.relationship, it.direction) == way
    }


def _draw_property(response: GraphResponse, rng: Random) -> tuple[Node, str, str] | None:
    if not response.nodes:
        return None
    node = rng.choice(response.nodes)
    shown = [
        (node, name, text)
        for name, value in node.properties.items()
        if name not in _RENAMED and (text := short_text(value)) and text != key_text(node.id)
    ]
    return rng.choice(shown) if shown else None


def short_text(value: object) -> str | None:
    """A value that can be said in a short answer, the same from every encoding."""
    if isinstance(value, bool):
        return str(value).lower()
    text = str(value) if isinstance(value, (str, int, float, Decimal)) else ""
    return text if _PLAIN.fullmatch(text) and text.isprintable() and normalize(text) else None


def _of(response: GraphResponse, entity: str) -> list[Node]:
    return [node for node in response.nodes if node.type == entity]


def _having(response: GraphResponse, entity: str, name: str, text: str) -> set[NodeRef]:
    return {it.ref for it in _of(response, entity) if short_text(it.properties.get(name)) == text}


def _listing(response: GraphResponse, blanks: dict[str, str], nodes: set[NodeRef]) -> Asked | None:
    """Listing every node of the type is never right."""
    shown = _of(response, next(iter(nodes)).type)
    return Asked(blanks, _ids(nodes)) if len(nodes) < min(len(shown), _MOST_LISTED + 1) else None


def _ids(nodes: Iterable[NodeRef]) -> Truth:
    nodes = list(nodes)
    return Truth(tuple(sorted(key_text(node.id) for node in nodes)), entity=nodes[0].type)


def yes_or_no(holds: bool) -> Truth:
    return Truth(("yes" if holds else "no",))


def _named(node: NodeRef, prefix: str = "") -> dict[str, str]:
    return {f"{prefix}entity": node.type, f"{prefix}id": key_text(node.id)}
