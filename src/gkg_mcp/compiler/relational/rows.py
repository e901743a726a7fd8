"""The rows at one point of a plan: where they come from in SQL, and how each variable is held."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from gkg_mcp.compiler.relational.expressions.compile_expression import (
    evaluate,
    is_larger,
    predicate,
)
from gkg_mcp.compiler.relational.expressions.conversion import unified
from gkg_mcp.compiler.relational.expressions.numbers import Narrow, narrowest, widened
from gkg_mcp.compiler.relational.expressions.values import (
    FLAG,
    Constant,
    Record,
    Value,
    identity,
    leaves,
    map_leaves,
    sort_columns,
)
from gkg_mcp.compiler.relational_algebra import Relation, union
from gkg_mcp.compiler.sql import Name, Sql, call, separated
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.relational.expressions import Call, Expression, Iterate, Variable
from gkg_mcp.plan.relational.types import NULL

# An expression up to this size is written out at each use, which costs less than a subquery.
_INLINED = 60
# Up to this size in all, the columns of a record may each repeat an argument.
_REPEATED = 2_000


class SortColumn(NamedTuple):
    column: Column
    descending: bool = False
    nulls_first: bool = False


@dataclass(frozen=True)
class Rows:
    """The rows of `source` for which all of `where` holds. They are not yet a subquery.

    `order` is what the query has said of their order so far. In a subquery, `partition` names the
    outer row's variables: every step then treats the rows of each outer row on their own.
    `size` is a guess, which only chooses among plans. With `single`, there is at most one row.
    `largest_build` is the greatest size of the right side of any join so far.
    """

    source: Sql = "system.one"
    where: tuple[Sql, ...] = ()
    values: Mapping[Variable, Value] = field(default_factory=dict)
    order: tuple[SortColumn, ...] = ()
    partition: tuple[Variable, ...] = ()
    size: float = 1
    single: bool = False
    largest_build: float = 0

    def evaluate(self, expression: Expression) -> Value:
        return evaluate(expression, self.values)

    def having(self, *conditions: Sql) -> "Rows":
        return replace(self, where=(*self.where, *conditions))

    def filtered(self, condition: Expression) -> "Rows":
        return self.having(predicate(condition, self.values))

    def holding(self, values: Mapping[Variable, Value]) -> "Rows":
        return replace(self, values={**self.values, **values})

    def keeping(self, variables: Iterable[Variable]) -> "Rows":
        return replace(self, values={one: self.values[one] for one in variables}, order=())

    def extended(self, variable: Variable, value: Value) -> "Rows":
        rows = self.holding({variable: value})
        large = any(is_larger(leaf.sql, _INLINED) for leaf in leaves(value))
        return rows.subquery() if large else rows

    def computing(self, variable: Variable, expression: Expression) -> "Rows":
        rows, value = self._with_named_arguments(expression)
        return rows.extended(variable, value)

    def with_columns(
        self, columns: Sequence[Column], **clauses: Any
    ) -> tuple["Rows", list[Column]]:
        """A subquery that also computes these columns, and what they are called outside it."""
        held = [Variable(NULL) for _ in columns]
        rows = self.holding(dict(zip(held, columns, strict=True))).subquery(**clauses)
        outside = [leaf for one in held for leaf in leaves(rows.values[one])]
        return replace(rows, values={one: rows.values[one] for one in self.values}), outside

    def subquery(self, **clauses: Any) -> "Rows":
        """The same rows under new names. `clauses` are those of `Select`."""
        found = Relation(self.source, self._columns(0), self.where).subquery(**clauses)
        return replace(self._renamed(found, 0), source=found.source, where=())

    def changed(self, change: Callable[[Column], Column]) -> "Rows":
        values = {one: map_leaves(value, change) for one, value in self.values.items()}
        order = tuple(key._replace(column=change(key.column)) for key in self.order)
        return replace(self, values=values, order=order)

    def join(
        self, other: "Rows", keys: Iterable[tuple[Column, Column]], kind: str = "INNER"
    ) -> "Rows":
        """Rows whose `keys` are equal and not null. Of a variable in both, ours is kept."""
        pairs = [pair for pair in keys if not _always_equal(*pair)]
        if not pairs and kind != "INNER":
            pairs = [(Column("materialize(1)", FLAG),) * 2]
        left, ours = self._joinable([one for one, _ in pairs])
        right, theirs = other._joinable([one for _, one in pairs])
        here = {(2, at): key for at, key in enumerate(ours)}
        there = {(3, at): key for at, key in enumerate(theirs)}
        found = Relation(left.source, left._columns(0) | here, left.where).join(
            Relation(right.source, right._columns(1) | there, right.where),
            dict(zip(here, there, strict=True)),
            kind,
        )
        left, right = left._renamed(found, 0), right._renamed(found, 1)
        return replace(
            left,
            source=found.source,
            where=found.where,
            values={**right.values, **left.values},
            order=(*left.order, *right.order),
            partition=left.partition or right.partition,
            single=left.single and right.single,
            largest_build=max(left.largest_build, right.largest_build, right.size),
        )

    def partition_columns(self) -> list[Column]:
        return varying(one for name in self.partition for one in identity(self.values[name]))

    def sorted_by(self, ties: Iterable[Value]) -> list[SortColumn]:
        """Their order, and then that of these values."""
        return [*self.order, *(SortColumn(one) for value in ties for one in sort_columns(value))]

    def _with_named_arguments(self, expression: Expression) -> tuple["Rows", Value]:
        """Each column of a record repeats the call, so a subquery computes its large arguments."""
        value = self.evaluate(expression)
        is_large = is_larger(tuple(leaf.sql for leaf in leaves(value)), _REPEATED)
        if not (is_large and isinstance(value, Record) and isinstance(expression, Call)):
            return self, value
        rows, arguments = self, list(expression.arguments)
        for at, argument in enumerate(expression.arguments):
            if isinstance(argument, Call | Iterate):
                rows, value = rows._with_named_arguments(argument)
                arguments[at] = name = Variable(argument.type)
                rows = rows.holding({name: value})
        rows = rows.subquery()
        value = rows.evaluate(replace(expression, arguments=tuple(arguments)))
        return replace(rows, values={one: rows.values[one] for one in self.values}), value

    def _joinable(self, keys: Sequence[Column]) -> tuple["Rows", list[Column]]:
        """Old versions of ClickHouse join only on a subquery's own columns."""
        plain = [Column(_materialized(key), replace(key.type, nullable=False)) for key in keys]
        if isinstance(self.source, tuple) and all(isinstance(key.sql, Name) for key in plain):
            return self, plain
        return self.with_columns(plain)

    def _columns(self, side: int) -> dict[Any, Column]:
        found = [leaf for value in self.values.values() for leaf in leaves(value)]
        found += (key.column for key in self.order)
        columns = {(side, leaf.sql): leaf for leaf in varying(map(narrowest, found))}
        return columns or {(side, ""): Column("1", FLAG)}

    def _renamed(self, relation: Relation, side: int) -> "Rows":
        def renamed(leaf: Column) -> Column:
            if isinstance(leaf, Narrow):
                return widened(renamed(leaf.held), leaf.type)
            if isinstance(leaf, Constant):
                return leaf
            return Column(relation[side, leaf.sql].sql, leaf.type)

        return self.changed(renamed)


