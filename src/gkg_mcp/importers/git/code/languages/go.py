"""Go: its types, and packages that are folders."""

import re
from collections.abc import Iterator
from functools import cached_property
from posixpath import basename, dirname, join
from typing import ClassVar

import tree_sitter_go
from tree_sitter import Node

from gkg_mcp.importers.git.code.facts import Expression
from gkg_mcp.importers.git.code.language import Grammar, Language, Module, first, parts, text

_MODULE = re.compile(r'^module\s+"?([^\s"]+)', re.M)
_VERSION = re.compile(r"[/.]v\d+$")


class Go(Language):
    name = "go"
    grammars: ClassVar = {".go": Grammar("go", tree_sitter_go.language)}
    shares_imports = False
    names = "identifier", "type_identifier", "package_identifier"
    members: ClassVar = {
        "selector_expression": ("operand", "field"),
        "qualified_type": ("package", "name"),
    }
    wrappers = "parenthesized_expression", "generic_type", "pointer_type", "parenthesized_type"
    keywords: ClassVar = {"nil": "null"}
    closures = ("func_literal",)
    functions = "function_type", "method_elem"

    def is_test_file(self, path: str) -> bool:
        return path.endswith("_test.go")

    def special(self, node: Node) -> Expression:
        match node.type, parts(node):
            case ("composite_literal", [written, _]) | ("type_assertion_expression", [_, written]):
                return self.instance(written)
            case "call_expression", [function, arguments] if text(function) in ("new", "make"):
                return self.instance(parts(arguments)[0]) if parts(arguments) else None
            case "unary_expression", [operand] if text(node)[0] in "&*":
                return self.expression(operand)
            case "index_expression", [items, _]:
                return ["item", self.expression(items)]
        return None

    def pattern(self, node: Node, value: Expression) -> Iterator[tuple[str, Expression]]:
        """Of `a, err := f()`, only the first result's type is kept."""
        for place, name in enumerate(parts(node) or [node]):
            yield text(name), None if place else value

    def instance(self, node: Node) -> Expression:
        if node.type in ("slice_type", "array_type", "map_type"):
            return ["many", self.instance(parts(node)[-1])]
        return super().instance(node)

    def imports(self, node: Node) -> Iterator[tuple[str | None, Expression]]:
        path = text(node.child_by_field_name("path"))[1:-1]
        alias = text(first(node)) if node.child_by_field_name("name") else ""
        name = alias or basename(_VERSION.sub("", path)).removeprefix("go-").removesuffix("-go")
        yield "*" if name == "." else name, ["module", path]

    def module(self, written: str, path: str) -> Module | None:
        for name, root in self._modules:
            if written == name or written.startswith(f"{name}/"):
                folder = join(root, written.removeprefix(name).lstrip("/")).rstrip("/")
                packages = self._packages.get(folder, {})
                files = [
                    one for package in packages if package != "main" for one in packages[package]
                ]
                return Module(
                    self, folder, tuple(one for one in files if not self.is_test_file(one))
                )
        return None

    def siblings(self, path: str) -> Module | None:
        folder, package = dirname(path), self.project.packages[path]
        return Module(self, f"{folder} {package}", self._packages[folder][package])

    def module_name(self, path: str) -> str:
        return dirname(path) or self.project.packages[path]

    @cached_property
    def _packages(self) -> dict[str, dict[str, tuple[str, ...]]]:
        folders: dict[str, dict[str, tuple[str, ...]]] = {}
        for path, package in self.project.packages.items():
            if path.endswith(".go"):
                packages = folders.setdefault(dirname(path), {})
                packages[package] = (*packages.get(package, ()), path)
        return folders

    @cached_property
    def _modules(self) -> list[tuple[str, str]]:
        """Each `go.mod`'s name and folder. The longest come first, since modules may nest."""
        files = (path for path in self.project.paths if basename(path) == "go.mod")
        named = [
            (name, dirname(it)) for it in files for name in _MODULE.findall(self.project.read(it))
        ]
        return sorted(named, key=lambda one: -len(one[0]))
