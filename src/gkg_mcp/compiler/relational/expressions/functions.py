"""The SQL for each operator and function, by the name that a plan calls it."""

from collections.abc import Mapping, Sequence
from typing import cast

from gkg_mcp.compiler.relational.expressions import elements, lists
from gkg_mcp.compiler.relational.expressions.casts import CAST_FUNCTIONS
from gkg_mcp.compiler.relational.expressions.comparisons import equal, joined, ordered, truth
from gkg_mcp.compiler.relational.expressions.conversion import chosen, unified
from gkg_mcp.compiler.relational.expressions.mathematics import MATHEMATICAL_FUNCTIONS
from gkg_mcp.compiler.relational.expressions.numbers import arithmetic
from gkg_mcp.compiler.relational.expressions.temporal import TEMPORAL_FUNCTIONS
from gkg_mcp.compiler.relational.expressions.text import TEXT_FUNCTIONS
from gkg_mcp.compiler.relational.expressions.values import (
    FLAG,
    Field,
    Function,
    Record,
    Role,
    Value,
    is_present,
)
from gkg_mcp.compiler.sql import Sql, call, sql
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.relational.expressions import Call
from gkg_mcp.plan.relational.types import PATH_PARTS


def _scalars(arguments: Sequence[Value]) -> list[Sql]:
    return [cast(Column, argument).sql for argument in arguments]


def _arithmetic(function: Call, arguments: Sequence[Value]) -> Value:
    return arithmetic(function.function, *cast(Sequence[Column], arguments))


def _case(_: Call, arguments: Sequence[Value]) -> Value:
    return chosen(_scalars(arguments[:-1:2]), [*arguments[1::2], arguments[-1]])


def _coalesce(_: Call, arguments: Sequence[Value]) -> Value:
    same = unified(arguments)
    if isinstance(first := same[0], Column):
        return Column(call("coalesce", *_scalars(same)), first.type)
    return chosen([is_present(value) for value in same[:-1]], same)


def _path(_: Call, arguments: Sequence[Value]) -> Value:
    parts = zip(PATH_PARTS, arguments, strict=True)
    return Record({Field(Role.ENTRY, name): value for name, value in parts})


FUNCTIONS: Mapping[str, Function] = {
    "AND": lambda _, tests: joined("AND", _scalars(tests)),
    "OR": lambda _, tests: joined("OR", _scalars(tests)),
    "XOR": lambda _, tests: truth(call("xor", *_scalars(tests))),
    "NOT": lambda _, tests: truth(sql("(NOT {})", *_scalars(tests))),
    "IS NULL": lambda _, values: Column(sql("(NOT {})", is_present(values[0])), FLAG),
    "=": lambda _, values: equal(*values),
    **dict.fromkeys(("<", "<=", ">", ">="), lambda one, values: ordered(one.function, *values)),
    **dict.fromkeys(("+", "-", "*", "/", "%", "^"), _arithmetic),
    "CASE": _case,
    "coalesce": _coalesce,
    "[]": lists.item,
    "[..]": lists.sliced,
    "append": lists.appended,
    "tail": lists.tail,
    "reverse": lists.reverse,
    "size": lists.size,
    "range": lists.integer_range,
    "path": _path,
    "labels": elements.labels,
    "type": lambda _, values: elements.label(values[0]),
    "has_label": elements.has_label,
    "id": elements.node_id,
    "elementid": elements.element_id,
    "startnode": lambda one, values: elements.read(values[0], elements.SOURCE, one.type),
    "endnode": lambda one, values: elements.read(values[0], elements.TARGET, one.type),
    "same_row": elements.same_row,
    **CAST_FUNCTIONS,
    **MATHEMATICAL_FUNCTIONS,
    **TEXT_FUNCTIONS,
    **TEMPORAL_FUNCTIONS,
}
