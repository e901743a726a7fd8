"""Rows with named columns, and the algebra that the compiler builds its SQL from."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from gkg_mcp.catalog.types import ValueType
from gkg_mcp.compiler.sql import Name, Select, Sql, Table, Within, call, row, separated, sql
from gkg_mcp.compiler.typed_expressions import Column

# By any hashable id. No id reaches the SQL but as a hint in a generated name.
Columns: TypeAlias = Mapping[Any, Column]

_NOT_A_HINT = re.compile(r"[^A-Za-z0-9]+")


@dataclass(frozen=True)
class Relation:
    """The rows of `source` for which all of `where` holds. It is not yet a subquery."""

    source: Sql
    columns: Columns
    where: tuple[Sql, ...] = ()

    def __getitem__(self, id_: Hashable) -> Column:
        return self.columns[id_]

    def pick(self, ids: Iterable[Hashable]) -> list[Column]:
        return [self.columns[id_] for id_ in ids]

    def having(self, *conditions: Sql) -> "Relation":
        return replace(self, where=(*self.where, *conditions))

    def showing(self, columns: Columns) -> "Relation":
        return replace(self, columns=columns)

    def keeping(self, ids: Iterable[Hashable]) -> "Relation":
        return self.showing({id_: self.columns[id_] for id_ in ids})

    def select(
        self,
        columns: Iterable[Sql],
        *,
        distinct: bool = False,
        order_by: Iterable[Sql] = (),
        limit: int | None = None,
    ) -> Select:
        return Select(tuple(columns), self.source, self.where, distinct, (), tuple(order_by), limit)

    def holds(self, values: Iterable[Sql]) -> Sql:
        """Whether `values` are a row of this relation."""
        return Within(row(values), self.select(column.sql for column in self.columns.values()))

    def subquery(self, **clauses: Any) -> "Relation":
        """The same columns under new names. `clauses` are those of `Select`."""
        return union([self], **clauses)

    def distinct(self) -> "Relation":
        return self.subquery(distinct=True)

    def iterated(self, step: Callable[["Relation"], "Relation"]) -> "Relation":
        """These rows, what `step` makes of them, what it makes of those, and so on until none."""
        first, name = self.subquery(), Name("rounds")
        rounds = Relation(name, first.columns)
        following = step(rounds)
        definition = sql(
            "{} AS ({} UNION ALL {})",
            name,
            first.select(column.sql for column in first.columns.values()),
            following.select(column.sql for column in following.pick(first.columns)),
        )
        every = rounds.select(column.sql for column in first.columns.values())
        return Relation(
            ("(", "WITH RECURSIVE ", definition, " ", every, ") AS ", Name("t")), first.columns
        )

    def grouped(self, keys: Columns, aggregates: Columns) -> "Relation":
        group_by = tuple(key.sql for key in keys.values())
        return self.showing({**keys, **aggregates}).subquery(group_by=group_by)

    def join(
        self, other: "Relation", on: Mapping[Any, Hashable], kind: str = "INNER"
    ) -> "Relation":
        """`on` pairs column ids here with those of `other`. Null joins null.

        Where both have a column of one id, the one here is kept.
        With no pairs, each row joins every row.
        """
        left = self.subquery() if isinstance(self.source, Table) else self
        right = other if other._is_subquery and not other.where else other.subquery()
        equalities = (_same(left[here], right[there]) for here, there in on.items())
        condition = (" ON ", separated(" AND ", equalities)) if on else ""
        source = sql(
            f"{{}} {kind if on else 'CROSS'} JOIN {{}}{{}}", left.source, right.source, condition
        )
        return Relation(source, {**right.columns, **left.columns}, left.where)

    @property
    def _is_subquery(self) -> bool:
        plain = all(isinstance(column.sql, Name) for column in self.columns.values())
        return plain and isinstance(self.source, tuple) and self.source[0] == "("


def union(relations: Sequence[Relation], **clauses: Any) -> Relation:
    """All the rows of relations that have the same column ids. `clauses` apply to each alone."""
    first = relations[0]
    names = {id_: Name(_hint(id_)) for id_ in first.columns}
    selects = (
        Select(
            tuple((one[id_].sql, " AS ", name) for id_, name in names.items()),
            one.source,
            one.where,
            **clauses,
        )
        for one in relations
    )
    source = "(", separated(" UNION ALL ", selects), ") AS ", Name("t")
    return Relation(source, {id_: Column(name, first[id_].type) for id_, name in names.items()})


def stacked(relations: Sequence[Relation]) -> Relation:
    """A `union` that leaves a lone relation as it is."""
    return relations[0] if len(relations) == 1 else union(relations)


def _same(left: Column, right: Column) -> Sql:
    if left.type.nullable and right.type.nullable:
        return call("isNotDistinctFrom", left.sql, right.sql)
    return left.sql, " = ", right.sql


def _hint(id_: Hashable) -> str:
    """Only the compiler's own ids are hints: a caller's alias never reaches the SQL."""
    part = id_[0] if isinstance(id_, tuple) else id_
    return _NOT_A_HINT.sub("", getattr(part, "name", "")).lower() or "c"


@dataclass(frozen=True)
class TypedSelect:
    """`types` has the id and the type of each column, in order.

    `largest_build` is passed on to the `Statement`.
    """

    select: Select
    types: Mapping[Hashable, ValueType]
    largest_build: float | None = None


def typed_select(
    relation: Relation,
    order_by: Iterable[Sql] = (),
    limit: int | None = None,
    *,
    distinct: bool = False,
) -> TypedSelect:
    columns = ((column.exported(), " AS ", Name()) for column in relation.columns.values())
    select = relation.select(columns, distinct=distinct, order_by=order_by, limit=limit)
    return TypedSelect(select, {id_: column.type for id_, column in relation.columns.items()})
