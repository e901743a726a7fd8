"""The casts, such as `toInteger`, with their `OrNull` and `List` forms: what each takes."""

from collections.abc import Mapping
from dataclasses import dataclass

from gkg_mcp.languages.cypher.errors import wrong_type
from gkg_mcp.languages.cypher.expressions.elements import unless_null
from gkg_mcp.languages.cypher.expressions.signatures import ANY_LIST, ANYTHING, Function, Invocation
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
    BOOLEAN,
    DURATION,
    FLOAT,
    INTEGER,
    NULL,
    NUMBERS,
    TEXT,
    TIMES,
    ListType,
    NodeType,
    RelationshipType,
    TupleType,
    Type,
)


@dataclass(frozen=True)
class _Cast:
    name: str
    result: Type
    sources: tuple[Type, ...]

    def of(self, value: Expression) -> Expression:
        if value.type == self.result:
            return value
        if value.type not in self.sources:
            return Literal(self.result, None)
        return Call(self.result, self.name, (value,))

    def strict(self, invocation: Invocation) -> Expression:
        (value,) = invocation.checked(ANYTHING)
        if value.type in (*self.sources, self.result, NULL):
            return self.of(value)
        place = invocation.call.arguments[0]
        told = self._advice(value.type, invocation.env.written(place), invocation.name)
        raise wrong_type(f"{invocation.name}() cannot convert {value.type}. {told}", place)

    def or_null(self, invocation: Invocation) -> Expression:
        return self.of(*invocation.checked(ANYTHING))

    def each(self, invocation: Invocation) -> Expression:
        (items,), result = invocation.checked(ANY_LIST), ListType(self.result)
        if isinstance(items.type, ListType):
            item = Variable(items.type.element)
            return Iterate(result, "map", item, items, self.of(item))
        if isinstance(items.type, TupleType):
            parts = (Property(of, items, at) for at, of in enumerate(items.type.items))
            return unless_null(items, Construct(result, tuple(map(self.of, parts))))
        return Literal(result, None)

    def _advice(self, given: Type, value: str, name: str) -> str:
        if isinstance(given, ListType | TupleType):
            return f"For each of its items, write {name}List({value})."
        if isinstance(given, NodeType | RelationshipType):
            return "Give it a property."
        if given in TIMES:
            return f"Give it a part, such as {value}.year."
        if given == DURATION:
            return f"Give it a part, such as {value}.days."
        if given == BOOLEAN:
            return f"Write {name}(toInteger({value}))."
        return f"Write {value} <> 0." if given in NUMBERS else "Give it one of its values."


_CASTS = (
    _Cast("tostring", TEXT, (*NUMBERS, BOOLEAN, *TIMES, DURATION)),
    _Cast("tointeger", INTEGER, (*NUMBERS, BOOLEAN, TEXT)),
    _Cast("tofloat", FLOAT, (*NUMBERS, TEXT)),
    _Cast("toboolean", BOOLEAN, (INTEGER, TEXT)),
)

CAST_FUNCTIONS: Mapping[str, Function] = {
    cast.name + form: function
    for cast in _CASTS
    for form, function in (("", cast.strict), ("ornull", cast.or_null), ("list", cast.each))
}
