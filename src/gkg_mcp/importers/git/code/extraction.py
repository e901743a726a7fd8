"""Parsing one file, and gathering what its language's query captures into `Facts`."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from posixpath import splitext
from typing import TypeAlias

import tree_sitter
from tree_sitter import Node

from gkg_mcp.importers.git.code.facts import (
    EXPORTED,
    FILE_SCOPE,
    IMPORTS_SCOPE,
    RETURNED,
    Definition,
    Expression,
    Facts,
    Scope,
    ScopeKind,
)
from gkg_mcp.importers.git.code.language import Grammar, Language, text

Match: TypeAlias = Mapping[str, Node]

TYPE_KINDS = frozenset({"class", "interface", "struct", "enum", "trait", "type"})
_LONGEST_SIGNATURE = 200
_LONGEST_NAME = 200
# In a query file, what follows this line is for the grammars that it names.
_ONLY_FOR = "\n; only for "


def extract(source: bytes, path: str, language: Language) -> Facts | None:
    """None if the file does not parse."""
    parser, query = compiled(language.grammars[splitext(path)[1]], language.name)
    root = parser.parse(source).root_node
    if root.has_error:
        return None
    matches = [
        {name: nodes[0] for name, nodes in captures.items()}
        for _, captures in tree_sitter.QueryCursor(query).matches(root)
    ]
    extraction = _Extraction(language, source, language.is_test_file(path))
    extraction.add_scopes(matches)
    for match in matches:
        extraction.add(match)
    return extraction.facts


@cache
def compiled(grammar: Grammar, name: str) -> tuple[tree_sitter.Parser, tree_sitter.Query]:
    file = Path(__file__).with_name("languages") / f"{name}.scm"
    shared, *sections = file.read_text(encoding="utf-8").split(_ONLY_FOR)
    headed = (section.partition("\n") for section in sections)
    own = (patterns for names, _, patterns in headed if grammar.name in names.split())
    loaded = tree_sitter.Language(grammar.load())
    return tree_sitter.Parser(loaded), tree_sitter.Query(loaded, "\n".join([shared, *own]))


class _Extraction:
    def __init__(self, language: Language, source: bytes, is_test_file: bool) -> None:
        self._language, self._source, self._is_test_file = language, source, is_test_file
        self.facts = Facts([Scope("block", None), Scope("block", IMPORTS_SCOPE)])
        # The bytes of each scope, in the order of their starts.
        self._starts, self._ends = [-1, -1], [len(source) + 1] * 2

    def add_scopes(self, matches: Sequence[Match]) -> None:
        found: dict[int, tuple[str, Match]] = {}
        for match in matches:
            for name, node in match.items():
                if name.startswith("definition.") or (
                    name.startswith("scope") and node.id not in found
                ):
                    found[node.id] = name, match
        spans = sorted(found.values(), key=lambda one: _span(one[1][one[0]]))
        for name, match in spans:
            node, kind = match[name], name.partition(".")[2]
            outer = self._scope_of(node)
            self.facts.scopes.append(Scope(self._scope_kind(node, kind), outer))
            self._starts.append(node.start_byte)
            self._ends.append(node.end_byte)
            if name.startswith("definition."):
                self._add_definition(node, kind, match, outer)

    def add(self, match: Match) -> None:
        language, facts = self._language, self.facts
        if node := match.get("callee"):
            # In a chain over several lines, the line of a call is that of its name.
            facts.calls.append(
                (self._scope_of(node), language.callee(node), node.end_point.row + 1)
            )
        elif node := match.get("binding") or match.get("field"):
            self._add_binding(node, match)
        elif node := match.get("self") or match.get("class"):
            self._bind(self._scope_of(node), text(node), node, [next(iter(match))], declared=True)
        elif node := match.get("returns"):
            self._bind(
                self._function_of(node), RETURNED, node, language.instance(node), declared=True
            )
        elif node := match.get("return"):
            self._bind(self._function_of(node), RETURNED, node, language.expression(node))
        elif node := match.get("import"):
            self._add_import(node)
        else:
            self._add_heading(match)

    def _add_heading(self, match: Match) -> None:
        if node := match.get("base"):
            self.facts.scopes[self._scope_of(node)].bases.append(self._language.instance(node))
        elif node := match.get("owner"):
            self.facts.scopes[self._scope_of(node)].owner = self._language.instance(node)
        elif node := match.get("package"):
            self.facts.package = text(node)

    def _add_definition(self, node: Node, kind: str, match: Match, outer: int) -> None:
        facts, language = self.facts, self._language
        name = text(match.get("name") or match.get("label"))
        name = name[1:-1] if name.startswith(("'", '"', "`")) else name
        around = facts.enclosing(outer)
        is_in_test = self._is_test_file if around is None else facts.definitions[around].is_test
        facts.scopes[-1].definition = len(facts.definitions)
        facts.definitions.append(
            Definition(
                name[:_LONGEST_NAME] or "default",
                "method" if kind == "function" and facts.scopes[outer].kind == "class" else kind,
                node.start_byte,
                node.start_point.row + 1,
                node.end_point.row + bool(node.end_point.column),
                self._signature(node),
                len(facts.scopes) - 1,
                is_in_test or kind == "test" or language.is_test(node),
                language.is_getter(node),
            )
        )
        for bound in language.bound_names(name, node) if "name" in match else ():
            value = ["definition", node.start_byte]
            facts.scopes[outer].assigned.setdefault(bound, []).append((outer, value))

    def _add_binding(self, node: Node, match: Match) -> None:
        language = self._language
        scope: int | None = self._scope_of(node)
        while "field" in match and scope is not None and self.facts.scopes[scope].kind != "class":
            scope = self.facts.scopes[scope].parent
        if scope is None:
            return
        given = language.expression(match.get("value"))
        if given and given[0] == "definition":  # which says more than the type of any function
            value: Expression = given
        elif written := match.get("type"):
            value = language.instance(written)
        elif items := match.get("items"):
            value = ["item", language.expression(items)]
        else:
            value = given
        for name, part in language.pattern(node, value):
            self._bind(scope, name, node, part, declared="type" in match)

    def _add_import(self, node: Node) -> None:
        scope = self._scope_of(node)
        language = self._language
        for name, value in language.imports(node):
            is_export = (
                not language.wildcards_are_local if name == "*" else EXPORTED in (name or "")
            )
            is_private = scope == FILE_SCOPE and not (language.shares_imports or is_export)
            holder = IMPORTS_SCOPE if is_private else scope
            if value and value[0] != "alias":
                self.facts.imports.append((scope, value))
            if name == "*":
                self.facts.scopes[holder].wildcards.append(value)
            elif name:
                self._bind(holder, name, node, value)

    def _bind(
        self, scope: int, name: str, at: Node, value: Expression, *, declared: bool = False
    ) -> None:
        holder = self.facts.scopes[scope]
        names = holder.declared if declared else holder.assigned
        names.setdefault(name, []).append((self._scope_of(at), value))

    def _scope_of(self, node: Node) -> int:
        """The innermost scope that holds a node, and is more than that node."""
        start, end = node.start_byte, node.end_byte
        scope = bisect_right(self._starts, start) - 1
        while self._ends[scope] < end or (self._starts[scope], self._ends[scope]) == (start, end):
            scope = self.facts.scopes[scope].parent or FILE_SCOPE
        return scope

    def _function_of(self, node: Node) -> int:
        scope = self._scope_of(node)
        while scope > FILE_SCOPE and self.facts.scopes[scope].kind == "block":
            scope = self.facts.scopes[scope].parent or FILE_SCOPE
        return scope

    def _scope_kind(self, node: Node, kind: str) -> ScopeKind:
        if kind in TYPE_KINDS:
            return "class"
        if node.type in self._language.closures:
            return "closure"
        is_function = kind not in ("", "module") or node.type in self._language.functions
        return "function" if is_function else "block"

    def _signature(self, node: Node) -> str:
        """What comes before the body, on one line."""
        body = node.child_by_field_name("body")
        heading = self._source[node.start_byte : body.start_byte if body else node.end_byte]
        heading = heading if body else heading.partition(b"{")[0]
        written = " ".join(heading[: 8 * _LONGEST_SIGNATURE].decode(errors="replace").split())
        written = written.removesuffix("=>").rstrip(":; ")
        return written[:_LONGEST_SIGNATURE] + "…" * (len(written) > _LONGEST_SIGNATURE)


def _span(node: Node) -> tuple[int, int]:
    return node.start_byte, -node.end_byte
