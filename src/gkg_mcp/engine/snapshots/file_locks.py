"""File locks, which the system lets go of when their process dies."""

from pathlib import Path
from typing import IO


def lock(path: Path, *, shared: bool = False) -> IO[bytes] | None:
    """An open file that holds the lock until it is closed, or None if another is in the way.

    A shared lock needs no right to write, and its file must exist.
    """
    import fcntl  # Windows has none, and can still use the rest with a server

    file = path.open("rb" if shared else "ab")
    try:
        fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except OSError as error:
        file.close()
        if isinstance(error, BlockingIOError):
            return None
        raise
    return file
