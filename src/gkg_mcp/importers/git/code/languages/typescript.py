"""TypeScript and JavaScript: their types, both kinds of module, and where an import leads."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from posixpath import basename, dirname, join, normpath, splitext
from typing import Any, ClassVar

import tree_sitter_javascript
import tree_sitter_typescript
from tree_sitter import Node

from gkg_mcp.importers.git.code.facts import DEFAULT_EXPORT, EXPORTED, Expression
from gkg_mcp.importers.git.code.language import (
    Grammar,
    Language,
    Module,
    first,
    member,
    parts,
    text,
)

_TYPESCRIPT = Grammar("typescript", tree_sitter_typescript.language_typescript)
_JAVASCRIPT = Grammar("javascript", tree_sitter_javascript.language)
_TEST_FILE = re.compile(r"(^|/)(__tests__|tests?|spec)/|[._-](test|spec)\.\w+$|(^|/)test\.\w+$")
_COLLECTIONS = "Array", "ReadonlyArray", "Set", "ReadonlySet", "Iterable", "AsyncIterable"
_QUALIFIERS = "Promise", "Readonly", "Required", "Partial", "NonNullable"
# A string, which is kept; or a comment or a last comma, which JSON does not allow.
_NOT_JSON = re.compile(r'("(?:\\.|[^"\\])*")|//[^\n]*|/\*.*?\*/|,(?=\s*[]}])', re.S)
_MOST_CONFIGS = 5


class TypeScript(Language):
    name = "typescript"
    grammars: ClassVar = {
        **dict.fromkeys([".ts", ".mts", ".cts"], _TYPESCRIPT),
        ".tsx": Grammar("tsx", tree_sitter_typescript.language_tsx),
        **dict.fromkeys([".js", ".jsx", ".mjs", ".cjs"], _JAVASCRIPT),
    }
    shares_imports = False
    wildcards_are_local = False  # `export *` gives this file no names
    members: ClassVar = {
        "member_expression": ("object", "property"),
        "nested_type_identifier": ("module", "name"),
        "nested_identifier": ("object", "property"),
    }
    calls: ClassVar = {"call_expression": "function", "new_expression": "constructor"}
    wrappers = (
        *("parenthesized_expression", "await_expression", "non_null_expression"),
        *("satisfies_expression", "instantiation_expression"),
    )
    keywords: ClassVar = {"this": "self", "super": "super", "null": "null", "undefined": "null"}
    closures = ("arrow_function",)
    functions = (
        *("function_expression", "generator_function", "class", "method_definition"),
        *("function_type", "constructor_type", "function_signature", "method_signature"),
        *("call_signature", "construct_signature"),
    )

    def is_test_file(self, path: str) -> bool:
        return bool(_TEST_FILE.search(path))

    def is_getter(self, definition: Node) -> bool:
        return any(child.type == "get" for child in definition.children)

    def bound_names(self, name: str, definition: Node) -> list[str]:
        """The first of an interface's overloads stands for them all."""
        if definition.type != "method_signature":
            return [name]
        named = (one for one in parts(definition.parent) if text(first(one)) == name)
        return [name] if next(named, definition) == definition else []

    def special(self, node: Node) -> Expression:
        match node.type, parts(node):
            case "call_expression", [loader, arguments] if text(loader) in ("require", "import"):
                return _module(first(arguments))
            case "as_expression", [_, written]:
                return self.instance(written)
            case "as_expression", [constant]:
                return self.expression(constant)
            case "subscript_expression", [items, *_]:
                return ["item", self.expression(items)]
            case "object", fields:
                return ["record", dict(map(self._field, fields))]
        return None

    def _field(self, node: Node) -> tuple[str, Expression]:
        if node.type == "shorthand_property_identifier":
            return text(node), ["name", text(node)]
        key = node.child_by_field_name("key") or node.child_by_field_name("name")
        return text(key), self.expression(node.child_by_field_name("value") or node)

    def pattern(self, node: Node, value: Expression) -> Iterator[tuple[str, Expression]]:
        if node.type in ("assignment_pattern", "object_assignment_pattern"):
            yield from self.pattern(parts(node)[0], value)
        elif node.type != "object_pattern":
            yield from super().pattern(node, value)
        for one in parts(node) if node.type == "object_pattern" else ():
            key = None if one.type == "rest_pattern" else text(first(one) or one)
            target = one.child_by_field_name("value") or one
            yield from self.pattern(target, member(value, key) if key else None)

    def instance(self, node: Node) -> Expression:
        match node.type, parts(node):
            case "type_annotation" | "parenthesized_type" | "readonly_type", [inner]:
                return self.instance(inner)
            case "array_type", [inner]:
                return ["many", self.instance(inner)]
            case "union_type", choices:
                real = [one for one in choices if text(one) not in ("null", "undefined")]
                return self.instance(real[0]) if len(real) == 1 else None
            case "generic_type", [name, arguments] if text(name) in (*_COLLECTIONS, *_QUALIFIERS):
                item = self.instance(parts(arguments)[0])
                return ["many", item] if text(name) in _COLLECTIONS else item
            case "generic_type", [name, _]:
                return self.instance(name)
            case "this_type", _:
                return ["self"]
            case "type_query", [value]:
                return self.expression(value)
        return super().instance(node)

    def imports(self, node: Node) -> Iterator[tuple[str | None, Expression]]:
        if node.type == "call_expression":
            yield None, self.special(node)
        elif node.type == "assignment_expression":
            name = text(node.child_by_field_name("left")).partition("exports")[2].removeprefix(".")
            value = self.expression(node.child_by_field_name("right"))
            yield EXPORTED + (name or DEFAULT_EXPORT), ["alias", value]
        elif node.type == "import_statement":
            yield from _imported(node)
        else:
            yield from self._exported(node)

    def _exported(self, node: Node) -> Iterator[tuple[str | None, Expression]]:
        module, signs = (
            _module(node.child_by_field_name("source")),
            {it.type for it in node.children},
        )
        yield None, module
        if signs & {"default", "="}:
            declared = node.child_by_field_name("declaration")
            named = declared and ["name", text(declared.child_by_field_name("name"))]
            yield EXPORTED + DEFAULT_EXPORT, ["alias", named or self.expression(parts(node)[-1])]
        if "*" in signs:
            yield "*", module
        for part in parts(node):
            if part.type == "namespace_export":
                yield EXPORTED + text(first(part)), module
            for name, alias in _specifiers(part) if part.type == "export_clause" else ():
                yield EXPORTED + alias, ["alias", member(module, name) or ["name", name]]

    def module(self, written: str, path: str) -> Module | None:
        is_relative = written.startswith(".")
        places = [join(dirname(path), written)] if is_relative else self._aliased(written, path)
        for place in map(normpath, places):
            # An import names the file that a TypeScript one is compiled to.
            stems = [place, splitext(place)[0], normpath(join(place, "index"))]
            stems = stems if splitext(place)[1] in self.grammars else stems[::2]
            for file in (
                place,
                *(stem + suffix for stem in stems for suffix in (*self.grammars, ".d.ts")),
            ):
                if file in self.project.paths:
                    return Module(self, file, (file,))
        return None

    def module_name(self, path: str) -> str:
        return splitext(path)[0]

    def _aliased(self, written: str, path: str) -> Iterator[str]:
        """By the nearest `tsconfig.json`, or as a package that is in the repository."""
        while path and (path := dirname(path)) not in self._options:
            pass
        base, paths, has_base_url = self._options.get(path, ("", {}, False))
        for pattern, targets in paths.items():
            start, star, end = pattern.partition("*")
            if written == pattern or (star and written.startswith(start) and written.endswith(end)):
                middle = written.removeprefix(start).removesuffix(end)
                listed = targets if isinstance(targets, list) else []
                yield from (join(base, str(one).replace("*", middle)) for one in listed)
        if has_base_url:
            yield join(base, written)
        for name, folder in self._workspaces.items():
            if written == name or written.startswith(f"{name}/"):
                rest = written.removeprefix(name).lstrip("/")
                yield from (join(folder, inner, rest) for inner in ("src", "source", "", "lib"))

    @cached_property
    def _options(self) -> dict[str, tuple[str, dict[str, Any], bool]]:
        """By folder: where its aliases start, the aliases, and whether that is a `baseUrl`."""
        options = {}
        for config in self._named("tsconfig.json", "jsconfig.json"):
            base_url, aliases, path = None, None, config
            for _ in range(_MOST_CONFIGS):
                own = _object(self._json(path).get("compilerOptions"))
                if base_url is None and "baseUrl" in own:
                    base_url = join(dirname(path), str(own["baseUrl"]))
                if aliases is None and "paths" in own:
                    aliases = dirname(path), _object(own["paths"])
                extended = str(self._json(path).get("extends", "")).removesuffix(".json")
                path = normpath(join(dirname(path), f"{extended}.json"))
            folder, paths = aliases or ("", {})
            options[dirname(config)] = base_url or folder, paths, base_url is not None
        return options

    @cached_property
    def _workspaces(self) -> dict[str, str]:
        names = {
            dirname(path): self._json(path).get("name") for path in self._named("package.json")
        }
        return {name: folder for folder, name in names.items() if isinstance(name, str) and name}

    def _named(self, *names: str) -> list[str]:
        own = (path for path in self.project.paths if "node_modules/" not in path)
        return [path for path in own if basename(path) in names]

    def _json(self, path: str) -> dict[str, Any]:
        with suppress(ValueError, RecursionError):
            # Twice, since a comment may stand between a last comma and its bracket.
            written = _NOT_JSON.sub(r"\1", _NOT_JSON.sub(r"\1", self.project.read(path)))
            return _object(json.loads(written))
        return {}


def _object(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _module(source: Node | None) -> Expression:
    return ["module", text(source)[1:-1]] if source and source.type == "string" else None


def _imported(statement: Node) -> Iterator[tuple[str | None, Expression]]:
    module = _module(statement.child_by_field_name("source"))
    yield None, module
    for clause in parts(statement):
        if clause.type == "import_require_clause":
            yield text(first(clause)), _module(clause.child_by_field_name("source"))
        for part in parts(clause) if clause.type == "import_clause" else ():
            if part.type == "identifier":
                yield text(part), ["alias", ["or", member(module, DEFAULT_EXPORT), module]]
            elif part.type == "namespace_import":
                yield text(first(part)), module
            else:
                for name, alias in _specifiers(part):
                    yield alias, ["alias", member(module, name)]


def _specifiers(braces: Node) -> Iterator[tuple[str, str]]:
    for specifier in parts(braces):
        name = text(specifier.child_by_field_name("name"))
        yield name, text(specifier.child_by_field_name("alias")) or name
