"""Changing one value in JSON text, and leaving every other character, comments included."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass

_STRING = r'"(?:[^"\\\n]|\\.)*+"?'
_STRING_OR_COMMENT = re.compile(rf"({_STRING})|//[^\r\n]*|/\*(?s:.*?)\*/")
_STRING_OR_LAST_COMMA = re.compile(rf"({_STRING})|,(?=\s*+[]}}])")
_NEXT = re.compile(r"\S")
_DECODER = json.JSONDecoder()


def plain(text: str) -> str:
    """With spaces for comments and trailing commas, so that every position stays."""
    return _blanked(_STRING_OR_LAST_COMMA, _blanked(_STRING_OR_COMMENT, text))


def put(text: str, keys: Sequence[str], value: object) -> str:
    """`keys` lead to the value. All but the last name objects that exist."""
    if not plain(text).strip():
        text = f"{text.rstrip()}{_line_end(text)}{{}}{_line_end(text)}".lstrip()
    parent = _object_at(text, keys[:-1])
    if old := parent.members.get(keys[-1]):
        written = _written(value, text, _indent_at(text, old.start))
        return text[: old.value] + written + text[old.end :]
    return _appended(text, parent, keys[-1], value)


def delete(text: str, keys: Sequence[str]) -> str:
    parent = _object_at(text, keys[:-1])
    member = parent.members[keys[-1]]
    commas = [one.comma for one in parent.members.values() if one.comma is not None]
    head, tail = text[: member.start], text[member.end : parent.end]
    if member.comma is not None:
        tail = _without(tail, member.comma - member.end)
    elif commas:
        head = _without(head, commas[-1])
    # What follows on the line must not move up into a comment.
    head = head.rstrip() if re.match(r"[ \t]*\r?\n", tail) else head.rstrip(" \t")
    if not (head[parent.start + 1 :] + tail).strip():
        head, tail = head.rstrip(), ""
    return head + tail + text[parent.end :]


@dataclass(frozen=True)
class _Member:
    """Where its key starts, its value starts and ends, and the comma after it is."""

    start: int
    value: int
    end: int
    comma: int | None


@dataclass(frozen=True)
class _Object:
    """`start` and `end` are where its braces are."""

    start: int
    end: int
    members: dict[str, _Member]


def _object_at(text: str, keys: Sequence[str]) -> _Object:
    with_commas, bare = _blanked(_STRING_OR_COMMENT, text), plain(text)

    def next_from(position: int) -> int:
        found = _NEXT.search(with_commas, position)
        assert found
        return found.start()

    def read(start: int) -> _Object:
        members, position = {}, next_from(start + 1)
        while bare[position] == '"':
            key, end = _DECODER.raw_decode(bare, position)
            value = next_from(next_from(end) + 1)
            _, end = _DECODER.raw_decode(bare, value)
            after = next_from(end)
            comma = after if text[after] == "," else None
            members[key] = _Member(position, value, end, comma)
            position = after if comma is None else next_from(comma + 1)
        return _Object(start, position, members)

    found = read(next_from(0))
    for key in keys:
        found = read(found.members[key].value)
    return found


def _appended(text: str, parent: _Object, key: str, value: object) -> str:
    head = text[: parent.end].rstrip()
    tail, last = text[len(head) :], next(reversed(parent.members.values()), None)
    comma = "," if last and last.comma is not None else ""
    if last and not comma:
        head = f"{head[: last.end]},{head[last.end :]}"
    if last and "\n" not in text[parent.start : parent.end]:
        return f"{head} {json.dumps({key: value}, ensure_ascii=False)[1:-1]}{comma}{tail}"
    outer, line_end = _indent_at(text, parent.start), _line_end(text)
    indent = _indent_at(text, last.start) if last else outer + _indent_step(text)
    if "\n" not in text[parent.start : parent.end]:
        tail = line_end + outer + tail.lstrip()
    member = f"{json.dumps(key, ensure_ascii=False)}: {_written(value, text, indent)}"
    return f"{head}{line_end}{indent}{member}{comma}{tail}"


def _written(value: object, text: str, indent: str) -> str:
    lines = json.dumps(value, indent=_indent_step(text), ensure_ascii=False)
    return lines.replace("\n", _line_end(text) + indent)


def _indent_step(text: str) -> str:
    indented = re.search(r'^([ \t]+)"', text, re.MULTILINE)
    return indented[1] if indented else "  "


def _indent_at(text: str, position: int) -> str:
    line = text[text.rfind("\n", 0, position) + 1 : position]
    return line.removesuffix(line.lstrip(" \t"))


def _line_end(text: str) -> str:
    return "\r\n" if "\r\n" in text else "\n"


def _without(text: str, position: int) -> str:
    return text[:position] + text[position + 1 :]


def _blanked(pattern: re.Pattern[str], text: str) -> str:
    return pattern.sub(lambda found: found[1] or re.sub(r"[^\n]", " ", found[0]), text)
