"""Joining a pattern's inputs, the smallest join first, and testing each condition early."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, combinations
from math import prod

from gkg_mcp.compiler.index_lookups import for_lookups
from gkg_mcp.compiler.relational.estimates import distinct_values, population, share
from gkg_mcp.compiler.relational.expressions.comparisons import join_keys
from gkg_mcp.compiler.relational.expressions.compile_expression import predicate
from gkg_mcp.compiler.relational.expressions.elements import coupled_rows
from gkg_mcp.compiler.relational.expressions.values import Field, Record, Role, may_be_null
from gkg_mcp.compiler.relational.rows import Rows
from gkg_mcp.compiler.scans import Scans
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.relational.expressions import (
    Call,
    Expression,
    Property,
    Variable,
    operands,
    subexpressions,
    variables,
)
from gkg_mcp.plan.relational.properties import NEED_ONLY_KEYS, is_key, named_node
from gkg_mcp.plan.relational.types import (
    DURATION,
    NodeType,
    Primitive,
    RelationshipType,
)


@dataclass(frozen=True)
class JoinInput:
    """`partial` nodes have only their keys here. `tested` are the conditions that the rows meet."""

    rows: Rows
    partial: frozenset[Variable] = frozenset()
    tested: frozenset[int] = frozenset()


class JoinGraph:
    def __init__(self, scans: Scans, conditions: Sequence[Expression]) -> None:
        self._scans = scans
        self._conditions = conditions
        self._variables = [variables(one) for one in conditions]
        self._scanned: list[Rows] = []
        self.inputs: list[JoinInput] = []

    def add(self, *inputs: JoinInput) -> None:
        """Then join all that share a node or are tied by an equality."""
        self._scanned += (one.rows for one in inputs)
        self.inputs += map(self._filtered, inputs)
        while pairs := [pair for pair in combinations(self.inputs, 2) if self._are_tied(*pair)]:
            self._join(*min(pairs, key=lambda pair: self._size(*pair)))

    def rows(self) -> Rows:
        """The product of all the inputs."""
        while len(self.inputs) > 1:
            self._join(*sorted(self.inputs, key=lambda one: one.rows.size)[:2])
            self.add()
        return self.inputs[0].rows

    def _join(self, one: JoinInput, other: JoinInput) -> None:
        # ClickHouse holds the right side in memory.
        left, right = (one, other) if one.rows.size >= other.rows.size else (other, one)
        of_nodes: dict[Variable | None, list[tuple[Column, Column]]] = {
            node: list(join_keys(left.rows.values[node], right.rows.values[node]))
            for node in _shared(left, right)
        }
        used = dict(self._equalities(left, right))
        of_values = [pair for pairs in used.values() for pair in pairs]
        size = self._size(left, right)
        source = for_lookups(
            self._scans,
            left.rows.source,
            (key.sql for key, _ in chain(*of_nodes.values(), of_values)),
            keys=right.rows.size,
            share=size / max(1, left.rows.size),
        )
        # A node whose key both sides were tested for needs no hash table, which is slow to set up.
        if self._scans.plans_joins:
            for at in left.tested & right.tested:
                of_nodes.pop(named_node(self._conditions[at]), None)
        keys = chain(*of_nodes.values(), of_values)
        # Where both sides hold a node, the one that has its properties is kept.
        whole = left.partial & (right.rows.values.keys() - right.partial)
        ours = {name: value for name, value in left.rows.values.items() if name not in whole}
        theirs = {name: value for name, value in right.rows.values.items() if name not in ours}
        probed = replace(left.rows, source=source, values=ours)
        rows = probed.join(replace(right.rows, values=theirs), keys)
        partial = (left.partial - whole) | (right.partial & theirs.keys())
        joined = JoinInput(
            replace(rows, size=size),
            partial,
            left.tested | right.tested | used.keys(),
        )
        self.inputs = [each for each in self.inputs if each is not one and each is not other]
        self.inputs.append(self._filtered(joined))

    def _filtered(self, found: JoinInput) -> JoinInput:
        due = {
            at: condition
            for at, condition in enumerate(self._conditions)
            if at not in found.tested and _can_evaluate(found, condition, self._variables[at])
        }
        if not due:
            return found
        rows = found.rows.having(*(predicate(one, found.rows.values) for one in due.values()))
        size = max(1, rows.size * share(self._scans, due.values()))
        return JoinInput(replace(rows, size=size), found.partial, found.tested.union(due))

    def _are_tied(self, one: JoinInput, other: JoinInput) -> bool:
        return bool(_shared(one, other)) or any(self._equalities(one, other))

    def _equalities(
        self, left: JoinInput, right: JoinInput
    ) -> Iterator[tuple[int, list[tuple[Column, Column]]]]:
        """The conditions that a hash join can test, each with its pairs of keys."""
        for at, condition in enumerate(self._conditions):
            if at in left.tested | right.tested or not isinstance(condition, Call):
                continue
            for step in (1, -1):
                one, other = (left, right)[::step]
                if pairs := _join_keys(condition, one, other):
                    yield at, [pair if step == 1 else (pair[1], pair[0]) for pair in pairs]
                    break

    def _size(self, one: JoinInput, other: JoinInput) -> float:
        sizes = one.rows.size, other.rows.size
        if shared := _shared(one, other):
            return max(1, prod(sizes) / self._combinations(shared))
        # Equalities may say the same as each other, so only the strictest counts.
        values = [
            distinct_values(self._scans, self._conditions[at]) or min(sizes)
            for at, _ in self._equalities(one, other)
        ]
        return max(1, prod(sizes) / max([1, *values]))

    def _combinations(self, nodes: Sequence[Variable]) -> float:
        """Two nodes that a relationship links come in no more pairs than it has rows."""
        linking = [
            rows.size
            for rows in self._scanned
            if len(nodes) > 1 and all(node in rows.values for node in nodes)
        ]
        every = prod(population(self._scans, node.type) for node in nodes)
        return max(1, min([every, *linking]))


def _shared(one: JoinInput, other: JoinInput) -> list[Variable]:
    return [node for node in one.rows.values if node in other.rows.values]


def _can_evaluate(found: JoinInput, expression: Expression, read: Sequence[Variable]) -> bool:
    if any(one not in found.rows.values for one in read) or expression in found.partial:
        return False
    if found.partial.isdisjoint(read):
        return True
    for part in subexpressions(expression):
        for node in (
            one for one in operands(part) if isinstance(one, Variable) and one in found.partial
        ):
            held = found.rows.values[node]
            assert isinstance(held, Record)
            is_key = isinstance(part, Property) and _is_key_everywhere(part, held)
            if not is_key and not (isinstance(part, Call) and part.function in NEED_ONLY_KEYS):
                return False
    return True


def _is_key_everywhere(read: Property, held: Record) -> bool:
    in_keys = is_key(read.target.type, str(read.name))
    return in_keys and Field(Role.PROPERTY, read.name) in held.fields


def _join_keys(condition: Call, one: JoinInput, other: JoinInput) -> list[tuple[Column, Column]]:
    """Those for a condition whose first argument is in `one`, and whose second is in `other`."""
    if condition.function not in ("=", "same_row"):
        return []
    sides = list(zip((one, other), condition.arguments, strict=False))
    if not all(
        (read := variables(part)) and _can_evaluate(side, part, read) for side, part in sides
    ):
        return []
    values = [side.rows.evaluate(part) for side, part in sides]
    if condition.function == "same_row":
        ends = [one.rows.evaluate(end) for end in condition.arguments[2:]]
        pairs = list(coupled_rows([*values, *ends]))
        certain = all(
            isinstance(row, Column) and not may_be_null(row) for pair in pairs for row in pair
        )
        return [key for pair in pairs for key in join_keys(*pair)] if certain else []
    of = condition.arguments[0].type
    hashable = isinstance(of, Primitive | NodeType | RelationshipType) and of != DURATION
    return list(join_keys(*values)) if hashable else []
