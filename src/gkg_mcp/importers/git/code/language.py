"""What a language's module must say, beside its query file.

The query file marks a syntax tree with these captures:

    @definition.KIND        a definition, with @name if that binds it, or else @label
    @scope, @scope.class    a block or function with names of its own; a body of methods
    @binding, @field        a name or pattern, or a field of `self`, with its @value, its @type,
                            or the @items that it loops over
    @self, @class           a parameter that is the method's object, or its class
    @returns, @return       a function's declared result; a value that it returns
    @base, @owner           a base type; the type that a method or block of methods belongs to
    @callee                 what a call calls
    @import, @package       a statement for `Language.imports`; the file's package
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple

from tree_sitter import Node

from gkg_mcp.importers.git.code.facts import Expression

# A longer chain of calls or members is not followed.
_DEEPEST = 30


class Grammar(NamedTuple):
    name: str
    load: Callable[[], object]


@dataclass(frozen=True)
class Module:
    """A file, package or folder that can be imported. `key` means something to its language."""

    language: "Language"
    key: str
    files: tuple[str, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class Project:
    """`paths` are all the repository's files, and `packages` those of each parsed file."""

    paths: Collection[str]
    read: Callable[[str], str]
    packages: Mapping[str, str] = field(default_factory=dict)


class Language:
    """Reading a file needs no project. Finding a module does."""

    name: ClassVar[str]
    grammars: ClassVar[Mapping[str, Grammar]]  # by a file's suffix
    separator: ClassVar[str] = "."
    # Where a class's members can be named alone: nowhere, in its own body, or in its methods too.
    bare_members: ClassVar[Literal["never", "body", "methods"]] = "never"
    shares_imports: ClassVar[bool] = True
    wildcards_are_local: ClassVar[bool] = True

    # Types of syntax node, with the fields for a member's object and name, and for a callee.
    names: ClassVar[Collection[str]] = ("identifier", "type_identifier")
    members: ClassVar[Mapping[str, tuple[str, str]]] = {}
    calls: ClassVar[Mapping[str, str]] = {"call_expression": "function"}
    wrappers: ClassVar[Collection[str]] = ("parenthesized_expression",)
    keywords: ClassVar[Mapping[str, str]] = {}
    closures: ClassVar[Collection[str]] = ()
    functions: ClassVar[Collection[str]] = ()

    def __init__(self, project: Project) -> None:
        self.project = project
        self._depth = 0

    def is_test_file(self, path: str) -> bool:
        raise NotImplementedError

    def imports(self, node: Node) -> Iterator[tuple[str | None, Expression]]:
        """The names that a statement binds. `*` is all of a module's, and None is no name."""
        raise NotImplementedError

    def module(self, written: str, path: str) -> Module | None:
        """What the file at `path` means by an import, if that is in the project."""
        raise NotImplementedError

    def module_name(self, path: str) -> str:
        """What the qualified names of a file's definitions start with."""
        raise NotImplementedError

    def submodule(self, module: Module, name: str) -> Module | None:
        return None

    def siblings(self, path: str) -> Module | None:
        """The files whose definitions this one can name with no import."""
        return None

    def bound_names(self, name: str, definition: Node) -> list[str]:
        return [name]

    def is_test(self, definition: Node) -> bool:
        return False

    def is_getter(self, definition: Node) -> bool:
        return False

    def callee(self, node: Node) -> Expression:
        return self.expression(node)

    def instance(self, node: Node) -> Expression:
        """A value of the type that is written at `node`."""
        return ["instance", self.expression(node)]

    def special(self, node: Node) -> Expression:
        """An expression that the tables above do not cover."""
        return None

    def pattern(self, node: Node, value: Expression) -> Iterator[tuple[str, Expression]]:
        """The names that a pattern binds. Those that take a part of `value` are not understood."""
        if not node.named_child_count:
            yield text(node), value
        elif node.type not in self.members:
            for child in node.named_children:
                yield from self.pattern(child, None)

    def expression(self, node: Node | None) -> Expression:
        if node is None or self._depth > _DEEPEST:
            return None
        self._depth += 1
        try:
            return self._expression(node)
        finally:
            self._depth -= 1

    def _expression(self, node: Node) -> Expression:
        kind = node.type
        if special := self.special(node):
            return special
        if kind in self.keywords:
            return [self.keywords[kind]]
        if kind in self.names:
            return ["name", text(node)]
        if kind in self.wrappers:
            return self.expression(first(node))
        if kind in self.members:
            holder, name = map(node.child_by_field_name, self.members[kind])
            return member(self.expression(holder), text(name))
        if kind in self.calls and (called := node.child_by_field_name(self.calls[kind])):
            return ["call", self.callee(called)]
        if kind in self.closures or kind in self.functions:
            return ["definition", node.start_byte]
        return None


def text(node: Node | None) -> str:
    return (node.text or b"").decode(errors="replace") if node else ""


def parts(node: Node | None) -> list[Node]:
    """Its named children, without comments."""
    return [child for child in node.named_children if not child.is_extra] if node else []


def first(node: Node | None) -> Node | None:
    return next(iter(parts(node)), None)


def member(holder: Expression, *names: str) -> Expression:
    for name in names:
        holder = holder and ["member", holder, name]
    return holder
