"""Following names through scopes, imports, classes and types to the definitions that they mean.

A name is bound only by what the code says of it. One that is not understood, or that has two
different values, hides any outer name and resolves to nothing.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from gkg_mcp.importers.git.code.extraction import TYPE_KINDS
from gkg_mcp.importers.git.code.facts import (
    DEFAULT_EXPORT,
    EXPORTED,
    FILE_SCOPE,
    RETURNED,
    Bound,
    Definition,
    Expression,
    Facts,
    Scope,
)
from gkg_mcp.importers.git.code.language import Language, Module


@dataclass(frozen=True, eq=False)
class SourceFile:
    path: str
    language: Language
    facts: Facts

    @cached_property
    def by_start(self) -> dict[int, int]:
        return {one.start: number for number, one in enumerate(self.facts.definitions)}


class Symbol(NamedTuple):
    """A definition, by its number in its file."""

    file: SourceFile
    number: int

    @property
    def definition(self) -> Definition:
        return self.file.facts.definitions[self.number]

    @property
    def scope(self) -> Scope:
        return self.file.facts.scopes[self.definition.scope]


@dataclass(frozen=True)
class _Instance:
    """With `inherited`, it has only what its base classes give it, as `super` does."""

    of: Symbol
    inherited: bool = False


@dataclass(frozen=True)
class _Many:
    item: "Value"


@dataclass(frozen=True, eq=False)
class _Record:
    file: SourceFile
    scope: int
    fields: Mapping[str, Expression]


class _Unbound:
    """No scope has the name. That is not None, which is a value that is not understood."""


UNBOUND = _Unbound()
Value: TypeAlias = Symbol | _Instance | _Many | _Record | Module | None
_Found: TypeAlias = Value | _Unbound


class Resolver:
    def __init__(self, files: Mapping[str, SourceFile]) -> None:
        self._files = files
        self._known: dict[tuple[object, ...], Any] = {}
        # The scopes that give a type methods or bases from outside its own body.
        self._extensions: dict[Symbol, list[tuple[SourceFile, int]]] = {}
        self._owners: dict[tuple[SourceFile, int], Symbol] = {}
        for file in files.values():
            for number, scope in enumerate(file.facts.scopes):
                if isinstance(owner := self._safely(file, number, scope.owner), _Instance):
                    self._extensions.setdefault(owner.of, []).append((file, number))
                    self._owners[file, number] = owner.of
        self._known.clear()  # of what was looked up before each type had all its methods

    def called(self, file: SourceFile, scope: int, callee: Expression) -> Symbol | None:
        """Making an object calls its class."""
        value = self._callable(self._safely(file, scope, callee))
        if isinstance(value, _Instance) and value.inherited:
            return next(iter(self.bases(value.of)), None)
        is_callable = isinstance(value, Symbol) and value.definition.kind not in ("module", "type")
        return value if isinstance(value, Symbol) and is_callable else None

    def imported(self, file: SourceFile, scope: int, expression: Expression) -> Sequence[str]:
        """The files of the last module that an import names."""
        holder = expression[1] if expression and expression[0] == "member" else None
        value = self._safely(file, scope, expression)
        if isinstance(value, Module):
            return value.files
        files = self.imported(file, scope, holder) if holder else ()
        # A package may have many files, of which one has the class.
        is_in_one = isinstance(value, Symbol) and value.file.path in files
        return [value.file.path] if isinstance(value, Symbol) and is_in_one else files

    def bases(self, symbol: Symbol) -> list[Symbol]:
        if ("bases", symbol) not in self._known:
            self._known["bases", symbol] = []
            values = (
                self._safely(file, file.facts.scopes[number].parent or 0, base)
                for file, number in self._bodies(symbol)
                for base in file.facts.scopes[number].bases
            )
            found = (one.of for one in values if isinstance(one, _Instance) and one.of != symbol)
            self._known["bases", symbol] = list(dict.fromkeys(found))
        bases: list[Symbol] = self._known["bases", symbol]
        return bases

    def parent(self, symbol: Symbol) -> Symbol | None:
        """The definition around it, or the type that it is a method of."""
        file, scope = symbol.file, symbol.scope
        owner = self._owners.get((file, symbol.definition.scope))
        if owner := owner or self._owners.get((file, scope.parent or FILE_SCOPE)):
            return owner
        around = file.facts.enclosing(scope.parent)
        return None if around is None else Symbol(file, around)

    def _safely(self, file: SourceFile, scope: int, expression: Expression) -> Value:
        with suppress(RecursionError):
            return self._value(file, scope, expression)
        return None

    def _value(self, file: SourceFile, scope: int, expression: Expression) -> Value:
        match expression:
            case ["name", name]:
                return self._lexical(file, scope, name)
            case ["member", holder, name]:
                found = self._member(self._value(file, scope, holder), name)
                return None if isinstance(found, _Unbound) else found
            case ["call" | "instance" | "many" | "item" as operator, operand]:
                return self._apply(operator, self._value(file, scope, operand))
            case ["record", fields]:
                return _Record(file, scope, fields)
            case ["definition", start] if start in file.by_start:
                return Symbol(file, file.by_start[start])
            case ["module", written]:
                if (key := ("module", file, written)) not in self._known:
                    self._known[key] = file.language.module(written, file.path)
                module: Module | None = self._known[key]
                return module
            case ["alias", same]:
                return self._value(file, scope, same)
            case ["or", preferred, other]:
                return self._value(file, scope, preferred) or self._value(file, scope, other)
            case ["self" | "class" | "super" as word]:
                own = self._own_class(file, scope)
                return own if word == "class" else own and _Instance(own, word == "super")
        return None

    def _apply(self, operator: str, value: Value) -> Value:
        if operator == "many":
            return value and _Many(value)
        if operator == "item":
            return value.item if isinstance(value, _Many) else None
        if not isinstance(symbol := self._callable(value), Symbol):
            return None
        if symbol.definition.kind in TYPE_KINDS:
            return _Instance(symbol)
        return self._returned(symbol) if operator == "call" else None

    def _callable(self, value: Value) -> Value:
        found = self._exported(value, DEFAULT_EXPORT) if isinstance(value, Module) else value
        return None if isinstance(found, _Unbound) else found

    def _returned(self, function: Symbol) -> Value:
        found = self._bound(function.file, function.definition.scope, RETURNED)
        return None if isinstance(found, _Unbound) else found

    def _own_class(self, file: SourceFile, number: int | None) -> Symbol | None:
        scopes = file.facts.scopes
        while number is not None and (scope := scopes[number]).kind != "class":
            if scope.kind == "function" and scopes[scope.parent or 0].kind != "class":
                return None
            number = scope.parent
        if number is None:
            return None
        if (definition := scopes[number].definition) is not None:
            return Symbol(file, definition)
        return self._owners.get((file, number))

    def _lexical(self, file: SourceFile, start: int, name: str) -> Value:
        for found in self._in_each_scope(file, start, name):
            if not isinstance(found, _Unbound):
                return found
        return None

    def _in_each_scope(self, file: SourceFile, start: int, name: str) -> Iterator[_Found]:
        """From the innermost outwards."""
        language = file.language
        number: int | None = start
        while number is not None:
            scope = file.facts.scopes[number]
            if scope.kind != "class" or (language.bare_members == "body" and number == start):
                yield self._bound(file, number, name)
            elif language.bare_members == "methods":
                own = self._own_class(file, number)
                yield self._member(own, name) if own else self._bound(file, number, name)
            if scope.parent is None and (siblings := language.siblings(file.path)):
                yield self._exported(siblings, name)
            if scope.wildcards and language.wildcards_are_local:
                yield self._by_wildcard(file, number, name)
            number = scope.parent

    def _bound(self, file: SourceFile, number: int, name: str) -> _Found:
        """In one scope. A name that is needed to find its own value is not understood."""
        scope = file.facts.scopes[number]
        if name not in scope.assigned and name not in scope.declared:
            return UNBOUND
        if (key := (file, number, name)) not in self._known:
            self._known[key] = None
            bounds = scope.declared.get(name) or scope.assigned[name]
            self._known[key] = _agreed(self._values(file, bounds))
        value: Value = self._known[key]
        return value

    def _values(self, file: SourceFile, bounds: Sequence[Bound]) -> list[Value]:
        values = [self._value(file, *bound) for bound in bounds if bound[1] != ["null"]]
        # A getter stands for its setter too, and an interface or namespace may share a name.
        getters = [one for one in values if isinstance(one, Symbol) and one.definition.getter]
        others = [one for one in values if not _is_only_a_type(one)]
        return [*getters[:1]] or others or values[:1]

    def _by_wildcard(self, file: SourceFile, number: int, name: str) -> _Found:
        if (key := ("wildcard", file, number, name)) not in self._known:
            self._known[key] = UNBOUND
            holders = (
                self._value(file, number, one) for one in file.facts.scopes[number].wildcards
            )
            each = [self._member(one, name) for one in holders if one]
            # A module that only imports the name back from this one has no value for it yet.
            known = [one for one in each if one and one is not UNBOUND]
            self._known[key] = _agreed_where_bound(known or each)
        found: _Found = self._known[key]
        return found

    def _member(self, holder: Value, name: str) -> _Found:
        match holder:
            case Module():
                return self._module_member(holder, name)
            case _Record() if name in holder.fields:
                return self._value(holder.file, holder.scope, holder.fields[name])
            case _Instance():
                found = self._inherited(self._ancestry(holder.of)[holder.inherited :], name)
                is_getter = isinstance(found, Symbol) and found.definition.getter
                return self._returned(found) if isinstance(found, Symbol) and is_getter else found
            case Symbol() if holder.definition.kind in TYPE_KINDS:
                return self._inherited(self._ancestry(holder), name)
            case Symbol() if holder.definition.kind == "module":
                return self._in_module_scope(holder.file, holder.definition.scope, name)
        return UNBOUND

    def _module_member(self, module: Module, name: str) -> _Found:
        found = self._exported(module, name)
        if found and found is not UNBOUND:
            return found
        if submodule := module.language.submodule(module, name):
            return submodule
        whole = self._exported(module, DEFAULT_EXPORT)
        return (
            self._member(whole, name) if isinstance(whole, _Record | Symbol | _Instance) else found
        )

    def _exported(self, module: Module, name: str) -> _Found:
        if (key := (module, name)) not in self._known:
            files = (self._files[path] for path in module.files if path in self._files)
            found = _agreed_where_bound(
                self._in_module_scope(one, FILE_SCOPE, name) for one in files
            )
            if not found or found is UNBOUND:  # which may only be because it is being looked up
                return found
            self._known[key] = found
        known: _Found = self._known[key]
        return known

    def _in_module_scope(self, file: SourceFile, number: int, name: str) -> _Found:
        for spelling in EXPORTED + name, name:
            if (found := self._bound(file, number, spelling)) is not UNBOUND:
                return found
        has_wildcards = file.facts.scopes[number].wildcards and name != DEFAULT_EXPORT
        return self._by_wildcard(file, number, name) if has_wildcards else UNBOUND

    def _inherited(self, classes: Iterable[Symbol], name: str) -> _Found:
        for symbol in classes:
            each = (self._in_body(file, number, name) for file, number in self._bodies(symbol))
            if (found := _agreed_where_bound(each)) is not UNBOUND:
                return found
        return UNBOUND

    def _in_body(self, file: SourceFile, number: int, name: str) -> _Found:
        scope = file.facts.scopes[number]
        if scope.kind == "class" or scope.definition is None:
            return self._bound(file, number, name)
        method = Symbol(file, scope.definition)  # which names its own type, as in Go
        return method if method.definition.name == name else UNBOUND

    def _bodies(self, symbol: Symbol) -> list[tuple[SourceFile, int]]:
        return [(symbol.file, symbol.definition.scope), *self._extensions.get(symbol, ())]

    def _ancestry(self, symbol: Symbol) -> list[Symbol]:
        """The class and its bases in the order of a search, where a shared base comes last."""
        if (key := ("ancestry", symbol)) not in self._known:
            self._known[key] = [symbol]
            above = [one for base in self.bases(symbol) for one in self._ancestry(base)]
            self._known[key] = [symbol, *reversed(dict.fromkeys(reversed(above)))]
        ancestry: list[Symbol] = self._known[key]
        return ancestry


def _is_only_a_type(value: Value) -> bool:
    return isinstance(value, Symbol) and value.definition.kind in ("interface", "type", "module")


def _agreed(values: Sequence[Value]) -> Value:
    return values[0] if values and all(one == values[0] for one in values) else None


def _agreed_where_bound(found: Iterable[_Found]) -> _Found:
    values = [one for one in found if not isinstance(one, _Unbound)]
    return _agreed(values) if values else UNBOUND
