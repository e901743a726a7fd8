"""Scoring a reply: exact, once both sides are spelt one way. The truth's type says which way."""

import json
import re
import unicodedata
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import TypeAlias

from gkg_mcp.evaluation.agent.suite import Expect

Reading: TypeAlias = Callable[[str], object]

_MARKER = re.compile(r"(?:\bANSWER|^[*# ]*(?i:answer))\**:\**", re.MULTILINE)
_FENCE = re.compile(r"```(?:\w*\n)?")
_NUMBER = re.compile(r"[-+]?(\d{1,3}(,\d{3})+|\d+)(\.\d+)?(e[-+]?\d{1,3})?")
_WRAPPING = " \"'`*\u201c\u201d"
_WORDS = {"yes": "true", "no": "false", "1": "true", "0": "false"}


def final_answer(reply: str) -> str:
    """What follows the last `ANSWER:`, or else the whole reply."""
    return _FENCE.sub("", _MARKER.split(reply)[-1]).strip()


def is_right(answer: str, truth: Sequence[object], expect: Expect) -> bool:
    read = _reading(next((value for value in truth if value is not None), None))
    wanted = [read(as_text(value)) for value in truth]
    given = [read(item) for item in _items(answer, expect)]
    same = set(given) == set(wanted) if expect == "set" else given == wanted
    return same and bool(answer)


def as_text(value: object) -> str:
    if isinstance(value, bytes):
        return value.rstrip(b"\0").decode(errors="replace")
    if isinstance(value, float):
        return f"{value:.12g}"  # The last digits depend on how a sum was added up.
    return json.dumps(value) if value is None or isinstance(value, bool) else str(value)


def _items(answer: str, expect: Expect) -> list[str]:
    text = answer.lstrip("`* ")
    if text.startswith('"' if expect == "value" else "["):
        try:
            parsed, end = json.JSONDecoder(parse_float=str, parse_int=str).raw_decode(text)
        except (ValueError, RecursionError):
            pass
        else:
            if not plain_text(text[end:].partition("\n")[0]):
                return [parsed] if expect == "value" else [as_text(item) for item in parsed]
    if expect == "value":
        return [answer.partition("\n")[0]]
    parts = re.split(r"[,\n]", answer.strip("[]`*. "))
    return [part.strip().removeprefix("- ") for part in parts if part.strip()]


def _reading(example: object) -> Reading:
    if isinstance(example, bool):
        return lambda text: _WORDS.get(plain_text(text), plain_text(text))
    if isinstance(example, (int, float, Decimal)):
        return read_number
    return read_moment if isinstance(example, date) else plain_text


def plain_text(text: str) -> str:
    words = unicodedata.normalize("NFC", text).casefold().split()
    return " ".join(words).lstrip(_WRAPPING).rstrip(_WRAPPING + ".")


def read_number(text: str) -> object:
    plain = plain_text(text)
    return Decimal(plain.replace(",", "")) if _NUMBER.fullmatch(plain) else plain


def read_moment(text: str) -> object:
    try:
        moment = datetime.fromisoformat(plain_text(text).upper())
    except ValueError:
        return plain_text(text)
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
