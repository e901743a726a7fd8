"""What one graph file hides and another would show. An import drops none of it unless told to."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from gkg_mcp.catalog.graph_file.access_section import AccessSection
from gkg_mcp.catalog.graph_file.entries import EdgeEntry, Entry, NodeEntry
from gkg_mcp.catalog.graph_file.reading import GraphFile, graph_names, read_graph_file
from gkg_mcp.errors import Code, GkgError, GraphFileError
from gkg_mcp.importers.named.metadata import imported_file

_PROTECTING_KEYS = "security", "jwt", "access", "admin_only"
_MOST_LISTED = 6


def mentions(file: Path, *keys: str) -> bool:
    """Whether a file that does not parse has one of these keys."""
    try:
        text = file.read_bytes().replace(b"\0", b"").decode("ascii", "replace")  # UTF-16 too
    except OSError:
        return False
    key = rf"""^[^#\n]*\b({"|".join(keys)})["']?[ \t]*:"""
    return bool(re.search(key, text.replace("\r", "\n"), re.MULTILINE | re.IGNORECASE))


def is_protected(file: Path) -> bool:
    graphs = _graphs_in(file)
    if graphs is None:
        return mentions(file, *_PROTECTING_KEYS)
    return any(
        graph.security or any(one.access or _admin_only(one) for one in graph.entries)
        for graph in graphs
    )


def dropped_by_replacing(file: Path, new: GraphFile) -> list[str]:
    """What a named graph's file hides and `new` would not."""
    if (graphs := _graphs_in(file)) is None:
        if mentions(file, *_PROTECTING_KEYS):
            return ["whatever its graph file hides (that file has errors)"]
        # The file is gone or cut short, which is no decision to open the graph.
        graphs = _graphs_in(imported_file(file.parent)) or []
    return _dropped(graphs, new)


def dropped_by_keeping(edited: GraphFile, fresh: Path) -> list[str]:
    """What the `fresh` file hides and the edited one does not, unless the edit took it out."""
    waived = _dropped(_graphs_in(imported_file(edited.path.parent)) or [], edited)
    return [one for one in _dropped(_graphs_in(fresh) or [], edited) if one not in waived]


def refusal(dropped: Sequence[str], file: Path, *, kept: bool, reset_file: bool) -> GkgError:
    if kept:
        way = "Copy that from the imported file into your edited one, or add --reset-file."
    elif reset_file:
        way = "Leave out --reset-file, and mend your graph file if it does not fit."
    else:
        way = "Import a graph file that has it, or choose another --name."
    message = (
        f"This import would drop {listed(dropped)}, and show what that hides. Nothing was changed. "
        f"{way} If it is meant to be dropped, add --drop-security."
    )
    return GkgError.of(Code.INVALID_SETTING, message, str(file))


def listed(dropped: Sequence[str]) -> str:
    more = len(dropped) - _MOST_LISTED
    return ", ".join(dropped[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")


def _graphs_in(file: Path) -> list[GraphFile] | None:
    try:
        return [read_graph_file(file, name) for name in graph_names(file) or [""]]
    except GraphFileError:
        return None


def _dropped(graphs: Sequence[GraphFile], new: GraphFile) -> list[str]:
    return list(dict.fromkeys(one for old in graphs for one in _losses(old, new)))


def _losses(old: GraphFile, new: GraphFile) -> Iterator[str]:
    if old.security and not new.security:
        yield "`security`"
    elif old.security and new.security and old.security.authorizer and not new.security.authorizer:
        yield "the `authorizer`"
    for entry in new.entries:
        for earlier in _predecessors(entry, old):
            if earlier.access and _is_weaker(entry.access, earlier.access):
                yield f"the `access` of {_name(earlier)}"
            for name in _admin_only(earlier):
                if _shows(entry, name, {one.mapped(name) for one in earlier.readings}):
                    yield f"`admin_only` on {_name(earlier)}.{name}"


def _predecessors(entry: Entry, old: GraphFile) -> list[Entry]:
    """The old entries most like this one, so that a new name or table does not conceal a loss."""
    likenesses: tuple[Callable[[Entry], object], ...] = (
        lambda one: (_name(one), one.table_name, one.key_parts, one.filter),
        lambda one: (_name(one), one.table_name),
        _name,
        lambda one: one.table_name,
        lambda one: one.source or one.table_name,
    )
    of_its_kind = [one for one in old.entries if type(one) is type(entry)]
    for likeness in likenesses:
        if alike := [one for one in of_its_kind if likeness(one) == likeness(entry)]:
            return alike
    return []


def _name(entry: Entry) -> str:
    if isinstance(entry, NodeEntry):
        return entry.label
    assert isinstance(entry, EdgeEntry)
    return f"{entry.type} ({entry.from_node} → {entry.to_node})"


def _is_weaker(new: AccessSection | None, old: AccessSection) -> bool:
    if new is None:
        return True
    tests = "path_column", "org_column", "ability"
    lacks_a_test = any(getattr(old, test) and not getattr(new, test) for test in tests)
    return lacks_a_test or bool(old.path_column and new.role < old.role)


def _admin_only(entry: Entry) -> list[str]:
    return [name for name, info in entry.property_info.items() if info.admin_only]


def _shows(entry: Entry, name: str, columns: set[str]) -> bool:
    """Whether all callers get this property, or its column under another name."""
    hidden = _admin_only(entry)
    if name in hidden:
        return False  # nothing was dropped: another name for its column is the mapping's own choice
    mappings = [pair for one in entry.readings for pair in one.property_mappings.items()]
    if any(one not in hidden and (one == name or text in columns) for one, text in mappings):
        return True
    unmapped = columns - {text for _, text in mappings} - set(entry.exclude_columns)
    return entry.auto_discover_columns and bool(unmapped)
