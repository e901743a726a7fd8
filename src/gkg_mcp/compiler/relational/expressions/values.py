"""How a value of any type is held in SQL: as one column, as a record of several, or as an array.

ClickHouse has no null tuple or array, so a record or an array that may be null has a flag. Where
the flag is off, each of its scalars is null and each of its arrays is empty. That is just what an
outer join or an index past the end gives, so neither needs more work.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from typing import NamedTuple, TypeAlias

from gkg_mcp.catalog.types import Kind, ValueType
from gkg_mcp.compiler.sql import Name, Sql, call, separated, sql
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.relational.expressions import Call

BOOLEAN = ValueType(Kind.BOOLEAN, "Bool", nullable=True)
# Never null. It stays so under an outer join, where no row makes it false.
FLAG = ValueType(Kind.BOOLEAN, "Bool")
# An array, or any cell that is to be read just as it comes.
OPAQUE = ValueType(Kind.LIST, "Array")
# A null that has no type yet, and takes that of whatever it meets.
UNTYPED = Column("CAST(NULL, 'Nullable(UInt8)')", ValueType(Kind.BOOLEAN, "UInt8", nullable=True))


class Role(IntEnum):
    """What a record's field is for. Records sort by their fields, in this order."""

    LABEL = auto()  # a node's entity, or a relationship's type
    KEY = auto()  # a part of a node's key, named by its position and its type
    SOURCE = auto()
    TARGET = auto()
    ENTRY = auto()  # of a map, a tuple, a path or a duration
    PROPERTY = auto()
    IDENTITY = auto()  # what tells parallel relationships apart
    ROW = auto()  # the row of its table that a coupled relationship is in


class Field(NamedTuple):
    role: Role
    name: Hashable = ""


@dataclass(frozen=True)
class Constant(Column):
    """A column whose value is known. It stays so through subqueries, and can use an index."""

    value: object


@dataclass(frozen=True)
class Record:
    fields: Mapping[Field, "Value"]
    present: Column | None = None

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "fields", dict(sorted(self.fields.items(), key=lambda one: one[0]))
        )

    def having(self, *roles: Role) -> dict[Field, "Value"]:
        return {field: value for field, value in self.fields.items() if field.role in roles}


@dataclass(frozen=True)
class Array:
    """`items` holds each item packed. `shape` is a value like them, whose SQL is not used."""

    items: Sql
    shape: "Value"
    present: Column | None = None


Value: TypeAlias = Column | Record | Array
# The SQL for a call, given its arguments. The call itself has their types.
Function: TypeAlias = Callable[[Call, Sequence[Value]], Value]


def map_leaves(value: Value, change: Callable[[Column], Column]) -> Value:
    """The same value, with each of the columns that hold it changed, in the order of `leaves`."""
    if isinstance(value, Column):
        return change(value)
    present = value.present and change(value.present)
    if isinstance(value, Array):
        return Array(change(Column(value.items, OPAQUE)).sql, value.shape, present)
    return Record({at: map_leaves(one, change) for at, one in value.fields.items()}, present)


def leaves(value: Value) -> list[Column]:
    if isinstance(value, Column):
        return [value]
    own = [value.present] if value.present else []
    if isinstance(value, Array):
        return [*own, Column(value.items, OPAQUE)]
    return [*own, *(leaf for one in value.fields.values() for leaf in leaves(one))]


def rebuilt(shape: Value, columns: Iterable[Sql]) -> Value:
    """A value like `shape`, held in other columns."""
    waiting = iter(columns)
    return map_leaves(shape, lambda leaf: Column(next(waiting), leaf.type))


def pack(value: Value) -> Sql:
    """The value as one expression, which can be an array's item."""
    return packed([leaf.sql for leaf in leaves(value)])


def packed(columns: Sequence[Sql]) -> Sql:
    # Some versions name a tuple's parts after its columns, unless one of them is no column.
    return columns[0] if len(columns) == 1 else call("tuple", "0", *columns)


def unpack(item: Sql, shape: Value) -> Value:
    size = len(leaves(shape))
    parts = (call("tupleElement", item, str(at + 2)) for at in range(size))
    return rebuilt(shape, [item] if size == 1 else parts)


