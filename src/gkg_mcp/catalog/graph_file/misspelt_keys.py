"""Finding misspelt or misplaced keys that were meant to hide data.

Each is read as what it was meant to be, with a warning that makes `check` fail.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from gkg_mcp.catalog.graph_file.base_model import Section, as_list
from gkg_mcp.catalog.graph_file.entries import EdgeEntry, Entry, PropertyInfo
from gkg_mcp.catalog.graph_file.yaml_tree import Branch, Items
from gkg_mcp.engine.protocol import literal, quote
from gkg_mcp.errors import Code, Problem

_CONDITIONS = ("filter", "constraints")
_LISTS = ("exclude_columns", "type_values", "from_label_values", "to_label_values")
_NAMES = ("label_column", "label_value", "type_column", "from_label_column", "to_label_column")
_OF_ACCESS = ("access", "path_column", "org_column", "required_role", "ability")
_HIDING = (*_CONDITIONS, *_LISTS, *_NAMES, *_OF_ACCESS, "use_final", "admin_only")
_SYNONYMS = {
    **dict.fromkeys(("where", "whereclause", "rowfilter", "sqlfilter", "filterexpr"), "filter"),
    **dict.fromkeys(("filterexpression", "filtercondition", "filtersql"), "filter"),
    **dict.fromkeys(("exclude", "excludes", "excludecols", "hiddencolumns"), "exclude_columns"),
}
_NEEDS = {
    "label_value": "label_column",
    "type_values": "type_column",
    "from_label_values": "from_label_column",
    "to_label_values": "to_label_column",
}
# Two swapped letters of `filter` are this close to it. `file` and `label_colour` are not near any.
_CLOSENESS = 0.83
_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_COMPARISON = re.compile(r"[=<>]|\s(is|in|like)\s", re.IGNORECASE)
NO_ROWS = "1 = 0"


@dataclass(frozen=True)
class NearMiss:
    """A `key` that stands for the one `meant`. `parent` is the key of the map that holds it."""

    key: str
    meant: str
    value: Any
    at: str
    parent: str | None = None

    def warning(self, outcome: str) -> Problem:
        fault = "is out of place" if self.key == self.meant else "is not a key here"
        return Problem(Code.UNKNOWN_KEY, f"`{self.key}` {fault}, and {outcome}", self.at)

    def ignored(self) -> Problem:
        return self.warning(
            f"hides nothing. Write `{self.meant}` where it belongs, or start the key with `x-`."
        )


@dataclass
class Corrections:
    """The keys to set in each entry, by its `id`, and a warning for each near miss."""

    secured: bool
    changes: dict[int, dict[str, Any]] = field(default_factory=dict)
    warnings: dict[tuple[str, str], Problem] = field(default_factory=dict)

    def read(self, outer: Sequence[Section], entries: Sequence[Entry]) -> None:
        """`outer` are the sections around the entries."""
        for entry in entries:
            for miss in _misses_of_entry(entry):
                self._correct(entry, miss)
        for miss in (miss for section in outer for miss in _misses(section)):
            if _holds_anchor(miss, entries):
                continue
            owners = _owners(miss, entries)
            for entry in owners:
                self._correct(entry, miss)
            if not owners:
                self.warnings[miss.at, miss.key] = miss.ignored()

    def _correct(self, entry: Entry, miss: NearMiss) -> None:
        changes = self.changes.setdefault(id(entry), {})
        entry = entry.model_copy(update=changes)
        if change := _change(entry, miss):
            changes |= change
            warning = miss.warning(
                f"is read as `{miss.meant}`, which hides data. Write that where it belongs."
            )
        elif miss.meant == "filter" or (self.secured and miss.meant in (*_OF_ACCESS, "admin_only")):
            changes["filter"] = NO_ROWS
            warning = miss.warning(
                f"cannot be read as `{miss.meant}`, so this entry shows no rows. "
                f"Write `{miss.meant}` where it belongs, or start the key with `x-`."
            )
        else:
            warning = miss.ignored()
        self.warnings[miss.at, miss.key] = warning


def _misses_of_entry(entry: Entry) -> Iterator[NearMiss]:
    # A key that needs another is read after it.
    yield from sorted(_misses(entry), key=lambda miss: miss.meant in _NEEDS)
    for section in filter(None, (entry.source_options, getattr(entry, "style", None))):
        yield from _misses(section)
    for name, info in entry.property_info.items():
        yield from _misses(info, name)
    # A line that is indented too far becomes a property.
    for name, text in entry.property_mappings.items():
        if _meant(name, ()) == "filter" and _COMPARISON.search(text):
            yield NearMiss(name, "filter", text, entry.at("property_mappings", name))


def _misses(section: Section, parent: str | None = None) -> Iterator[NearMiss]:
    """Among the section's unknown keys, and at any depth under them."""
    known = (*type(section).model_fields, *section.older_names)
    waiting, seen = [(section.written, parent)], {id(section.written)}
    while waiting:
        branch, parent = waiting.pop()
        for key, value in branch.items():
            own = branch is section.written
            if value is None or str(key).startswith("x-") or (own and key in known):
                continue
            meant = _meant(str(key), known if own else ())
            if meant == "filter" and not _may_filter(value, own and isinstance(section, Entry)):
                meant = None
            if meant:
                yield NearMiss(key, meant, value, branch.at(key), parent)
            elif isinstance(value, Branch) and id(value) not in seen:
                seen.add(id(value))  # anchors may repeat a map without end
                waiting.append((value, str(key)))


