"""What "in any letter case" means: Unicode's full case folding, with the Turkish I's made one.

ClickHouse's own case functions differ by version, and none folds. So a text to look for becomes an
RE2 pattern that lists every way to write it.
"""

import re
from functools import cache

_I = re.compile("[i\u0131]\u0307*")
_DOTS_ABOVE = r"[\x{307}]*"
_AFTER_LAST_CASED_LETTER = 0x1F000
# The ways to write `ssss…` double with every few letters, so a longer run is taken in pieces.
_LONGEST_RUN = 8

_Letters = tuple[int, int, str]  # where some letters start and end in a text, and their pattern


def folded(text: str) -> str:
    """
    >>> folded("İzmir, DİYARBAKIR, Straße")
    'izmir, diyarbakir, strasse'
    """
    return _I.sub("i", text.casefold())


def any_case_pattern(text: str, *, open_start: bool = False, open_end: bool = False) -> str:
    """The RE2 pattern of all that folds as `text` does.

    At an open end the match may stop inside a letter, as `stras` does in `Straße`.

    >>> any_case_pattern("ff")
    '(?:[fF][fF]|[\ufb00])'
    """
    text = folded(text)
    starting: list[list[_Letters]] = [[(at, at + 1, _class_of(one))] for at, one in enumerate(text)]
    for several in _folds_of_several():
        for at in range(1 - len(several) if open_start else 0, len(text)):
            start, end = max(at, 0), min(at + len(several), len(text))
            fits = start < end and (open_end or end == at + len(several))
            if fits and text[start:end] == several[start - at : end - at]:
                starting[start].append((start, end, _class_of(several)))
    pieces, start, reach = [], 0, 0
    for at, letters in enumerate(starting):
        reach = max(reach, *(end for _, end, _ in letters))
        if reach == at + 1 or at + 1 - start == _LONGEST_RUN:
            pieces.append(_spellings(starting, start, at + 1))
            start = reach = at + 1
    return "".join(pieces)


def _spellings(starting: list[list[_Letters]], start: int, stop: int) -> str:
    if start == stop:
        return ""
    forms = [
        one + _spellings(starting, end, stop) for _, end, one in starting[start] if end <= stop
    ]
    return forms[0] if len(forms) == 1 else f"(?:{'|'.join(forms)})"


def _class_of(fold: str) -> str:
    """The pattern of one letter that folds to this."""
    letters = (fold if len(fold) == 1 else "") + _letters_by_fold().get(fold, "")
    members = "".join(one if one.isalnum() else rf"\x{{{ord(one):x}}}" for one in letters)
    return f"[{members}]" + _DOTS_ABOVE * fold.endswith("i")


@cache
def _letters_by_fold() -> dict[str, str]:
    letters = {"i": "\u0131"}
    for letter in map(chr, range(_AFTER_LAST_CASED_LETTER)):
        if letter.casefold() != letter:
            fold = folded(letter)
            letters[fold] = letters.get(fold, "") + letter
    return letters


@cache
def _folds_of_several() -> list[str]:
    return [fold for fold in _letters_by_fold() if len(fold) > 1]
