"""Parsing a commit's source files, or taking their facts from the cache."""

from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache as remembered
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from posixpath import splitext

from gkg_mcp.importers.git.code import GRAMMARS
from gkg_mcp.importers.git.code.cache import Cache
from gkg_mcp.importers.git.code.extraction import extract
from gkg_mcp.importers.git.code.facts import Facts
from gkg_mcp.importers.git.code.language import Language, Project
from gkg_mcp.importers.git.code.languages import LANGUAGES
from gkg_mcp.importers.git.code.resolution import SourceFile
from gkg_mcp.importers.git.code.source_files import (
    LARGEST_FILE,
    Blob,
    reason_in_path,
    reason_in_text,
)
from gkg_mcp.importers.git.repository import Repository

_UNPARSED = "not parsed"


def parse_files(
    repository: Repository, blobs: Mapping[str, Blob], cache: Cache, progress: Callable[[str], None]
) -> tuple[dict[str, SourceFile], Counter[str]]:
    """The files that were parsed, and how many were skipped for each reason."""

    @remembered
    def read(path: str) -> str:
        if path not in blobs or blobs[path].size > LARGEST_FILE:
            return ""
        return repository.output("cat-file", "blob", blobs[path].sha).decode("utf-8-sig", "replace")

    packages: dict[str, str] = {}
    project = Project(blobs, read, packages)
    languages = {end: one for one in (kind(project) for kind in LANGUAGES) for end in one.grammars}
    sources = {path: one for path in blobs if (one := languages.get(splitext(path)[1]))}
    keys = {path: f"facts {_parser_version()} {blobs[path].sha} {path}" for path in sources}
    # Each is a file's facts as JSON, or else the reason to skip it.
    results = {path: reason_in_path(path, blobs[path]) or cache.get(keys[path]) for path in sources}
    changed = [path for path, result in results.items() if result is None]
    contents = repository.contents(blobs[path].sha for path in changed)
    for number, (path, source) in enumerate(zip(changed, contents, strict=True), 1):
        progress(f"Parsed {number:,} of {len(changed):,} files")
        results[path] = result = reason_in_text(source) or _parsed(source, path, sources[path])
        cache.put(keys[path], result)
    files, skipped = {}, Counter[str]()
    for path, found in results.items():
        if found and found.startswith("["):
            files[path] = SourceFile(path, sources[path], Facts.from_json(found))
            packages[path] = files[path].facts.package
        else:
            skipped[found or _UNPARSED] += 1
    return files, skipped


def _parsed(source: bytes, path: str, language: Language) -> str:
    try:
        facts = extract(source, path, language)
        return facts.to_json() if facts else _UNPARSED
    except RecursionError:
        return _UNPARSED


@remembered
def _parser_version() -> str:
    """Differs after any change to this package or to a grammar."""
    own = sorted(
        path for path in Path(__file__).parent.rglob("*") if path.suffix in (".py", ".scm")
    )
    grammars = " ".join(version(f"tree-sitter-{name}") for name in GRAMMARS)
    return sha256(b"".join(map(Path.read_bytes, own)) + grammars.encode()).hexdigest()[:12]
