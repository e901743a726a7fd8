"""Java: its packages, and methods that are told apart by their number of parameters."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar

import tree_sitter_java
from tree_sitter import Node

from gkg_mcp.importers.git.code.facts import Expression
from gkg_mcp.importers.git.code.language import Grammar, Language, Module, member, parts, text

_TEST_FILE = re.compile(r"(^|/)(src/\w*[tT]est\w*|tests?)/|(Tests?|IT)\.java$")
_MOST_ARGUMENTS = 12


class Java(Language):
    """A method is bound as `name/2`, so that it is apart from fields and from most overloads."""

    name = "java"
    grammars: ClassVar = {".java": Grammar("java", tree_sitter_java.language)}
    bare_members = "methods"
    shares_imports = False
    members: ClassVar = {"field_access": ("object", "field")}
    calls: ClassVar = {"method_invocation": "name", "object_creation_expression": "type"}
    wrappers = "parenthesized_expression", "generic_type"
    keywords: ClassVar = {"this": "self", "super": "super", "null_literal": "null"}
    closures = ("lambda_expression",)

    def is_test_file(self, path: str) -> bool:
        return bool(_TEST_FILE.search(path))

    def bound_names(self, name: str, definition: Node) -> list[str]:
        if definition.type != "method_declaration":
            return [name]
        kinds = [one.type for one in parts(definition.child_by_field_name("parameters"))]
        least = kinds.count("formal_parameter")
        most = _MOST_ARGUMENTS if "spread_parameter" in kinds else least
        return [f"{name}/{count}" for count in range(least, most + 1)]

    def callee(self, node: Node) -> Expression:
        call = node.parent
        if node.type == "this":
            return ["class"]
        if not call or call.type != "method_invocation":
            return self.expression(node)
        name = f"{text(node)}/{len(parts(call.child_by_field_name('arguments')))}"
        holder = call.child_by_field_name("object")
        return member(self.expression(holder), name) if holder else ["name", name]

    def special(self, node: Node) -> Expression:
        match node.type, parts(node):
            case "scoped_type_identifier", [holder, name]:
                return member(self.expression(holder), text(name))
            case "cast_expression", [written, _]:
                return self.instance(written)
            case "array_access", [items, _]:
                return ["item", self.expression(items)]
        return None

    def instance(self, node: Node) -> Expression:
        if node.type == "array_type":
            return ["many", self.instance(parts(node)[0])]
        return super().instance(node)

    def imports(self, node: Node) -> Iterator[tuple[str | None, Expression]]:
        written, *star = parts(node)
        *holder, name = names = text(written).split(".")
        yield "*" if star else name, member(["module", ""], *names)
        if not star and any(child.type == "static" for child in node.children):
            for count in range(_MOST_ARGUMENTS + 1):
                method = f"{name}/{count}"
                yield method, ["alias", member(["module", ""], *holder, method)]

    def module(self, written: str, path: str) -> Module | None:
        return Module(self, ".")

    def submodule(self, module: Module, name: str) -> Module | None:
        return self._packages.get(f"{module.key}.{name}".lstrip("."))

    def siblings(self, path: str) -> Module | None:
        return self._packages[self.project.packages[path]]

    def module_name(self, path: str) -> str:
        return self.project.packages[path]

    @cached_property
    def _packages(self) -> dict[str, Module]:
        files: dict[str, list[str]] = {}
        for path, package in self.project.packages.items():
            if path.endswith(".java"):
                files.setdefault(package, []).append(path)
                while package := package.rpartition(".")[0]:
                    files.setdefault(package, [])
        return {name: Module(self, name, tuple(paths)) for name, paths in files.items()}