def each(function: str, body: Callable[..., Sql], *arrays: Array) -> Sql:
    """A call such as `arrayMap(x -> body(x), array)`. `body` gets an item of each array."""
    names = [Name("x") for _ in arrays]
    items = (unpack(name, array.shape) for name, array in zip(names, arrays, strict=True))
    lambda_ = sql("({}) -> {}", separated(", ", names), body(*items))
    return call(function, lambda_, *(array.items for array in arrays))


def let(body: Callable[..., Sql], *values: Sql) -> Sql:
    """`body` of the values, each of which stands in the SQL once however often it is used."""
    names = [Name("v") for _ in values]
    return named_in(dict(zip(names, values, strict=True)), body(*names))


def named_in(names: Mapping[Name, Sql], body: Sql) -> Sql:
    """`body`, in which each name stands for its value."""
    arrays = separated(", ", (("[", value, "]") for value in names.values()))
    return sql("arrayMap(({}) -> {}, {})[1]", separated(", ", names), body, arrays)


def mapped(array: Array, change: Callable[[Value], Value]) -> Array:
    name = Name("x")
    changed = change(item := unpack(name, array.shape))
    if [leaf.sql for leaf in leaves(changed)] == [leaf.sql for leaf in leaves(item)]:
        return Array(array.items, changed, array.present)
    items = sql("arrayMap({} -> {}, {})", name, pack(changed), array.items)
    return Array(items, changed, array.present)


def may_be_null(value: Value) -> bool:
    return value.type.nullable if isinstance(value, Column) else value.present is not None


def is_present(value: Value) -> Sql:
    """True or false, and never null."""
    if isinstance(value, Column):
        return call("isNotNull", value.sql) if value.type.nullable else "true"
    return value.present.sql if value.present else "true"


def nullable(value: Value) -> Value:
    """The same value, in columns whose defaults stand for null."""
    if isinstance(value, Column):
        held = call("materialize", value.sql) if isinstance(value, Constant) else value.sql
        return Column(call("toNullable", held), replace(value.type, nullable=True))
    if value.present:
        return value
    present = Column("materialize(true)", FLAG)
    if isinstance(value, Array):
        return replace(value, present=present)
    return Record({at: nullable(one) for at, one in value.fields.items()}, present)


def when(condition: Sql, value: Value) -> Value:
    """The value where the condition is true, and null elsewhere."""
    if condition == "true":
        return value

    def kept(leaf: Column) -> Column:
        other = "[]" if leaf.type == OPAQUE else "NULL" if leaf.type.nullable else "false"
        return Column(call("if", condition, leaf.sql, other), leaf.type)

    return map_leaves(nullable(value), kept)


def all_present(*values: Value) -> Sql:
    tests = [test for test in map(is_present, values) if test != "true"]
    return sql("({})", separated(" AND ", tests)) if tests else "true"


def identity(value: Value) -> list[Column]:
    """Columns that are equal in two rows, nulls included, just if the value is the same in both."""
    return list(_compared(value, ordering=False))


def sort_columns(value: Value) -> list[Column]:
    """Columns that sort as the value does, with nulls last."""
    return list(_compared(value, ordering=True))


def _compared(value: Value, ordering: bool) -> Iterator[Column]:
    if isinstance(value, Column):
        # Negative zero equals zero, but has other bits.
        signed = value.type.kind is Kind.FLOAT and not isinstance(value, Constant)
        plain = Column(sql("({} + 0)", value.sql), value.type) if signed and not ordering else value
        yield plain.sortable() if ordering else plain
        return
    if value.present:
        yield Column(call("not", value.present.sql), FLAG) if ordering else value.present
    if isinstance(value, Array):
        items = mapped(value, lambda item: _numbered(_compared(item, ordering)))
        yield Column(items.items, OPAQUE)
        return
    # A relationship that nothing compares has no identity, and is then known by its properties.
    by_properties = ordering and Field(Role.SOURCE) in value.fields
    for field, one in value.fields.items():
        if field.role is not Role.ROW and (field.role is not Role.PROPERTY or by_properties):
            yield from _compared(one, ordering)


def _numbered(columns: Iterable[Column]) -> Record:
    return Record({Field(Role.ENTRY, at): column for at, column in enumerate(columns)})
