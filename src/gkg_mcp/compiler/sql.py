"""A small tree of SQL, and its text.

Mapping expressions stand in it as they were written, and a caller's values only as `Param`.
A table is a node of its own, so that a pass can find every scan.
"""

import re
from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass
from typing import TypeAlias

from gkg_mcp.catalog.access_scopes import RowScope
from gkg_mcp.catalog.relations import TableRows
from gkg_mcp.engine.protocol import Statement, quote

# A tuple is its pieces, side by side.
Sql: TypeAlias = "str | Param | Name | Table | Guard | NotNull | Within | Select | tuple[Sql, ...]"

_NEGATION = re.compile(r"\bnot\b", re.I)


@dataclass(frozen=True)
class Param:
    """A bound value. The members of an `Array` are given as a tuple."""

    value: object
    type: str


@dataclass(frozen=True, eq=False)
class Name:
    """A column or subquery name that is like no other in its statement."""

    hint: str = "c"


@dataclass(frozen=True)
class Table:
    """`arguments` are those of a parameterized view, in the order of its parameters.

    `order` is the column of `rows.sorted_by` to read by. With None, ClickHouse chooses.
    """

    rows: TableRows
    arguments: tuple[Param, ...] = ()
    order: str | None = None


@dataclass(frozen=True)
class Guard:
    """A term of `WHERE` that keeps the rows of one scope which the caller may see."""

    scope: RowScope
    test: Sql


@dataclass(frozen=True)
class NotNull:
    """None of these expressions over a table's columns is null."""

    values: tuple[Sql, ...]


@dataclass(frozen=True, eq=False)
class Within:
    """`value IN (select)`."""

    value: Sql
    select: "Select"


@dataclass(frozen=True, eq=False)
class Select:
    columns: tuple[Sql, ...]
    source: Sql
    where: tuple[Sql, ...] = ()
    distinct: bool = False
    group_by: tuple[Sql, ...] = ()
    order_by: tuple[Sql, ...] = ()
    limit: int | None = None
    offset: int = 0


class Aggregated(tuple[Sql, ...]):
    """A call of an aggregate function, which `windowed` can find in a larger expression."""


def sql(template: str, *arguments: Sql) -> Sql:
    """`template`, with an argument in the place of each `{}`."""
    first, *texts = template.split("{}")
    return first, *(piece for pair in zip(arguments, texts, strict=True) for piece in pair)


def separated(separator: str, pieces: Iterable[Sql]) -> Sql:
    return tuple(part for piece in pieces for part in (separator, piece))[1:]


def call(function: str, *arguments: Sql) -> Sql:
    return function, "(", separated(", ", arguments), ")"


def aggregate(function: str, *arguments: Sql) -> Sql:
    return Aggregated((function, "(", separated(", ", arguments), ")"))


def windowed(tree: Sql, window: Sql) -> Sql:
    """The expression with each of its aggregates taken over a window, instead of a group."""
    if isinstance(tree, Aggregated):
        return *tree, window
    return tuple(windowed(part, window) for part in tree) if isinstance(tree, tuple) else tree


def row(pieces: Iterable[Sql]) -> Sql:
    """One value for all the pieces: a tuple, or the only piece."""
    members = tuple(pieces)
    return members[0] if len(members) == 1 else call("tuple", *members)


def walk(tree: Sql, *, subqueries: bool = True) -> Iterator[Sql]:
    """Every node of the tree, parents first."""
    waiting = [tree]
    while waiting:
        yield (node := waiting.pop())
        if isinstance(node, str):
            continue
        if isinstance(node, tuple):
            waiting.extend(node)
        elif isinstance(node, Select) and subqueries:
            waiting += node.columns, node.source, node.where, node.group_by, node.order_by
        elif isinstance(node, Within):
            waiting += node.value, node.select


