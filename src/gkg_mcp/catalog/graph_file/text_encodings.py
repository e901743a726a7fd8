"""Detecting a file's text encoding."""

import codecs
import re

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What other code pages look like when they are read as Windows-1252: whole words of accents,
# signs and rare letters inside words, or UTF-8's pairs of bytes.
NOT_WESTERN = re.compile(
    r"[^\x00-\x7f]{4}|[À-ÿ]{3}|[ÂÃ][^\x00-\x7fÀ-ÿ]|[a-z][ŠŽŒŸ]|\ufffd"
    r"|[^\W\d][ƒ†‡ˆ‰‹›˜¡¢£¤¥¦§¨¬¯±³¶¸¹¼½¾¿÷ŸÞþ][^\W\d]|\b[ƒ†‡ˆ‰˜¯¸][a-z]"  # noqa: RUF001
)


def marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in the zero that is half of each Latin letter.
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None
