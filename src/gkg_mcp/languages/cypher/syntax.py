"""The syntax tree of a Cypher query. No name in it has been checked yet.

Two trees are equal when they say the same thing, wherever they stand in the text.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from decimal import Decimal
from functools import cache, cached_property
from typing import Literal, TypeAlias


@dataclass(frozen=True)
class Syntax:
    """`start` and `end` are offsets in the query's text."""

    start: int = field(default=0, compare=False, kw_only=True)
    end: int = field(default=0, compare=False, kw_only=True)

    @cached_property
    def names(self) -> frozenset[str]:
        """Every name in the tree, whether of a variable or not."""
        return frozenset(one.text for one in descendants(self) if isinstance(one, Name))

    def children(self) -> list["Syntax"]:
        found = []
        waiting = [getattr(self, name) for name in _parts_from_last(type(self))]  # type: ignore[arg-type]
        while waiting:
            if isinstance(part := waiting.pop(), Syntax):
                found.append(part)
            elif isinstance(part, tuple):
                waiting.extend(reversed(part))
        return found


@cache
def _parts_from_last(kind: type) -> tuple[str, ...]:
    return tuple(one.name for one in reversed(fields(kind)) if one.compare)


@dataclass(frozen=True)
class Name(Syntax):
    """As an expression, a variable. Also the name of a label, type, property or column."""

    text: str


@dataclass(frozen=True)
class Constant(Syntax):
    """A number with a point or an exponent is a `Decimal`, so that no digit is lost."""

    value: bool | int | Decimal | str | None
    # Python holds that 1, 1.0 and True are equal.
    kind: str


@dataclass(frozen=True)
class Parameter(Syntax):
    name: str


@dataclass(frozen=True)
class Operation(Syntax):
    """`operator` is in upper case, such as `+`, `AND`, `IS NULL` or `STARTS WITH`."""

    operator: str
    operands: tuple["Expression", ...]


@dataclass(frozen=True)
class Lookup(Syntax):
    target: "Expression"
    name: Name


@dataclass(frozen=True)
class Index(Syntax):
    target: "Expression"
    index: "Expression"


@dataclass(frozen=True)
class Slice(Syntax):
    target: "Expression"
    first: "Expression | None"
    last: "Expression | None"


@dataclass(frozen=True)
class Labels(Syntax):
    """Labels or relationship types, joined as in `A|B`, `A&B` and `!A`. `%` has no operands."""

    operator: Literal["|", "&", "!", "%"]
    operands: tuple["Labels | Name", ...]


@dataclass(frozen=True)
class HasLabels(Syntax):
    target: "Expression"
    labels: Labels | Name


@dataclass(frozen=True)
class SortItem(Syntax):
    expression: "Expression"
    descending: bool
    nulls_first: bool


@dataclass(frozen=True)
class Over(Syntax):
    """`rows` is a frame: its first and last row, counted from the current one. None is no bound."""

    partition: tuple["Expression", ...]
    order: tuple[SortItem, ...]
    rows: tuple[int | None, int | None] | None


@dataclass(frozen=True)
class Call(Syntax):
    """`name` is in lower case, with its dots. `count(*)` has `star`, and no arguments."""

    name: str
    arguments: tuple["Expression", ...]
    distinct: bool = False
    star: bool = False
    over: Over | None = None


@dataclass(frozen=True)
class Case(Syntax):
    """`CASE x WHEN 1` is stored as `CASE WHEN x = 1`."""

    branches: tuple[tuple["Expression", "Expression"], ...]
    otherwise: "Expression | None"


@dataclass(frozen=True)
class ListOf(Syntax):
    items: tuple["Expression", ...]


@dataclass(frozen=True)
class MapOf(Syntax):
    entries: tuple[tuple[Name, "Expression"], ...]


@dataclass(frozen=True)
class MapProjection(Syntax):
    """`n {.name, age: 3, .*}`. `.name` is stored as `name: n.name`."""

    target: Name
    entries: tuple[tuple[Name, "Expression"], ...]
    every_property: bool


@dataclass(frozen=True)
class Comprehension(Syntax):
    """`[x IN source WHERE condition | result]`, or a quantifier such as `all(…)`."""

    kind: Literal["list", "all", "any", "none", "single"]
    variable: Name
    source: "Expression"
    condition: "Expression | None"
    result: "Expression | None"


@dataclass(frozen=True)
class Reduce(Syntax):
    accumulator: Name
    initial: "Expression"
    variable: Name
    source: "Expression"
    step: "Expression"


@dataclass(frozen=True)
class Subquery(Syntax):
    """A pattern comprehension is stored as the `COLLECT` that it is short for."""

    kind: Literal["EXISTS", "COUNT", "COLLECT"]
    query: "Query"


@dataclass(frozen=True)
class NodePattern(Syntax):
    variable: Name | None
    labels: Labels | Name | None
    properties: MapOf | Parameter | None
    condition: "Expression | None"


@dataclass(frozen=True)
class RelationshipPattern(Syntax):
    """`length` is the least and the most hops of a relationship of variable length."""

    variable: Name | None
    types: Labels | Name | None
    properties: MapOf | Parameter | None
    condition: "Expression | None"
    direction: Literal["->", "<-", "--"]
    length: tuple[int, int | None] | None


@dataclass(frozen=True)
class PathPattern(Syntax):
    """There is one node more than there are relationships. As an expression, it is a condition."""

    nodes: tuple[NodePattern, ...]
    relationships: tuple[RelationshipPattern, ...]
    variable: Name | None = None
    shortest: Literal["one", "all"] | None = None


Expression: TypeAlias = (
    Name
    | Constant
    | Parameter
    | Operation
    | Lookup
    | Index
    | Slice
    | HasLabels
    | Call
    | Case
    | ListOf
    | MapOf
    | MapProjection
    | Comprehension
    | Reduce
    | Subquery
    | PathPattern
)


@dataclass(frozen=True)
class Match(Syntax):
    paths: tuple[PathPattern, ...]
    condition: Expression | None
    optional: bool = False


@dataclass(frozen=True)
class Unwind(Syntax):
    source: Expression
    variable: Name


@dataclass(frozen=True)
class Item(Syntax):
    """`name` is the alias, or else the expression as it was written."""

    expression: Expression
    name: str
    aliased: bool


@dataclass(frozen=True)
class Projection(Syntax):
    """`WITH`, or `RETURN` if `final`. `ORDER BY`, `SKIP` or `LIMIT` alone is a `WITH *`."""

    items: tuple[Item, ...]
    final: bool
    star: bool = False
    distinct: bool = False
    order: tuple[SortItem, ...] = ()
    skip: Expression | None = None
    limit: Expression | None = None
    condition: Expression | None = None


@dataclass(frozen=True)
class CallSubquery(Syntax):
    """`imports` are the names of `CALL (a, b) { }`. With None, a leading `WITH` names them."""

    query: "Query"
    imports: tuple[Name, ...] | Literal["*"] | None
    optional: bool = False


Clause: TypeAlias = Match | Unwind | Projection | CallSubquery


@dataclass(frozen=True)
class Query(Syntax):
    """With several `parts`, their `UNION`, which is a `UNION ALL` unless `distinct`."""

    parts: tuple[tuple[Clause, ...], ...]
    distinct: bool = False


def descendants(tree: Syntax) -> Iterator[Syntax]:
    """The tree and all that is in it, parents first."""
    waiting = [tree]
    while waiting:
        yield (node := waiting.pop())
        waiting.extend(node.children())
