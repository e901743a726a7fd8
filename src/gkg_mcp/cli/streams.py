"""The commands' input and output: UTF-8 whatever the locale, and only results on stdout."""

import codecs
import io
import os
import sys
from collections.abc import Iterable
from contextlib import nullcontext, suppress
from getpass import getpass
from pathlib import Path

from gkg_mcp.errors import Code, GkgError


def use_utf8() -> None:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def show(text: str) -> None:
    print(text.removesuffix("\n"), flush=True)


def say(text: str) -> None:
    print(text.removesuffix("\n"), file=sys.stderr, flush=True)


def report(severity: str, problems: Iterable[object]) -> None:
    for problem in problems:
        say(f"{severity}: {problem}")


def ask_password(location: str) -> str | None:
    """None if nobody is there to type one."""
    if not (sys.stdin and sys.stdin.isatty()):
        return None
    with suppress(EOFError):
        return getpass(f"Password for {location}: ")
    return None


def read_input(name: str, code: Code, most: int = -1) -> str:
    """The text of a file, or of stdin for `-`. More than `most` bytes are refused unread."""
    place = "stdin" if name == "-" else name
    try:
        path = Path(os.path.expanduser(name))  # noqa: PTH111 - Path's raises for an unknown user
        with nullcontext(sys.stdin.buffer) if name == "-" else path.open("rb") as file:
            data = file.read(most + 1 if most >= 0 else -1)
    except OSError as error:
        raise GkgError.of(code, f"Cannot be read: {error.strerror}.", place) from None
    if 0 <= most < len(data):
        raise GkgError.of(Code.LIMIT_EXCEEDED, f"The input is over {most // 1024} KiB.", place)
    return _decoded(data, code, place)


def read_argument(text: str, code: Code) -> str:
    """An argument as UTF-8, when the locale could not decode it."""
    if any("\udc80" <= character <= "\udcff" for character in text):
        return _decoded(os.fsencode(text), code, "argument")
    return text


def _decoded(data: bytes, code: Code, place: str) -> str:
    # PowerShell's `>` writes UTF-16.
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if utf16 else "utf-8-sig").replace("\r\n", "\n")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise GkgError.of(code, "This is not UTF-8. Save it as UTF-8.", f"{place}:{line}") from None
