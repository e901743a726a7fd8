"""Why a call to a model failed, in one line that holds no key."""

import os
import re
from collections.abc import Iterator

_LONGEST = 300


def describe(error: BaseException) -> str:
    """The provider's own words. Inspect's wrappers add the whole request, or say nothing."""
    causes = list(_causes(error))
    with_status = (it for it in reversed(causes) if getattr(it, "status_code", None))
    spoken = (it for it in causes if type(it).__name__ != "RetryError" and str(it))
    cause = next(with_status, None) or next(spoken, error)
    return one_line(str(cause) or type(cause).__name__)


def status_of(error: BaseException) -> int | None:
    statuses = (getattr(cause, "status_code", None) for cause in _causes(error))
    return next((status for status in statuses if isinstance(status, int)), None)


def one_line(text: str) -> str:
    """Some providers repeat the key that they refuse."""
    for name, value in os.environ.items():
        if len(value) >= 8 and re.search("KEY|TOKEN|SECRET|PASSWORD", name):
            text = text.replace(value, f"<{name}>")
    return " ".join(text.split())[:_LONGEST]


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.exceptions[0] if isinstance(error, BaseExceptionGroup) else error.__cause__
