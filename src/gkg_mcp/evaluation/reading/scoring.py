"""Exact scoring, after normalizing what does not change an answer's meaning."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

_COUNTS = "zero one two three four five six seven eight nine ten"
_WORDS = {"true": "yes", "false": "no"} | {word: str(n) for n, word in enumerate(_COUNTS.split())}
_WRAPPING = " \"'`*[]\u2018\u2019\u201c\u201d"
# With a leading zero it is a code, such as a postal one, and not a number.
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,2}(,[0-9]{3})+|[1-9][0-9]*)(\.[0-9]+)?(e[-+]?[0-9]{1,3})?")
_LEAD = re.compile(r"^\W*answer\W*:", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True)
class Truth:
    """One value or, with an `entity`, the ids of some of its nodes in any order."""

    values: tuple[str, ...]
    entity: str | None = None

    def __str__(self) -> str:
        return ", ".join(self.values)

    def accepts(self, reply: str) -> bool:
        answers = (reply, _LEAD.split(reply)[-1])
        if self.entity is None:
            return normalize(str(self)) in map(normalize, answers)
        return self._ids(str(self)) in map(self._ids, answers)

    def _ids(self, text: str) -> set[str]:
        """An id may come with its entity, as each encoding writes it: `User:7`, `User 7`."""
        text = re.sub(rf"\b{re.escape(self.entity or '')}[:/ ]", "", text, flags=re.IGNORECASE)
        text = re.sub(r"^\s*[-*] ", "", text, flags=re.MULTILINE)
        spaced = any(" " in value for value in self.values)
        pieces = re.split(r"[,;\n]| and " if spaced else r" and |[,;\s]", text)
        return set(map(normalize, pieces)) - {""}


def normalize(text: str) -> str:
    """Without letter case, spacing, quotes or a full stop, and with one spelling of a number."""
    text = " ".join(unicodedata.normalize("NFC", text).casefold().split())
    text = text.lstrip(_WRAPPING).rstrip(_WRAPPING + ".")
    if _NUMBER.fullmatch(text):
        digits = f"{Decimal(text.replace(',', '')):f}"
        return digits.rstrip("0").rstrip(".") if "." in digits else digits
    return _WORDS.get(text, text)
