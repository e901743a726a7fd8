"""Matching whole words. A word is a letter or digit, then any letters, digits and marks.

A mark that follows anything else, as an emoji's variation selector does, belongs to no word.
"""

import re
from collections.abc import Iterator
from unicodedata import category

from gkg_mcp.plan.case_folding import any_case_pattern

_NO_PART = r"[^\pL\pN\pM]"


def words(text: str) -> Iterator[str]:
    """
    >>> list(words("fix_it: हिन्दी, 2nd"))
    ['fix', 'it', 'हिन्दी', '2nd']
    """
    # Python's patterns have no Unicode classes, so this one reads a letter for each character's.
    classes = text.translate({ord(one): category(one)[0] for one in set(text)})
    return (text[found.start() : found.end()] for found in re.finditer("[LN][LNM]*", classes))


def phrase_pattern(text: str) -> str:
    """The RE2 pattern that finds the text's words whole, side by side and in any letter case."""
    phrase = rf"{_NO_PART}[^\pL\pN]*".join(map(any_case_pattern, words(text)))
    return rf"(?:^|{_NO_PART})\pM*{phrase}(?:$|{_NO_PART})"
