"""Shortening the labels of one picture so that those that differ still read differently."""

import re
from collections.abc import Iterable, Mapping

from gkg_mcp.explorer.node_style import clipped

_PATH = re.compile(r"\S*[/\\]")
_PART = re.compile(r"[^/\\ ]+")


def short_labels(labels: Iterable[str], most: int) -> dict[str, str]:
    """For each label, a text of at most `most` characters."""
    short = {label: _alone(" ".join(label.split()), most) for label in labels}
    for alike in _alike(short):
        shared = set.intersection(*(set(_PART.findall(label)) for label in alike))
        short |= {label: _cut_middle(_without(shared, label), most) for label in alike}
    for alike in _alike(short):
        for number, label in enumerate(alike, 1):
            mark = f" ({number})"
            short[label] = _cut_middle(short[label], most - len(mark)) + mark
    return short


def _alone(label: str, most: int) -> str:
    """A sentence says most at its start, and a path at its end."""
    if len(label) <= most or not _PATH.match(label):
        return clipped(label, most)
    end = label[1 - most :]
    return "…" + (end[folder.start() :] if (folder := re.search(r"[/\\].{8}", end)) else end)


def _alike(short: Mapping[str, str]) -> list[list[str]]:
    """The groups of labels that were cut to the same text."""
    groups: dict[str, list[str]] = {}
    for label, text in short.items():
        if "…" in text:
            groups.setdefault(text, []).append(label)
    return [group for group in groups.values() if len(group) > 1]


def _without(shared: set[str], label: str) -> str:
    """Shared folders or words are left out, but not a file's name or a sentence's first word."""
    parts, is_path = _PART.findall(label), _PATH.match(label)
    always = len(parts) - 1 if is_path else 0
    kept = (part if part not in shared or at == always else "…" for at, part in enumerate(parts))
    return re.sub(r"[/ ]?…[…/ ]*", "…", ("/" if is_path else " ").join(kept))


def _cut_middle(text: str, most: int) -> str:
    half = most // 2
    return text if len(text) <= most else f"{text[:half]}…{text[half + 1 - most :]}"
