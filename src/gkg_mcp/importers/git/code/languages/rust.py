"""Rust: its types, its paths, and modules that are files."""

import re
from collections.abc import Iterator
from functools import cached_property
from posixpath import basename, dirname, join
from typing import ClassVar

import tree_sitter_rust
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

_ROOTS = "lib.rs", "main.rs"
_OWN_CRATES = "tests", "examples", "benches", "bin"
_CRATE_NAME = re.compile(r'^\[(?:package|lib)\][^\[]*?^name\s*=\s*"([\w-]+)"', re.M)
_TEST = re.compile(r"#\[(\w+::)*(test\b|rstest\b|cfg\(test\))")
_BOUND = "identifier", "field_identifier", "shorthand_field_identifier"
_POINTERS = "Box", "Rc", "Arc"
_COLLECTIONS = "Option", "Result", "Vec", "VecDeque"


class Rust(Language):
    """A method is also bound as `.name`, since a field may have its name."""

    name = "rust"
    grammars: ClassVar = {".rs": Grammar("rust", tree_sitter_rust.language)}
    separator = "::"
    members: ClassVar = {"field_expression": ("value", "field")}
    calls: ClassVar = {"call_expression": "function", "struct_expression": "name"}
    wrappers = (
        *("parenthesized_expression", "await_expression", "generic_function", "generic_type"),
        "generic_type_with_turbofish",
    )
    keywords: ClassVar = {"self": "self"}
    closures = ("closure_expression",)
    functions = ("function_type",)

    def is_test_file(self, path: str) -> bool:
        return bool(re.search(r"(^|/)tests(/|\.rs$)", path))

    def is_test(self, definition: Node) -> bool:
        before = definition.prev_named_sibling
        while before and (before.type == "attribute_item" or before.is_extra):
            if _TEST.match(text(before)):
                return True
            before = before.prev_named_sibling
        return False

    def bound_names(self, name: str, definition: Node) -> list[str]:
        receiver = first(definition.child_by_field_name("parameters"))
        return [name, f".{name}"] if re.search(r"\bself\b", text(receiver)) else [name]

    def callee(self, node: Node) -> Expression:
        if node.parent and node.parent.type == "token_tree":
            return self._in_macro(node)
        if node.type == "generic_function":
            node = parts(node)[0]
        if node.type == "field_expression":
            return member(self.expression(first(node)), f".{text(parts(node)[-1])}")
        return self.expression(node)

    def _in_macro(self, name: Node) -> Expression:
        """`f`, `a::f` or `a.f`, where `a` is not itself the end of something longer."""
        sign = name.prev_sibling
        if not sign or sign.type not in (".", "::"):
            return None if sign and sign.type == "fn" else self.expression(name)
        holder = sign.prev_sibling
        if not holder or text(holder.prev_sibling) in (".", "::"):
            return None
        if sign.type == "::":
            return member(self._path(holder), text(name))
        return member(self.expression(holder), f".{text(name)}")

    def special(self, node: Node) -> Expression:
        match node.type, parts(node):
            case "identifier" | "type_identifier", _ if text(node) == "Self":
                return ["class"]
            case "scoped_identifier" | "scoped_type_identifier", [path, name]:
                return member(self._path(path), text(name))
            case "try_expression" | "index_expression", [held, *_]:
                return ["item", self.expression(held)]
            case "reference_expression", [*_, value]:
                return self.expression(value)
            case "call_expression", [called, _] if called.type == "field_expression":
                if text(parts(called)[-1]) in ("unwrap", "expect"):
                    return ["item", self.expression(first(called))]
        return None

    def _path(self, node: Node) -> Expression:
        """What stands before `::`."""
        if node.type in ("crate", "self", "super"):
            around = node.parent
            while around and around.type != "mod_item":
                around = around.parent
            return ["module", "self" if around and node.type == "super" else node.type]
        if node.type == "identifier":
            return ["or", self.expression(node), ["module", text(node)]]
        return self.expression(node)

    def pattern(self, node: Node, value: Expression) -> Iterator[tuple[str, Expression]]:
        inner = [one for one in parts(node) if one != node.child_by_field_name("type")]
        if node.type in _BOUND and (text(node).isupper() or not text(node)[0].isupper()):
            yield text(node), value
        elif text(node.child_by_field_name("type")) in ("Some", "Ok") and len(inner) == 1:
            yield from self.pattern(inner[0], ["item", value])
        elif node.type != "scoped_identifier":
            for one in [parts(node)[-1]] if node.type == "field_pattern" else inner:
                yield from self.pattern(one, value if node.type == "mut_pattern" else None)

    def instance(self, node: Node) -> Expression:
        match node.type, parts(node):
            case "reference_type" | "dynamic_type" | "abstract_type", [*_, inner]:
                return self.instance(inner)
            case "array_type", [inner, *_]:
                return ["many", self.instance(inner)]
            case "generic_type", [name, arguments]:
                last = text(name).rpartition("::")[2]
                if last in (*_POINTERS, *_COLLECTIONS) and (inner := parts(arguments)[0]):
                    return (
                        self.instance(inner)
                        if last in _POINTERS
                        else ["many", self.instance(inner)]
                    )
        return super().instance(node)

    def imports(self, node: Node) -> Iterator[tuple[str | None, Expression]]:
        if node.type == "mod_item":
            name = text(node.child_by_field_name("name"))
            yield name, ["module", f"self/{name}"]
        elif used := node.child_by_field_name("argument"):
            yield from self._used(used, None, "")

    def _used(self, node: Node, start: Expression, last: str) -> Iterator[tuple[str, Expression]]:
        """`start` is the path before the braces around `node`, and `last` is its last name."""

        def path(written: Node) -> Expression:
            names = [name.strip() for name in text(written).split("::") if name.strip() != "self"]
            return member(start, *names) if last else self._path(written)

        match node.type, parts(node):
            case "use_list", items:
                for item in items:
                    yield from self._used(item, start, last)
            case "scoped_use_list", [written, items]:
                yield from self._used(items, path(written), text(written).rpartition("::")[2])
            case "use_wildcard", written_or_none:
                yield "*", path(written_or_none[0]) if written_or_none else start
            case "use_as_clause", [written, alias]:
                yield text(alias), path(written)
            case _:
                yield last if node.type == "self" else text(node).rpartition("::")[2], path(node)

    def module(self, written: str, path: str) -> Module | None:
        own = self._folder_of(path)
        match written.split("/"):
            case ["self"]:
                return Module(self, path, (path,))
            case ["self", name]:
                return self._at(join(own, name))
            case ["super"]:
                return self._at(dirname(own))
            case ["crate"]:
                return self._crate_of(path)
        return self._crates.get(written)

    def module_name(self, path: str) -> str:
        crate = self._crate_of(path)
        root = dirname(crate.key) if crate else ""
        names = [name for name, one in self._crates.items() if dirname(one.key) == root]
        inside = path.removesuffix(".rs") if not crate else self._folder_of(path).removeprefix(root)
        return "::".join(filter(None, [*names[:1], *inside.split("/")]))

    def _folder_of(self, path: str) -> str:
        """Where the modules that a file declares are."""
        is_root = basename(path) in (*_ROOTS, "mod.rs") or basename(dirname(path)) in _OWN_CRATES
        return dirname(path) if is_root else path.removesuffix(".rs")

    def _at(self, folder: str) -> Module | None:
        files = f"{folder}.rs", *(join(folder, name) for name in ("mod.rs", *_ROOTS))
        return next((Module(self, it, (it,)) for it in files if it in self.project.paths), None)

    def _crate_of(self, path: str) -> Module | None:
        if basename(path) in _ROOTS:
            return Module(self, path, (path,))
        while path:
            path = dirname(path)
            for root in (join(path, name) for name in _ROOTS):
                if root in self.project.paths:
                    return Module(self, root, (root,))
        return None

    @cached_property
    def _crates(self) -> dict[str, Module]:
        crates = {}
        for manifest in (path for path in self.project.paths if basename(path) == "Cargo.toml"):
            root = join(dirname(manifest), "src/lib.rs")
            for name in _CRATE_NAME.findall(self.project.read(manifest))[-1:]:
                if root in self.project.paths:
                    crates[name.replace("-", "_")] = Module(self, root, (root,))
        return crates
