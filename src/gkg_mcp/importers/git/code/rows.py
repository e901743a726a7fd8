"""The rows of the code's tables: definitions, what joins them, and who wrote their lines."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from gkg_mcp.importers.git.code.blame import Run
from gkg_mcp.importers.git.code.facts import Definition
from gkg_mcp.importers.git.code.resolution import Resolver, SourceFile, Symbol
from gkg_mcp.importers.sdlc.row_writer import Rows, Tables
from gkg_mcp.importers.stable_keys import stable_key

_CALL = {"caller_id": "Int64", "callee_id": "Int64", "line": "Int64"}
TABLES: Tables = {
    "definitions": {
        **dict.fromkeys(["id", "line", "end_line", "unresolved_calls"], "Int64"),
        **dict.fromkeys(["file_id", "parent_id"], "Nullable(Int64)"),
        **dict.fromkeys(["name", "qualified_name", "kind", "path", "signature"], "String"),
        "traversal_path": "LowCardinality(String)",
        "is_test": "Bool",
    },
    "file_imports": {"file_id": "Int64", "imported_id": "Int64"},
    "calls": _CALL,
    "file_calls": _CALL,
    "bases": {"definition_id": "Int64", "base_id": "Int64"},
    "blamed_lines": {"commit_id": "Int64", "definition_id": "Int64", "lines": "Int64"},
}


class CodeRows:
    """`file_keys` has the key of each path's `File`. `calls` counts them as resolved or not."""

    def __init__(
        self, files: Mapping[str, SourceFile], file_keys: Mapping[str, int], traversal_path: str
    ) -> None:
        self._files, self._file_keys, self._traversal_path = files, file_keys, traversal_path
        self._resolver = Resolver(files)
        self._local_name = cache(self._find_local_name)
        self._keys = {key: one for file in files.values() for key, one in self._keys_in(file)}
        self.calls = Counter[bool]()

    def add(self, file: SourceFile, blamed: Sequence[Run], rows: Rows) -> None:
        unresolved, file_key = self._add_calls(file, rows), self._file_keys[file.path]
        prefix, runs = file.language.module_name(file.path), sorted(blamed, key=lambda run: run[1])
        for number, definition in enumerate(file.facts.definitions):
            key = self._keys[symbol := Symbol(file, number)]
            parent = self._resolver.parent(symbol)
            names = filter(None, [prefix, self._local_name(symbol)])
            rows.add(
                "definitions",
                id=key,
                # A method may be in another file than its type, and then both define it.
                file_id=None if parent and parent.file is file else file_key,
                parent_id=parent and self._keys[parent],
                name=definition.name,
                qualified_name=file.language.separator.join(names),
                kind=definition.kind,
                path=file.path,
                line=definition.line,
                end_line=definition.end_line,
                signature=definition.signature,
                is_test=definition.is_test,
                unresolved_calls=unresolved[number],
                traversal_path=self._traversal_path,
            )
            for base in self._resolver.bases(symbol) if definition.kind != "type" else ():
                rows.add_values("bases", (key, self._keys[base]))
            for sha, lines in _lines_by_commit(definition, runs).items():
                rows.add_values("blamed_lines", (stable_key(b"commit", sha.encode()), key, lines))
        imported = (self._resolver.imported(file, *one) for one in file.facts.imports)
        for path in sorted({path for paths in imported for path in paths} - {file.path}):
            if path in self._file_keys:
                rows.add_values("file_imports", (file_key, self._file_keys[path]))

    def _add_calls(self, file: SourceFile, rows: Rows) -> Counter[int | None]:
        """Returns how many of each definition's calls were not resolved."""
        unresolved = Counter[int | None]()
        found: dict[tuple[int | None, Symbol, int], None] = {}
        for scope, callee, line in file.facts.calls:
            caller, target = file.facts.enclosing(scope), self._resolver.called(file, scope, callee)
            self.calls[target is not None] += 1
            if target:
                found[caller, target, line] = None
            else:
                unresolved[caller] += 1
        for caller, target, line in found:
            if caller is None:
                rows.add_values(
                    "file_calls", (self._file_keys[file.path], self._keys[target], line)
                )
            else:
                rows.add_values(
                    "calls", (self._keys[Symbol(file, caller)], self._keys[target], line)
                )
        return unresolved

    def _keys_in(self, file: SourceFile) -> Iterator[tuple[Symbol, int]]:
        """A key outlasts edits to the definition, and a rename of its file."""
        seen = Counter[str]()
        for symbol in (Symbol(file, number) for number in range(len(file.facts.definitions))):
            seen[name := self._local_name(symbol)] += 1
            place = f"{self._file_keys[file.path]} {seen[name]} {name}"
            yield symbol, stable_key(b"definition", place.encode(errors="replace"))

    def _find_local_name(self, symbol: Symbol) -> str:
        names: dict[Symbol, str] = {}
        part: Symbol | None = symbol
        while part and part not in names:  # a type that a method declares may be said to own it
            names[part] = part.definition.name
            part = self._resolver.parent(part)
        return symbol.file.language.separator.join(reversed(names.values()))


def _lines_by_commit(definition: Definition, runs: Sequence[Run]) -> Counter[str]:
    lines = Counter[str]()
    start = max(bisect_right(runs, definition.line, key=lambda run: run[1]) - 1, 0)
    for place in range(start, len(runs)):
        sha, first, count = runs[place]
        if first > definition.end_line:
            break
        lines[sha] += min(first + count - 1, definition.end_line) - max(first, definition.line) + 1
    return +lines
