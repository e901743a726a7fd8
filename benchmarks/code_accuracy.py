"""The calls that `import git` finds in a clone, against jedi's or scip-typescript's targets.

    python -m benchmarks.code_accuracy CLONE jedi [SAMPLE]   # needs: pip install jedi
    python -m benchmarks.code_accuracy CLONE index.scip      # from: scip-typescript index
    python -m benchmarks.code_accuracy CLONE sample [SAMPLE] # prints edges to check by reading

The clone's files must be as in its HEAD. A call counts if the reference says that it leads to a
definition in the repository, or if we do. Where we do and the reference has no answer, it is
counted apart, as unknown.
"""

import random
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import tree_sitter

from gkg_mcp.importers.git.code.cache import open_cache
from gkg_mcp.importers.git.code.extraction import compiled
from gkg_mcp.importers.git.code.parsing import parse_files
from gkg_mcp.importers.git.code.resolution import Resolver, SourceFile, Symbol
from gkg_mcp.importers.git.code.source_files import blobs
from gkg_mcp.importers.git.repository import open_repository

Place = tuple[str, int]
OUTSIDE = ("", 0)


class Call(NamedTuple):
    """`column` is within the callee's last name. Lines count from 1."""

    path: str
    line: int
    column: int
    target: Symbol | None


def read_calls(clone: Path) -> tuple[dict[str, SourceFile], list[Call]]:
    repository, started = open_repository(clone), time.process_time()
    with TemporaryDirectory() as folder, open_cache(Path(folder, "cache")) as cache:
        files, skipped = parse_files(repository, blobs(repository), cache, lambda _: None)
    resolver = Resolver(files)
    targets = {
        path: [resolver.called(file, scope, callee) for scope, callee, _ in file.facts.calls]
        for path, file in files.items()
    }
    seconds, calls, lines = time.process_time() - started, [], 0
    for path, file in files.items():
        source = (clone / path).read_bytes()
        parser, query = compiled(file.language.grammars[Path(path).suffix], file.language.name)
        matches = tree_sitter.QueryCursor(query).matches(parser.parse(source).root_node)
        ends = [found["callee"][0].end_point for _, found in matches if "callee" in found]
        for end, target in zip(ends, targets[path], strict=True):
            column = len(source.split(b"\n", end.row + 1)[end.row][: end.column].decode()) - 1
            calls.append(Call(path, end.row + 1, column, target))
        lines += source.count(b"\n")
    print(f"{lines:,} lines parsed and resolved in {seconds:.1f} CPU s. Skipped: {dict(skipped)}")
    return files, calls


def jedi_targets(clone: Path) -> Callable[[Call], set[Place]]:
    import jedi

    project, scripts = jedi.Project(clone, added_sys_path=[str(clone / "src")]), {}

    def targets(call: Call) -> set[Place]:
        script = scripts.setdefault(call.path, jedi.Script(path=clone / call.path, project=project))
        names = script.goto(call.line, call.column, follow_imports=True)
        if not any(
            name.type in ("function", "class") for name in names
        ):  # a variable that holds one
            names = [one for one in script.infer(call.line, call.column) if one.type != "instance"]
        return {
            (one.module_path.relative_to(clone).as_posix(), one.line)
            if one.module_path and one.module_path.is_relative_to(clone)
            else OUTSIDE
            for one in names
        }

    return targets


def scip_targets(index: Path) -> Callable[[Call], set[Place]]:
    defined: dict[tuple[str, bytes], set[Place]] = {}
    used: dict[Place, list[tuple[int, int, object]]] = {}
    for document in (value for number, value in fields(index.read_bytes()) if number == 2):
        parts = list(fields(document))
        path = next(value for number, value in parts if number == 1).decode()
        for occurrence in (dict(fields(value)) for number, value in parts if number == 2):
            line, start, *_, end = varints(occurrence[1])
            symbol = (path * occurrence[2].startswith(b"local "), occurrence[2])
            used.setdefault((path, line + 1), []).append((start, end, symbol))
            if occurrence.get(3, 0) & 1:
                defined.setdefault(symbol, set()).add((path, line + 1))

    def package(symbol: tuple[str, bytes]) -> list[bytes]:
        return [] if symbol[0] else symbol[1].split(b" ")[:4]

    own = [[], *{tuple(package(one)): package(one) for one in defined}.values()]

    def targets(call: Call) -> set[Place]:
        here = used.get((call.path, call.line), ())
        symbols = [symbol for start, end, symbol in here if start <= call.column < end]
        # A symbol of the project's own may have no definition, as an implied constructor has none.
        others = [one for one in symbols if package(one) not in own]
        return {place for one in symbols for place in defined.get(one, [OUTSIDE] * (one in others))}

    return targets