def render(tree: Sql, miscopied: Set[Name] | None = None) -> Statement:
    """`miscopied` is only for starting again, at the first `Distributed` table."""
    names: dict[Name, str] = {}
    parameters: dict[Param, str] = {}
    text: list[str] = []
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, str):
            text.append(node)
        elif isinstance(node, tuple):
            waiting.extend(reversed(node))
        elif isinstance(node, Name):
            # An alias would beat a table's column of the same name, so ours look like none.
            text.append(names.setdefault(node, f"_{node.hint}_{len(names)}"))
        elif isinstance(node, Param):
            text.append(f"{{{parameters.setdefault(node, f'p{len(parameters)}')}:{node.type}}}")
        elif miscopied is None and isinstance(node, Table) and node.rows.distributed:
            return render(tree, _miscopied_columns(tree))
        else:
            waiting.append(_spelled_out(node, miscopied))
    return Statement("".join(text), {name: _value(param) for param, name in parameters.items()})


def _spelled_out(
    node: Table | Guard | NotNull | Within | Select, miscopied: Set[Name] | None
) -> Sql:
    """`miscopied` is given only if the statement reads a `Distributed` table."""
    match node:
        case Table(rows, order=str(order)):
            return rows.sorted_by[order]
        case Table(rows, arguments):
            named = zip(rows.parameters, arguments, strict=True)
            given = [(quote(name), " = ", value) for (name, _), value in named]
            return call(rows.table, *given) if given else rows.table, " FINAL" * rows.final
        case Guard():
            return node.test
        case NotNull():
            return separated(" AND ", (call("isNotNull", one) for one in node.values))
        case Within():
            # Each shard would run the subquery again, which ClickHouse refuses to do.
            return node.value, " GLOBAL" * (miscopied is not None), " IN (", node.select, ")"
        case Select():
            return tuple(_clauses(node, miscopied))


def _kept_from_shards(term: Sql, miscopied: Set[Name]) -> Sql:
    """A term of the `WHERE` around a subquery, in a form that stays outside it if it has to.

    ClickHouse copies such a term into the query that each shard gets, and gets two kinds wrong.
    Where a `GLOBAL IN` reaches two scans, as under `UNION ALL`, the shards find no rows. And it
    leaves out of an `AND` what it cannot copy, even under `NOT`. It copies no term that calls
    `rand`, whatever the user's settings, and still copies the others, which use the index.
    """
    return sql("({}) != rand() % 1", term) if _is_miscopied(term, miscopied) else term


def _miscopied_columns(tree: Sql) -> set[Name]:
    """A term that reads a subquery's column is copied with that column's expression in it."""
    found = set[Name]()
    for select in reversed([one for one in walk(tree) if isinstance(one, Select)]):
        for column in select.columns:
            match column:
                case (value, " AS ", Name() as name) if _is_miscopied(value, found):
                    found.add(name)
    return found


def _is_miscopied(expression: Sql, columns: Set[Name]) -> bool:
    return any(
        isinstance(one, Within)
        or (isinstance(one, Name) and one in columns)
        or (isinstance(one, str) and _NEGATION.search(one))
        for one in walk(expression)
    )


def _clauses(select: Select, miscopied: Set[Name] | None) -> Iterator[Sql]:
    yield "SELECT DISTINCT " if select.distinct else "SELECT "
    yield separated(", ", select.columns), " FROM ", select.source
    if where := tuple(term for term in select.where if not _always_holds(term, select.source)):
        direct = isinstance(select.source, Table) and not select.source.rows.subquery
        if miscopied is not None and not direct:
            where = tuple(_kept_from_shards(term, miscopied) for term in where)
        yield " WHERE ", separated(" AND ", where)
    if select.group_by:
        yield " GROUP BY ", separated(", ", select.group_by)
    if select.order_by:
        yield " ORDER BY ", separated(", ", select.order_by)
    if select.limit is not None:
        yield f" LIMIT {select.limit:d}"
    if select.offset:
        yield f" OFFSET {select.offset:d}"


def _always_holds(term: Sql, source: Sql) -> bool:
    """ClickHouse takes as long to analyse such a term as any other."""
    match term:
        case Guard(test=inner) | (inner,) | ("(", inner, ")"):
            return _always_holds(inner, source)
        case NotNull(values) if isinstance(source, Table):
            known = source.rows.statistics
            return all(isinstance(v, str) and v in known and not known[v].nulls for v in values)
    return term == "true"


def _value(param: Param) -> object:
    return list(param.value) if isinstance(param.value, tuple) else param.value
