"""What one source file says, in any language, before any name in it is looked up."""

import json
from dataclasses import dataclass, field
from typing import Any, Literal, Self, TypeAlias

# An expression is a list that starts with its operator, or None for one that is not understood.
#
#   ["name", n]         the name n, looked up in the scopes around it
#   ["member", e, n]    e.n
#   ["call", e]         what e gives when it is called
#   ["instance", e]     a value of the type e
#   ["many", e]         a collection, or an optional value, whose items are like e
#   ["item", e]         an item of e
#   ["record", {n: e}]  an object that is written out
#   ["definition", at]  the definition that starts at this byte of the file
#   ["module", text]    what an import of this text gives
#   ["or", a, b]        a, or else b
#   ["alias", e]        e, under a name that an import statement gives it; no import of its own
#   ["self"], ["class"], ["super"]   the object, class and base classes of the method around it
#   ["null"]            no value, so assigning it says nothing about a name's type
Expression: TypeAlias = list[Any] | None
# An expression, and the number of the scope in which it is to be looked up.
Bound: TypeAlias = tuple[int, Expression]
# A closure keeps the `self` of the code around it, and a function has its own.
ScopeKind: TypeAlias = Literal["block", "class", "function", "closure"]

# The names in a function's scope of what it returns, and in a module's of what it exports whole.
RETURNED, DEFAULT_EXPORT = "return", "default"
EXPORTED = "export "
# The first scope holds the imports that other files cannot see, and the second the rest.
IMPORTS_SCOPE, FILE_SCOPE = 0, 1


@dataclass(slots=True)
class Scope:
    """`definition` is the one whose body this is. `owner` is the type that its methods join.

    A name in `declared` has that type, whatever is `assigned`. `wildcards` are imported whole.
    """

    kind: ScopeKind
    parent: int | None
    definition: int | None = None
    owner: Expression = None
    assigned: dict[str, list[Bound]] = field(default_factory=dict)
    declared: dict[str, list[Bound]] = field(default_factory=dict)
    wildcards: list[Expression] = field(default_factory=list)
    bases: list[Expression] = field(default_factory=list)


@dataclass(slots=True)
class Definition:
    """`start` is its first byte. Reading a `getter` gives what it returns."""

    name: str
    kind: str
    start: int
    line: int
    end_line: int
    signature: str
    scope: int
    is_test: bool = False
    getter: bool = False


@dataclass(slots=True)
class Facts:
    """A call is its scope, what is called and its line. `package` is as the file declares it."""

    scopes: list[Scope]
    definitions: list[Definition] = field(default_factory=list)
    calls: list[tuple[int, Expression, int]] = field(default_factory=list)
    imports: list[Bound] = field(default_factory=list)
    package: str = ""

    def enclosing(self, scope: int | None) -> int | None:
        """The innermost definition around a scope, which may be the scope's own."""
        while scope is not None and self.scopes[scope].definition is None:
            scope = self.scopes[scope].parent
        return None if scope is None else self.scopes[scope].definition

    def to_json(self) -> str:
        return json.dumps(
            self, default=lambda one: [getattr(one, name) for name in one.__slots__], indent=None
        )

    @classmethod
    def from_json(cls, text: str) -> Self:
        scopes, definitions, *rest = json.loads(text)
        return cls(
            [Scope(*one) for one in scopes], [Definition(*one) for one in definitions], *rest
        )
