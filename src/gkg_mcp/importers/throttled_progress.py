"""Progress that can be reported for every row."""

import time
from collections.abc import Callable


def throttled(progress: Callable[[str], None], seconds: float = 2) -> Callable[[str], None]:
    """Passes on the first message, and then at most one in so many `seconds`."""
    due = 0.0

    def report(message: str) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due:
            due = now + seconds
            progress(message)

    return report