def stacked(arms: Sequence[Rows]) -> Rows:
    """All the rows of several arms that have the same variables. Their order is forgotten."""
    first = replace(arms[0], order=())
    if len(arms) == 1:
        return first
    same = {one: unified([arm.values[one] for arm in arms]) for one in first.values}
    cells = [
        [leaf for values in same.values() for leaf in leaves(values[at])] for at in range(len(arms))
    ]
    varies = [
        not all(_always_equal(row[0], one) for one in row) for row in zip(*cells, strict=True)
    ]
    found = union(
        [
            Relation(
                arm.source,
                {-1: Column("1", FLAG)} | {at: leaf for at, leaf in enumerate(row) if varies[at]},
                arm.where,
            )
            for arm, row in zip(arms, cells, strict=True)
        ]
    )
    waiting = iter([found[at] if varies[at] else leaf for at, leaf in enumerate(cells[0])])
    values = {one: map_leaves(shapes[0], lambda _: next(waiting)) for one, shapes in same.items()}
    size, build = sum(arm.size for arm in arms), max(arm.largest_build for arm in arms)
    return Rows(found.source, (), values, (), first.partition, size, largest_build=build)


def varying(columns: Iterable[Column]) -> list[Column]:
    """Each column once, and no constant. It would tell no rows apart."""
    return list({one.sql: one for one in columns if not isinstance(one, Constant)}.values())


def order_terms(order: Iterable[SortColumn]) -> list[Sql]:
    terms: dict[Sql, Sql] = {}
    for column, descending, nulls_first in order:
        if not isinstance(column, Constant):
            term = _not_a_position(column.sql), " DESC" * descending, " NULLS FIRST" * nulls_first
            terms.setdefault(column.sql, term)
    return list(terms.values())


def group_terms(columns: Iterable[Column]) -> list[Sql]:
    return [_not_a_position(column.sql) for column in varying(columns)]


def over(partition: Iterable[Column], order: Iterable[SortColumn], frame: str = "") -> Sql:
    parts, terms = group_terms(partition), order_terms(order)
    # If no column of a Distributed table is read, its shards send a window no rows at all.
    parts = parts if parts or terms else ["materialize(0)"]
    clauses = (("PARTITION BY ", parts), (" ORDER BY ", terms))
    return (
        " OVER (",
        *((word, separated(", ", terms)) for word, terms in clauses if terms),
        frame,
        ")",
    )


def _not_a_position(term: Sql) -> Sql:
    """ClickHouse takes a lone boolean or integer for a column's number, even in parentheses."""
    bare = term
    while isinstance(bare, tuple):
        pieces = [piece for piece in bare if piece not in ("(", ")", "", ())]
        bare = pieces[0] if len(pieces) == 1 else ""
    is_literal = isinstance(bare, str) and re.fullmatch(r"\(*(true|false|-?\d+)\)*", bare)
    return call("materialize", term) if is_literal else term


def _materialized(key: Column) -> Sql:
    return call("materialize", key.sql) if isinstance(key, Constant) else key.sql


def _always_equal(one: Column, other: Column) -> bool:
    return isinstance(one, Constant) and isinstance(other, Constant) and one.sql == other.sql
