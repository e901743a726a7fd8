"""A graph file's text. PyYAML writes no comments, so it only quotes the values."""

import re
from collections.abc import Iterator, Mapping, Sequence

import yaml

from gkg_mcp.discovery.nodes_and_edges import Drafted

_WIDTH = 100
_WHY = "left out, as it looks like a secret"
_PLAIN = re.compile(r"[A-Za-z_/][\w./-]*", re.ASCII)
_NOT_TEXT = {"null", "true", "false", "yes", "no", "on", "off", "y", "n"}


def graph_text(
    name: str,
    nodes: Sequence[Drafted],
    edges: Sequence[Drafted],
    notes: Sequence[str],
    description: str = "",
    doubtful: Sequence[Drafted] = (),
) -> str:
    """The `doubtful` edges are written as comments."""
    lines = ["# Drafted by gkg-mcp discover. The comments give the evidence for each guess."]
    lines += [f"# {printable(note)}" for note in notes]
    lines += [f"name: {_flow(name)}"]
    lines += [f"description: {_flow(description)}"] if description else []
    lines += ["", "graph_schema:"]
    for section, entries in (("nodes", nodes), ("edges", edges)):
        lines += [f"  {section}:"] if entries else []
        for entry in entries:
            lines += [f"    # {printable(comment)}" for comment in entry.comments]
            first, *rest = _entry_lines(entry)
            lines += [f"    - {first.lstrip()}", *rest, ""]
    lines += ["  edges:"] if doubtful and not edges else []
    for entry in doubtful:
        first, *rest = _entry_lines(entry)
        commented = [*entry.comments, f"- {first.lstrip()}", *(line[4:] for line in rest)]
        lines += [*(f"    # {printable(line)}" for line in commented), ""]
    return "\n".join(lines)


def _entry_lines(entry: Drafted) -> Iterator[str]:
    for key, value in entry.keys.items():
        is_cut = key == "property_mappings" and bool(entry.left_out)
        if is_cut and value and isinstance(value, Mapping):
            # One to a line, so that removing a `#` is all that it takes.
            yield f"      {key}:"
            yield from _block(value, 8)
            yield from (f"        # {line}  # {_WHY}" for line in _block(entry.left_out, 0))
        elif is_cut:
            yield f"      # {key}: {_flow(entry.left_out)}  # {_WHY}"
        elif value:
            yield from _block({key: value}, 6)


def printable(text: str) -> str:
    """On one line, whatever a name holds."""
    return "".join(one if one.isprintable() else ascii(one)[1:-1] for one in text)


def _block(keys: Mapping[str, object], depth: int) -> Iterator[str]:
    for key, value in keys.items():
        start = f"{' ' * depth}{_flow(key)}:"
        line = f"{start} {_flow(value)}"
        if isinstance(value, Mapping) and len(line) > _WIDTH:
            yield start
            yield from _block(value, depth + 2)
        else:
            yield line


def _flow(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(one)}" for key, one in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_flow, value))}]"
    text = str(value)
    if isinstance(value, int) or (_PLAIN.fullmatch(text) and text.lower() not in _NOT_TEXT):
        return text
    return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=2**31).rstrip("\n")
