"""Checking the arguments of a call against what its function takes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.environment import Environment
from gkg_mcp.languages.cypher.errors import invalid, unsupported, wrong_type
from gkg_mcp.plan.relational import types
from gkg_mcp.plan.relational.expressions import Call, Expression, Literal
from gkg_mcp.plan.relational.types import NULL, ListType, TupleType, Type


@dataclass(frozen=True)
class Takes:
    """What one parameter takes: some primitive types, or every type of a class such as `ListType`.

    `cast` names the function that turns other primitives into what it takes.
    """

    description: str
    types: tuple[Type | type, ...] = ()
    cast: str | None = None

    def accepts(self, given: Type) -> bool:
        return not self.types or given == NULL or given in self.types or type(given) in self.types


ANYTHING = Takes("any value")
TEXT = Takes("text", (types.TEXT,), "toString")
INTEGER = Takes("an integer", (types.INTEGER,), "toInteger")
NUMBER = Takes("a number", types.NUMBERS, "toFloat")
LIST = Takes("a list", (ListType,))
ANY_LIST = Takes("a list", (ListType, TupleType))
NODE = Takes("a node", (types.NodeType,))
RELATIONSHIP = Takes("a relationship", (types.RelationshipType,))
PATH = Takes("a path", (types.PathType,))


@dataclass(frozen=True)
class Invocation:
    """A call, with its arguments resolved."""

    call: syntax.Call
    arguments: Sequence[Expression]
    env: Environment

    @property
    def name(self) -> str:
        """As it was written."""
        return self.env.written(self.call).partition("(")[0].strip()

    @property
    def has_null(self) -> bool:
        return any(argument.type == NULL for argument in self.arguments)

    def checked(self, *parameters: Takes, optional: int = 0) -> Sequence[Expression]:
        """The arguments. The last `optional` parameters may be left out."""
        if not len(parameters) - optional <= len(self.arguments) <= len(parameters):
            wanted = ", ".join(one.description for one in parameters) or "no arguments"
            last = "The last" if optional == 1 else f"The last {optional}"
            told = f" {last} may be left out." if optional else ""
            raise invalid(f"{self.name}() takes {wanted}.{told}", self.call)
        for takes, given, place in zip(
            parameters, self.arguments, self.call.arguments, strict=False
        ):
            if takes.accepts(given.type):
                continue
            message = f"{self.name}() needs {takes.description}, not {given.type}."
            if isinstance(given.type, TupleType) and ListType in takes.types:
                raise unsupported(f"{message} Use a map for values of several types.", place)
            if takes.cast and isinstance(given.type, types.Primitive):
                is_refused = (takes.cast, given.type) == ("toFloat", types.BOOLEAN)
                cast = "toInteger" if is_refused else takes.cast
                message += f" Write {cast}({self.env.written(place)})."
            raise wrong_type(message, place)
        return self.arguments


Function: TypeAlias = Callable[[Invocation], Expression]


def signature(
    result: Type | None, *parameters: Takes, optional: int = 0, name: str | None = None
) -> Function:
    """A function that is null if any argument is.

    With no `result`, it has its first one's type. `name` is its name in a plan, if that is another.
    """

    def resolve(invocation: Invocation) -> Expression:
        arguments = invocation.checked(*parameters, optional=optional)
        of = result or arguments[0].type
        if invocation.has_null:
            return Literal(of, None)
        return Call(of, name or invocation.call.name, tuple(arguments))

    return resolve
