"""The text of each note. None takes more than 40 tokens, whatever the names and values in it."""

import json
from collections.abc import Iterable, Sequence

from gkg_mcp.plan.problems import clip
from gkg_mcp.response.token_counting import fits

_MOST_TOKENS = 40
_SIZES = (48, 24, 12, 4)  # the bytes of a name or a value, tried in turn

REMAINDER = "A division of integers dropped a remainder. For a fraction, write toFloat(a) / b."
WHOLE_MONTHS = (
    "A duration's .days left out its whole months. For all days, write duration.inDays(a, b).days."
)
TIES = "More rows tie with the last one that LIMIT kept."


def repeated(call: str, node: str, keys: Sequence[str]) -> str:
    listed = ", ".join(dict.fromkeys([*keys, node]))
    return _first_that_fits(
        f"{clip(call, size)} counted some {clip(node, size)} more than once. "
        f"To count each once, first write WITH DISTINCT {clip(listed, size)}."
        for size in _SIZES
    )


def missing(place: str, test: str, text: str, near: Sequence[str]) -> str:
    """A near value is given whole or not at all, since it is there to be copied."""
    forms = [(_SIZES[0], near[:count]) for count in range(len(near), 0, -1)]
    forms += [(_SIZES[2], near[:1]), *((size, near[:0]) for size in _SIZES)]
    return _first_that_fits(
        f"No {clip(place, size)} {test} {_quoted(clip(text, size))}."
        + f" Near: {', '.join(map(_quoted, values))}" * bool(values)
        for size, values in forms
    )


def shortened(note: str) -> str:
    return _first_that_fits(clip(note, size) for size in (200, 120, 80, 30))


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _first_that_fits(texts: Iterable[str]) -> str:
    *longer, shortest = texts
    return next((text for text in longer if fits(f"@note {text}\n", _MOST_TOKENS)), shortest)
