"""Changing one value in TOML text, and leaving the rest, comments included.

tomlkit counts the comment above a table as part of the table before it. Whole tables are
therefore added and removed here by their lines, so that each comment stays with its subject.
"""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from operator import getitem
from typing import Any

import tomlkit


def put(text: str, keys: Sequence[str], value: object) -> str:
    """`keys` lead to the value. All but the last name tables that exist."""
    line_end = "\r\n" if "\r\n" in text else "\n"
    if isinstance(value, dict):
        table = tomlkit.dumps(reduce(lambda inner, key: {key: inner}, reversed(keys), value))
        gap = "" if not text else "\n" if text.endswith("\n") else "\n\n"
        appended = text + (gap + table).replace("\n", line_end)
        with suppress(tomllib.TOMLDecodeError):  # an inline table cannot be added to from outside
            tomllib.loads(appended)
            return appended
    document = tomlkit.parse(text)
    _table_at(document, keys[:-1])[keys[-1]] = _inline(value)
    return re.sub(r"\r?\n", line_end, document.as_string())


def delete(text: str, keys: Sequence[str]) -> str:
    kept: list[str] = []
    table: list[str] = []
    for statement, parsed in _statements(text):
        is_header = statement.lstrip().startswith("[")
        if is_header:
            table = _keys_of(parsed)
        if not parsed or table[: len(keys)] != list(keys):
            kept.append(statement)
        elif is_header and kept and not kept[-1].strip():
            kept.pop()
    document = tomlkit.parse("".join(kept))
    with suppress(KeyError):  # anything that is left is in an inline table, or has dotted keys
        del _table_at(document, keys[:-1])[keys[-1]]
        return document.as_string()
    return "".join(kept)


def _statements(text: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each header, assignment, comment and empty line, with what it says by itself."""
    statement = ""
    for line in re.findall(r".*\n|.+", text):
        statement += line
        with suppress(tomllib.TOMLDecodeError):  # the value goes on in the next line
            yield statement, tomllib.loads(statement)
            statement = ""


def _keys_of(header: object) -> list[str]:
    if not header or not isinstance(header, dict):
        return []
    [(key, inner)] = header.items()
    return [key, *_keys_of(inner)]


def _table_at(document: Any, keys: Sequence[str]) -> Any:
    return reduce(getitem, keys, document)


def _inline(value: object) -> object:
    if not isinstance(value, dict):
        return value
    table = tomlkit.inline_table()
    table.update({key: _inline(inner) for key, inner in value.items()})
    return table
