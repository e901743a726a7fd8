"""Which file a path means in a commit. Git tracks no files, so this follows its renames."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from gkg_mcp.importers.git.log import Commit
from gkg_mcp.importers.stable_keys import stable_key


@dataclass(slots=True, eq=False)
class File:
    """`key` comes from where the file began, so it outlives a rename. `path` is its latest.

    `paths` are all that it has had. `history` differs whenever the commits that changed it do.
    """

    key: int
    path: bytes
    paths: set[bytes] = field(default_factory=set)
    history: int = 0


class Renames:
    """Takes commits with parents first.

    Most paths only ever mean one file. When a commit hands a path to another file, that holds
    for its descendants and not for a branch beside it. So each such commit gets a bit, and every
    commit carries the bits of its ancestors.
    """

    def __init__(self) -> None:
        self.files: list[File] = []
        self._first: dict[bytes, File] = {}
        self._later: dict[bytes, list[tuple[int, File]]] = {}
        self._bits: dict[bytes, int] = {}
        self._next_bit = 1

    def follow(self, commit: Commit) -> list[File]:
        """The file of each of the commit's changes."""
        bits = 0
        for parent in commit.parents:
            inherited = self._bits.get(parent, 0)
            bits = bits | inherited if bits else inherited  # A line of commits shares one number.
        files, handed_over = [], False
        for old_path, path, _, _ in commit.changes:
            holder = self._holder(path, bits)
            if old_path is None:
                # A deleted file that comes back is the same file, but not one that moved away.
                file = holder if holder and holder.path == path else self._new(commit.sha, path)
            elif old_path == path:
                file = holder or self._new(commit.sha, path)  # A merge may have added it.
            else:
                file = self._holder(old_path, bits) or self._new(commit.sha, path)
                file.path = path
            if holder is None:
                self._first[path] = file
            elif holder is not file:
                self._later.setdefault(path, []).append((self._next_bit, file))
                handed_over = True
            file.paths.add(path)
            file.history ^= int(commit.sha[:16], 16)
            files.append(file)
        if handed_over:
            bits |= self._next_bit
            self._next_bit <<= 1
        if bits:
            self._bits[commit.sha] = bits
        return files

    def present(self, head: bytes, paths: Iterable[bytes]) -> set[File]:
        """The files at the `paths` of the last commit, each renamed to its path there."""
        found: dict[File, bytes] = {}
        unknown = []
        for path in paths:
            file = self._holder(path, self._bits.get(head, 0))
            if file is None or (file in found and file.path != path):
                unknown.append(path)
                continue
            if file in found:  # Two branches moved it apart, and the merge kept both.
                unknown.append(found[file])
            found[file] = path
        for file, path in found.items():
            file.path = path
        return {*found, *(self._new(b"merge", path) for path in unknown)}

    def _holder(self, path: bytes, bits: int) -> File | None:
        for bit, file in reversed(self._later.get(path, ())):
            if bit & bits:
                return file
        return self._first.get(path)

    def _new(self, sha: bytes, path: bytes) -> File:
        self.files.append(File(stable_key(b"file", sha, path), path))
        return self.files[-1]
