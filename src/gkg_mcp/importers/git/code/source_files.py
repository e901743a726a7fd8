"""The source files of a commit, and which of them are not worth parsing."""

import re
from typing import NamedTuple

from gkg_mcp.importers.git.repository import Repository, text

LARGEST_FILE = 1_000_000
_LONGEST_MEAN_LINE = 300
_VENDORED = re.compile(
    r"(^|/)(node_modules|bower_components|_?vendor(ed)?|third[-_]?party|site-packages|\.yarn)/"
)
_GENERATED = re.compile(
    r"(^|/)(dist|__generated__)/|(_pb2(_grpc)?\.py|\.pb(\.\w+)?\.go|\.generated\.\w+)$"
)
_SAYS_GENERATED = re.compile(
    rb"^\W*(@generated\b|.*\bgenerated\b.*\bdo not (edit|modify)\b"
    rb"|(this (file|code) (is|was|has been) )?(auto-?|automatically )generated\b)",
    re.I | re.M,
)


class Blob(NamedTuple):
    """A regular file in a commit. `path` is as git stores it."""

    path: bytes
    sha: str
    size: int


def blobs(repository: Repository) -> dict[str, Blob]:
    """By their paths as text. Links and submodules are left out."""
    found = {}
    for entry in repository.fields("ls-tree", "-r", "-l", "-z", "--full-tree", repository.head):
        about, _, path = entry.partition(b"\t")
        mode, _, sha, size = about.split()
        if mode.startswith(b"100"):
            found[text(path)] = Blob(path, sha.decode(), int(size))
    return found


def reason_in_path(path: str, blob: Blob) -> str | None:
    if _VENDORED.search(path):
        return "vendored"
    if _GENERATED.search(path):
        return "generated"
    if re.search(r"[.-]min\.\w+$", path):
        return "minified"
    return "over 1 MB" if blob.size > LARGEST_FILE else None


def reason_in_text(source: bytes) -> str | None:
    if _SAYS_GENERATED.search(b"\n".join(line[:300] for line in source.split(b"\n", 8)[:8])):
        return "generated"
    is_dense = len(source) > _LONGEST_MEAN_LINE * max(source.count(b"\n"), 4)
    return "minified" if is_dense else None