def varints(data: bytes) -> Iterator[int]:
    at = 0
    while at < len(data):
        number, at = varint(data, at)
        yield number


def varint(data: bytes, at: int) -> tuple[int, int]:
    end = next(place for place in range(at, len(data)) if data[place] < 0x80) + 1
    return sum((byte & 0x7F) << 7 * place for place, byte in enumerate(data[at:end])), end


def fields(message: bytes) -> Iterator[tuple[int, bytes | int]]:
    """Of a protobuf message that has only integers and strings, as SCIP's do."""
    at = 0
    while at < len(message):
        tag, at = varint(message, at)
        value, at = varint(message, at)
        yield tag >> 3, message[at : at + value] if tag & 7 else value
        at += value if tag & 7 else 0


def headed_at(files: dict[str, SourceFile], clone: Path) -> dict[Place, set[Symbol]]:
    """By the lines that may name each. An overload stands for the definition that follows it."""
    found: dict[Place, set[Symbol]] = {}
    for path, file in files.items():
        lines = (clone / path).read_text(encoding="utf-8", errors="replace").split("\n")
        for number, one in enumerate(file.facts.definitions):
            near = range(max(one.line - 1, 1), min(one.line + 3, one.end_line) + 1)
            for line in [it for it in near if one.name in lines[it - 1]][-3:] or [one.line]:
                found.setdefault((path, line), set()).add(Symbol(file, number))
                parent = file.facts.enclosing(file.facts.scopes[one.scope].parent)
                if one.name == "constructor" and parent is not None:
                    found[path, line].add(Symbol(file, parent))
    return found


def score(clone: Path, reference: str, sample: int) -> None:
    files, calls = read_calls(clone)
    random.Random(0).shuffle(calls)
    if reference == "sample":
        for path, line, _, target in [call for call in calls if call.target][:sample]:
            code = (clone / path).read_text(encoding="utf-8").split("\n")[line - 1].strip()
            one = target.definition
            print(f"{path}:{line} {code[:110]}")
            print(f"    {target.file.path}:{one.line} {one.signature[:90]}")
        return
    is_jedi, headings, counts = reference == "jedi", headed_at(files, clone), Counter()
    targets = jedi_targets(clone) if is_jedi else scip_targets(Path(reference))
    for call in sorted(
        [one for one in calls if one.path.endswith(".py") == is_jedi][:sample],
        key=lambda it: it[:3],
    ):
        places = targets(call)
        known = {symbol for place in places for symbol in headings.get(place, ())}
        names = {(one.file, one.definition.name) for one in known}
        is_right = call.target and (call.target.file, call.target.definition.name) in names
        is_right = is_right and (call.target in known or is_overloaded(call.target, known))
        if call.target:
            outcome = "right" if is_right else "wrong" if known or OUTSIDE in places else "unknown"
            counts[outcome] += 1
            if outcome == "wrong":
                print(
                    f"  wrong: {call[:2]} -> {call.target.definition.signature[:60]}, not {places}"
                )
        counts["due"] += bool(known)
    precision = counts["right"] / (counts["right"] + counts["wrong"])
    print(
        f"precision {precision:.3f}, recall {counts['right'] / counts['due']:.3f}: {dict(counts)}"
    )


def is_overloaded(target: Symbol, known: set[Symbol]) -> bool:
    """Whether the reference names another signature of the same function."""
    return any(one.file is target.file and one.scope.parent == target.scope.parent for one in known)


if __name__ == "__main__":
    score(Path(sys.argv[1]).resolve(), sys.argv[2], int(sys.argv[3]) if sys.argv[3:] else 10**9)
