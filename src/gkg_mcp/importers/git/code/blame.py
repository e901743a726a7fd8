"""Which commit each line of a file comes from, as `git blame` has it."""

import json
import os
import re
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeAlias

from gkg_mcp.importers.git.code.cache import Cache
from gkg_mcp.importers.git.code.source_files import Blob
from gkg_mcp.importers.git.repository import Repository

# A commit, the first of its lines, and how many there are.
Run: TypeAlias = tuple[str, int, int]

# Git's defaults, whatever its configuration says. A `textconv` would run a program.
_BLAME = (
    *("-c", "diff.algorithm=myers", "-c", "diff.indentHeuristic=true"),
    *("blame", "--incremental", "--no-textconv", "--no-ignore-revs-file"),
)
_RUN = re.compile(rb"^([0-9a-f]{40,64}) \d+ (\d+) (\d+)$", re.M)


def blame_files(
    repository: Repository,
    files: Mapping[str, Blob],
    histories: Mapping[str, str],
    cache: Cache,
    progress: Callable[[str], None],
) -> dict[str, list[Run]]:
    """Each of `histories` differs whenever the commits that changed that file do."""
    keys = {path: f"blame {blob.sha} {histories[path]} {path}" for path, blob in files.items()}
    found = {path: json.loads(known) for path, key in keys.items() if (known := cache.get(key))}
    changed = [path for path in files if path not in found]
    workers = ThreadPoolExecutor(min(os.cpu_count() or 1, 8), "gkg-blame")
    try:
        each = workers.map(partial(_blame, repository), (files[path] for path in changed))
        for number, (path, runs) in enumerate(zip(changed, each, strict=True), 1):
            progress(f"Blamed {number:,} of {len(changed):,} files")
            found[path] = runs
            cache.put(keys[path], json.dumps(runs))
    finally:
        workers.shutdown(cancel_futures=True)
    return found


def _blame(repository: Repository, blob: Blob) -> list[Run]:
    printed = repository.output(*_BLAME, repository.head, "--", os.fsdecode(blob.path))
    return [(sha.decode(), int(line), int(count)) for sha, line, count in _RUN.findall(printed)]
