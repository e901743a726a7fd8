"""Python: its annotations, its imports, and where a module's name leads."""

import re
import sys
from collections.abc import Iterator
from functools import cached_property
from posixpath import dirname, join
from typing import ClassVar

import tree_sitter_python
from tree_sitter import Node

from gkg_mcp.importers.git.code.facts import Expression
from gkg_mcp.importers.git.code.language import (
    Grammar,
    Language,
    Module,
    first,
    member,
    parts,
    text,
)

_TEST_FILE = re.compile(r"(^|/)(tests?/|test_[^/]*$|[^/]*_tests?\.py$|(conftest|tests)\.py$)")
_COLLECTIONS = re.compile(
    "[Ll]ist|[Ss]et|[Ff]rozen[Ss]et|[Dd]eque|(Mutable)?Sequence|Collection|Generator"
    "|(Async)?Itera(ble|tor)"
)
_QUALIFIERS = "Optional", "Union", "Final", "ClassVar", "Annotated", "Awaitable"
_GETTER = re.compile(r"@(\w+\.)?(cached_)?property\b")


class Python(Language):
    name = "python"
    grammars: ClassVar = {".py": Grammar("python", tree_sitter_python.language)}
    bare_members = "body"
    members: ClassVar = {"attribute": ("object", "attribute")}
    calls: ClassVar = {"call": "function"}
    wrappers = "parenthesized_expression", "await", "type"
    keywords: ClassVar = {"none": "null"}
    closures = ("lambda",)

    def is_test_file(self, path: str) -> bool:
        return bool(_TEST_FILE.search(path))

    def is_getter(self, definition: Node) -> bool:
        return any(map(_GETTER.match, _decorators(definition)))

    def bound_names(self, name: str, definition: Node) -> list[str]:
        """Only the last of a function's overloads has a body."""
        return [] if any(one.endswith("overload") for one in _decorators(definition)) else [name]

    def special(self, node: Node) -> Expression:
        match node.type:
            case "call" if text(node.child_by_field_name("function")) == "super":
                return ["super"]
            case "call" if text(node.child_by_field_name("function")) in ("cast", "typing.cast"):
                written = first(node.child_by_field_name("arguments"))
                return written and self.instance(written)
            case "subscript" if parts(node)[-1].type != "slice":
                held = self.expression(first(node))
                return ["item", held]
            case "assignment":
                return self.expression(node.child_by_field_name("right"))
        return None

    def pattern(self, node: Node, value: Expression) -> Iterator[tuple[str, Expression]]:
        return iter(()) if node.type == "subscript" else super().pattern(node, value)

    def instance(self, node: Node) -> Expression:
        """From its text, since a type may be written in quotes."""
        return _annotation(re.sub(r"""["'\s]""", "", text(node))[:500])

    def imports(self, node: Node) -> Iterator[tuple[str | None, Expression]]:
        source = node.child_by_field_name("module_name")
        module = ["module", text(source)]
        if any(child.type == "wildcard_import" for child in node.children):
            yield "*", module
        for imported in node.children_by_field_name("name"):
            alias = text(imported.child_by_field_name("alias"))
            name = text(imported.child_by_field_name("name") or imported)
            if source:
                yield alias or name, member(module, name)
                continue
            yield alias or None, ["module", name]
            if not alias:
                top = name.partition(".")[0]
                yield top, ["alias", ["module", top]]

    def module(self, written: str, path: str) -> Module | None:
        names = written.lstrip(".")
        if dots := len(written) - len(names):
            folder = path
            for _ in range(dots):
                folder = dirname(folder)
            return self._at(join(folder, *names.split(".")).rstrip("/"))
        top = names.partition(".")[0]
        if top in sys.stdlib_module_names:
            return None
        # A folder of scripts is searched only by those scripts, and a package's parent by any file.
        parents = self._package_parents.get(top, [])
        for root in self._root_of(path), "", "src", *(parents if len(parents) == 1 else ()):
            found = self._at(join(root, *names.split(".")))
            if found and (found.files or root in ("", "src")):
                return found
        return None

    def submodule(self, module: Module, name: str) -> Module | None:
        return self._at(join(module.key, name))

    def module_name(self, path: str) -> str:
        name = path.removeprefix(self._root_of(path) if self._is_package(dirname(path)) else "src/")
        return name.removesuffix(".py").removesuffix("__init__").strip("/").replace("/", ".")

    def _at(self, place: str) -> Module | None:
        for file in join(place, "__init__.py"), f"{place}.py":
            if file in self.project.paths:
                return Module(self, place, (file,))
        return Module(self, place) if place in self._folders else None

    def _is_package(self, folder: str) -> bool:
        return bool(folder) and join(folder, "__init__.py") in self.project.paths

    def _root_of(self, path: str) -> str:
        while self._is_package(path := dirname(path)):
            pass
        return path

    @cached_property
    def _folders(self) -> set[str]:
        files = (path for path in self.project.paths if path.endswith(".py"))
        return {path[:at] for path in files for at, sign in enumerate(path) if sign == "/"} | {""}

    @cached_property
    def _package_parents(self) -> dict[str, list[str]]:
        parents: dict[str, list[str]] = {}
        for folder in sorted(self._folders):
            if self._is_package(folder) and not self._is_package(dirname(folder)):
                parents.setdefault(folder.rpartition("/")[2], []).append(dirname(folder))
        return parents


def _decorators(definition: Node) -> list[str]:
    holder = definition.parent
    return list(map(text, parts(holder)[:-1])) if holder and holder.type.startswith("deco") else []


def _annotation(written: str) -> Expression:
    """`list[a.B] | None` is many of `a.B`."""
    choices = [one for one in _split(written, "|") if one != "None"]
    if len(choices) != 1:
        return None
    name, _, rest = choices[0].partition("[")
    start, *names = name.split(".")
    last, arguments = name.rpartition(".")[2], _split(rest.removesuffix("]"), ",")
    if last == "Self":
        return ["self"]
    if rest and last in _QUALIFIERS:
        return _annotation("|".join(arguments) if last == "Union" else arguments[0])
    if rest and (_COLLECTIONS.fullmatch(last) or arguments[1:] == ["..."]):
        return ["many", _annotation(arguments[0])]
    if rest and last in ("type", "Type"):
        inner = _annotation(arguments[0])
        return inner[1] if inner and inner[0] == "instance" else None
    return ["instance", member(["name", start], *names)]


def _split(written: str, sign: str) -> list[str]:
    """Outside brackets."""
    pieces, depth = [""], 0
    for character in written:
        depth += (character in "[(") - (character in "])")
        if character == sign and not depth:
            pieces.append("")
        else:
            pieces[-1] += character
    return pieces
