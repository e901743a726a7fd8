"""Telling a model that the repository behind its graph has moved on."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.importers.git.repository import current_head, git_folder
from gkg_mcp.importers.named.metadata import Record
from gkg_mcp.locations import file_state

_POINTER = b"ref: "
_MOST_POINTERS = 5  # as many as git follows


@dataclass(frozen=True)
class _References:
    """Where git keeps them. A linked work tree has its `own` HEAD, and `shared` branches."""

    own: Path
    shared: Path
    packs: frozenset[Path]

    def state(self) -> object:
        """Differs whenever HEAD has moved. None if there is no HEAD here."""
        chain = [_read(f"{self.own}/HEAD")]
        while chain[-1].startswith(_POINTER) and len(chain) <= _MOST_POINTERS:
            chain.append(_read(f"{self.shared}/{os.fsdecode(chain[-1].removeprefix(_POINTER))}"))
        return (chain, list(map(file_state, self.packs))) if chain[0] else None


# Running git takes longer than most queries, so its answer for each repository is kept.
_known: dict[str, tuple[_References, object, str | None]] = {}


def moved_head_notes(record: Record | None) -> tuple[str, ...]:
    if not (record and record.commit):
        return ()
    if _head(record.source) in (None, record.commit):
        return ()
    return (f"HEAD has moved since commit {record.commit[:8]}. To update: gkg-mcp refresh",)


def _head(root: str) -> str | None:
    if root in _known:
        references, state, head = _known[root]
        if state is not None and references.state() == state:
            return head
    if (own := git_folder(Path(root))) is None:
        return None
    shared = own / os.fsdecode(_read(f"{own}/commondir"))
    packs = {shared / "packed-refs", *(one / "reftable/tables.list" for one in (own, shared))}
    references = _References(own, shared, frozenset(packs))
    # The state is taken before git is asked, so that a move meanwhile is seen next time.
    state = references.state()
    head = current_head(Path(root))
    _known[root] = references, state, head
    return head


def _read(path: str) -> bytes:
    with suppress(OSError, ValueError), open(path, "rb", buffering=0) as file:  # noqa: PTH123
        return file.readall().strip()
    return b""
