r"""A node's key as text: `42`, `AUS`, or a composite `12|7` with `\|` and `\\` inside a part."""

import re
from typing import TypeAlias

from gkg_mcp.response.model import Key

KeyOrder: TypeAlias = tuple[tuple[int, int | str], ...]

# 78 digits hold a UInt256, the widest integer that ClickHouse has.
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,77}")
_PIECE = re.compile(r"\\[\\|]|\||[^\\|]+|\\")


def key_text(key: Key) -> str:
    """The key as a RAW id. Only the parts of a composite key are escaped."""
    if not isinstance(key, tuple):
        return str(key)
    return "|".join(str(part).replace("\\", "\\\\").replace("|", "\\|") for part in key)


def split_key(text: str) -> list[str]:
    """The parts of a composite key's text. The text of a one-column key is not to be split."""
    parts: list[list[str]] = [[]]
    for piece in _PIECE.findall(text):
        if piece == "|":
            parts.append([])
        else:
            parts[-1].append(piece[-1] if piece[0] == "\\" else piece)
    return ["".join(part) for part in parts]


def simple_key(text: str) -> int | str:
    """An integer where the text is one as it would be written, so `007` stays text."""
    return int(text) if _INTEGER.fullmatch(text) else text


def composite_key(text: str) -> tuple[int | str, ...] | None:
    """The composite key that is written as this text, if there is one."""
    if "|" not in text:
        return None
    key = tuple(map(simple_key, split_key(text)))
    return key if len(key) > 1 and key_text(key) == text else None


def key_order(key: Key) -> KeyOrder:
    """Numbers by value, then text. It goes by the key's text, which is all that RAW keeps."""
    if isinstance(key, int):
        return ((0, key),)
    text = key_text(key)
    parts = composite_key(text) or (simple_key(text),)
    return tuple((isinstance(part, str), part) for part in parts)
