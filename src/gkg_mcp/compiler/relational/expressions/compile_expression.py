"""An expression as SQL, given how the row holds each variable."""

from collections import ChainMap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, cast

from gkg_mcp.compiler.relational.expressions import lists
from gkg_mcp.compiler.relational.expressions.comparisons import among_constants, quantified
from gkg_mcp.compiler.relational.expressions.conversion import array_of, literal_value, null_of
from gkg_mcp.compiler.relational.expressions.elements import read
from gkg_mcp.compiler.relational.expressions.functions import FUNCTIONS
from gkg_mcp.compiler.relational.expressions.numbers import common_number
from gkg_mcp.compiler.relational.expressions.values import (
    Array,
    Constant,
    Field,
    Record,
    Role,
    Value,
    is_present,
    map_leaves,
    mapped,
    named_in,
    when,
)
from gkg_mcp.compiler.sql import Name, Sql, walk
from gkg_mcp.compiler.typed_expressions import Column, bound_list
from gkg_mcp.plan.relational.expressions import (
    Call,
    Construct,
    Expression,
    Iterate,
    Literal,
    Property,
    Variable,
)
from gkg_mcp.plan.relational.types import (
    INTEGER,
    NULL,
    ListType,
    MapType,
    NodeType,
    RelationshipType,
)

Values = Mapping[Variable, Value]

# Many functions use an argument twice, so nested calls would double in size at each level.
_LARGE = 400
# These use each argument once, and an index can see through them.
_TRANSPARENT = frozenset({"AND", "OR", "NOT"})


@dataclass(frozen=True)
class CompiledCall(Call):
    """A call that brings its own SQL, since that reads other rows than the current one."""

    compiled: Callable[[Sequence[Value]], Value]


def evaluate(expression: Expression, row: Values) -> Value:
    match expression:
        case Variable():
            return row[expression]
        case Literal():
            return literal_value(expression)
        case Property(of, target, name):
            is_element = isinstance(target.type, NodeType | RelationshipType)
            field = Field(Role.PROPERTY if is_element else Role.ENTRY, name)
            return read(evaluate(target, row), field, of)
        case Construct():
            return _construct(expression, [evaluate(item, row) for item in expression.items])
        case Iterate():
            return _iterate(expression, row)
        case CompiledCall():
            return expression.compiled([evaluate(one, row) for one in expression.arguments])
        case Call(_, "IN", (value, Construct(_, items))):
            constants = [evaluate(item, row) for item in items]
            return among_constants(cast(Column, evaluate(value, row)), constants)
        case Call():
            return _call(expression, [evaluate(one, row) for one in expression.arguments])


def predicate(condition: Expression, row: Values) -> Sql:
    return cast(Column, evaluate(condition, row)).sql


def is_larger(tree: Sql, size: int) -> bool:
    return next(islice(walk(tree), size, None), None) is not None


def _call(function: Call, arguments: Sequence[Value]) -> Value:
    """A large argument is given a name, by way of a lambda over an array of just that value."""
    named: dict[Name, Sql] = {}

    def short(leaf: Column) -> Column:
        if function.function in _TRANSPARENT or not is_larger(leaf.sql, _LARGE):
            return leaf
        named[name := Name("a")] = leaf.sql
        return Column(name, leaf.type)

    def bound(leaf: Column) -> Column:
        used = [one for one in dict.fromkeys(map(_name, walk(leaf.sql))) if one and one in named]
        if not used or isinstance(leaf.sql, Name):
            return Column(named[used[0]], leaf.type) if used else leaf
        return Column(named_in({name: named[name] for name in used}, leaf.sql), leaf.type)

    result = FUNCTIONS[function.function](function, [map_leaves(one, short) for one in arguments])
    result = map_leaves(result, bound) if named else result
    return null_of(NULL) if function.type == NULL else result


def _name(node: Sql) -> Name | None:
    return node if isinstance(node, Name) else None


def _construct(expression: Construct, items: Sequence[Value]) -> Value:
    of = expression.type
    if isinstance(of, ListType):
        return _parameter(items, of) or array_of(items, of.element)
    names = [key for key, _ in of.entries] if isinstance(of, MapType) else range(len(items))
    return Record({Field(Role.ENTRY, name): item for name, item in zip(names, items, strict=True)})


def _parameter(items: Sequence[Value], of: ListType) -> Array | None:
    """Constants of one type as one parameter, since a server takes only so many of those."""
    constants = [item for item in items if isinstance(item, Constant)]
    if len(constants) < max(len(items), 2) or len({one.type.clickhouse for one in constants}) > 1:
        return None
    if constants[0].type.range and of.element != INTEGER:
        return None
    element = (
        common_number([one.type for one in constants])
        if of.element == INTEGER
        else constants[0].type
    )
    return Array(
        bound_list((cast(Any, one.value) for one in constants), element), Column("", element)
    )


def _iterate(expression: Iterate, row: Values) -> Value:
    items = cast(Array, evaluate(expression.source, row))

    def body(item: Value, held: Value | None = None) -> Value:
        own = {expression.item: item}
        if expression.accumulator and held:
            own[expression.accumulator] = held
        return evaluate(expression.body, ChainMap(own, cast(Any, row)))

    def test(item: Value) -> Sql:
        return cast(Column, body(item)).sql

    if expression.initial:
        initial = evaluate(expression.initial, row)
        return lists.reduced(items, initial, lambda held, item: body(item, held))
    if expression.kind == "map":
        return mapped(items, body)
    if expression.kind == "filter":
        return lists.filtered(items, test)
    return when(is_present(items), quantified(expression.kind, test, items))