def _may_filter(value: Any, in_place: bool) -> bool:
    """Out of place, a word like `filter` may be a note. It counts only if it compares."""
    if in_place:
        return _boolean(value) is None
    return any(map(_COMPARISON.search, _texts(value) or ()))


def _holds_anchor(miss: NearMiss, entries: Sequence[Entry]) -> bool:
    """Whether an entry has the very same value, by an alias."""
    return any(miss.value is one for entry in entries for one in entry.written.values())


def _meant(key: str, known: Sequence[str]) -> str | None:
    """The key that hides data, if `key` is nearer to that than to any other that is `known`."""
    spellings = {_letters(name): name for name in (*known, *_HIDING)} | _SYNONYMS
    written = _letters(key[:100])
    near = get_close_matches(written, spellings.keys() - _SYNONYMS.keys(), 1, _CLOSENESS)
    meant = spellings.get(written) or (spellings[near[0]] if near else None)
    return meant if meant in _HIDING else None


def _letters(key: str) -> str:
    return re.sub(r"[\W_]", "", key.casefold())


def _change(entry: Entry, miss: NearMiss) -> dict[str, Any] | None:
    """None if the entry has no such key, or the value does not fit it."""
    key, value = miss.meant, miss.value
    if key == "admin_only":
        return _admin_only(entry, miss)
    if key not in type(entry).model_fields or (key in _NEEDS and not getattr(entry, _NEEDS[key])):
        return None
    given = getattr(entry, key)
    if key in _CONDITIONS and (conditions := _conditions(value, is_sql=key == "filter")):
        every = list(dict.fromkeys([given, *conditions] if given else conditions))
        return {key: " AND ".join(f"({one}\n)" for one in every) if every[1:] else every[0]}
    if key == "exclude_columns" and (names := _texts(value)):
        return {key: (*given, *names)}
    if given not in (None, ()):
        return None
    if key in _LISTS and (names := _texts(value)):
        return {key: tuple(names)}
    if key in _NAMES and value and isinstance(value, str):
        return {key: value}
    return {key: True} if key == "use_final" and _boolean(value) else None


def _admin_only(entry: Entry, miss: NearMiss) -> dict[str, Any] | None:
    name, hidden = miss.parent, _boolean(miss.value)
    if name is None or name not in entry.property_names or hidden is None:
        return None
    if hidden and entry.mapped(name) in map(entry.mapped, entry.key_parts):
        return None
    info = entry.property_info.get(name) or PropertyInfo.model_construct()
    info = info.model_copy(update={"admin_only": hidden or info.admin_only})
    return {"property_info": entry.property_info | {name: info}}


def _conditions(value: Any, *, is_sql: bool) -> list[str] | None:
    """From a condition, a list of them, or a map of columns to the values that they must have."""
    if type(value) is Branch and is_sql:
        allowed = {column: _texts(values) for column, values in value.items()}
        if not all(allowed.values()):
            return None
        return [
            f"{quote(column)} IN ({', '.join(map(literal, values or ()))})"
            for column, values in allowed.items()
        ]
    texts = _texts(value)
    return None if not texts or (is_sql and None in map(_columns, texts)) else texts


def _owners(miss: NearMiss, entries: Sequence[Entry]) -> Sequence[Entry]:
    """The entries that a key outside all of them can be meant for."""
    if miss.meant == "exclude_columns":
        return [entry for entry in entries if entry.auto_discover_columns]
    if miss.meant != "filter" or not (conditions := _conditions(miss.value, is_sql=True)):
        return []
    if named := [one for one in entries if miss.parent in (getattr(one, "label", ""), one.table)]:
        return named
    if len({(entry.database, entry.table_name) for entry in entries}) == 1:
        return [entry for entry in entries if not isinstance(entry, EdgeEntry)]
    columns = {name for condition in conditions for name in _columns(condition) or ()}
    return [
        entry
        for entry in entries
        if columns <= {*entry.property_mappings.values(), *map(entry.mapped, entry.key_parts)}
    ]


def _columns(condition: str) -> frozenset[str] | None:
    """None if the text is no condition."""
    import sqlglot  # slow to load, and only a file with a near miss needs it

    try:
        tree = sqlglot.condition(condition, dialect="clickhouse")
    except (sqlglot.ParseError, sqlglot.TokenError, RecursionError):
        return None
    return frozenset(column.name for column in tree.find_all(sqlglot.exp.Column))


def _texts(value: Any) -> list[str] | None:
    items: list[Any] = as_list(value) if isinstance(value, str | Items) else [None]
    return items if all(item and isinstance(item, str) for item in items) else None


def _boolean(value: Any) -> bool | None:
    return _BOOLEANS.get(value.casefold()) if isinstance(value, str) else None
