"""Importing again keeps the names that saved queries use, whatever discovery would choose today.

The earlier graph file loses only what the source has lost, and gains only what is new there.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self, TypeAlias

import yaml

from gkg_mcp.discovery.name_parsing import unused
from gkg_mcp.discovery.nodes_and_edges import Drafted
from gkg_mcp.discovery.table_metadata import ROW_NUMBER
from gkg_mcp.discovery.yaml_output import graph_text, printable

Entry: TypeAlias = dict[str, Any]
Columns: TypeAlias = Mapping[str, Collection[str]]

_KEYS = "node_id", "from_id", "to_id", "edge_id"
_TYPE_COLUMNS = "label_column", "type_column", "from_label_column", "to_label_column"
_PLACE = "source", "source_options"
_QUOTED_COLUMN = re.compile(r"`((?:[^`\\]|\\.)+)`")
_MOST_LISTED = 8
_WITH_RESET = "With --reset-file, an import would"


@dataclass(frozen=True)
class DraftedFile:
    """A graph file that discovery wrote, as plain values."""

    name: str
    nodes: Sequence[Entry]
    edges: Sequence[Entry]

    @classmethod
    def read(cls, text: str) -> Self:
        document = yaml.safe_load(text)
        schema = document["graph_schema"]
        return cls(document["name"], schema.get("nodes") or [], schema.get("edges") or [])

    @property
    def entries(self) -> list[Entry]:
        return [*self.nodes, *self.edges]

    @property
    def places(self) -> dict[str, Entry]:
        """Each table's `source` and `source_options`."""
        places: dict[str, Entry] = {}
        for entry in self.entries:
            places.setdefault(entry["table"], {}).update(
                {key: entry[key] for key in _PLACE if key in entry}
            )
        return places

    def columns(self, table: str) -> set[str]:
        return {name for one in self.entries if one["table"] == table for name in _read_by(one)}


def with_earlier_names(
    earlier: DraftedFile,
    fresh_text: str,
    columns: Columns,
    regrouped: Mapping[str, Collection[str]],
) -> tuple[str, list[str]]:
    """The next graph file, and notes on what it has lost and on what a fresh one would change.

    `columns` are those of the fresh file's tables. `regrouped` names the earlier tables whose rows
    are still there, each with the fresh tables that now hold them in another form.
    """
    fresh = DraftedFile.read(fresh_text)
    replaced = {table for tables in regrouped.values() for table in tables}
    columns = {table: held for table, held in columns.items() if table not in replaced}
    notes = list(_losses(earlier, columns, regrouped))
    current = columns | {table: earlier.columns(table) for table in regrouped}
    nodes = list(_remaining(earlier.nodes, current))
    labels = {one["label"] for one in nodes}
    edges = [one for one in _remaining(earlier.edges, current) if labels.issuperset(_ends(one))]
    kept = _with_additions(DraftedFile(fresh.name, nodes, edges), fresh, columns)
    changes = list(_changes(kept, fresh))
    if not changes and not regrouped:
        return fresh_text, notes
    more = f"; and {len(changes) - _MOST_LISTED} more" if changes[_MOST_LISTED:] else ""
    notes += [
        "The earlier import's names were kept, so that saved queries still run. A fresh import "
        f"would {'; '.join(changes[:_MOST_LISTED])}{more}. To take that, add --reset-file."
    ] * bool(changes)
    places = fresh.places | {table: earlier.places[table] for table in regrouped}
    return _text(kept, places, changes), list(map(printable, notes))


def fresh_import_would(change: Literal["add", "key"], text: str) -> bool:
    """Whether it would add nodes or edges to a file from `with_earlier_names`, or change a key."""
    return f"# {_WITH_RESET} {change} " in text


def _losses(earlier: DraftedFile, columns: Columns, regrouped: Collection[str]) -> Iterator[str]:
    for table in earlier.places:
        if table in regrouped:
            continue
        if table not in columns:
            yield f"The table {table} is gone from the source, and so from the graph."
        elif gone := sorted(earlier.columns(table).difference(columns[table])):
            yield (
                f"Gone from the table {table}, and so from the graph: {', '.join(gone)}. "
                "A query that uses one must be changed."
            )


def _remaining(entries: Iterable[Entry], columns: Columns) -> Iterator[Entry]:
    """The entries whose keys are still there, with the properties that are."""
    for entry in entries:
        held = set(columns.get(entry["table"], ()))
        if not held or not held.issuperset(_identifying(entry)):
            continue
        mappings = entry.get("property_mappings", {})
        gone = {name for name, text in mappings.items() if not held.issuperset(_columns_in(text))}
        kept = {key: value for key, value in entry.items() if key not in _PLACE}
        for key in "property_mappings", "property_info", "property_types":
            kept[key] = {name: one for name, one in entry.get(key, {}).items() if name not in gone}
        yield kept | ({"label_field": None} if entry.get("label_field") in gone else {})


def _with_additions(kept: DraftedFile, fresh: DraftedFile, columns: Columns) -> DraftedFile:
    """With the fresh file's reading of the tables and columns that `kept` does not read."""
    known = {table: kept.columns(table) for table in kept.places}
    nodes, edges = list(kept.nodes), list(kept.edges)
    labels: dict[str, str] = {}  # from the fresh label to the kept one, where their keys agree
    for node in (one for one in fresh.nodes if one["table"] in columns):
        if node["table"] not in known:
            label = unused(node["label"], [one["label"] for one in nodes], joint="")
            nodes.append(node | {"label": label})
        for one in nodes:
            if _node_identity(one) == _node_identity(node):
                labels[node["label"]] = one["label"]
    added = {one["label"] for one in nodes[len(kept.nodes) :]}
    for edge in fresh.edges:
        if edge["table"] in columns and all(end in labels for end in _ends(edge)):
            ends = {side: labels[edge[side]] for side in ("from_node", "to_node")}
            linking = _identifying(edge | {"edge_id": None})
            is_new = not known.get(edge["table"], set()).issuperset(linking)
            if is_new or not added.isdisjoint(ends.values()):
                taken = [one["type"] for one in kept.edges if _ends(one) == [*ends.values()]]
                edges.append(edge | ends | {"type": unused(edge["type"], taken)})
    known = {table: held for table, held in known.items() if table in columns}
    return DraftedFile(
        kept.name,
        [_with_new_columns(one, fresh.nodes, known) for one in nodes],
        [_with_new_columns(one, fresh.edges, known) for one in edges],
    )


def _with_new_columns(entry: Entry, fresh: Iterable[Entry], known: Columns) -> Entry:
    """And with today's descriptions, enums and examples."""
    table, mappings = entry["table"], dict(entry.get("property_mappings", {}))
    info = dict(entry.get("property_info", {}))
    for other in (one for one in fresh if one["table"] == table and table in known):
        if "label" not in entry and not _is_same_link(entry, other):
            continue
        for name, text in other.get("property_mappings", {}).items():
            if not set(known[table]).issuperset(_columns_in(text)):
                mappings[unused(name, mappings)] = text
            about = other.get("property_info", {}).get(name)
            info |= {own: about for own, mapped in mappings.items() if mapped == text}
        entry = entry | {"description": other.get("description")}
    info = {name: about for name, about in info.items() if about}
    return entry | {"property_mappings": mappings, "property_info": info}


def _changes(kept: DraftedFile, fresh: DraftedFile) -> Iterator[str]:
    """Each completes the sentence "A fresh import would ..."."""
    others = list(fresh.nodes)
    labels: dict[str, str] = {}
    for node in kept.nodes:
        label = node["label"]
        if not (other := next((one for one in others if one["table"] == node["table"]), None)):
            yield f"have no {label} nodes"
            continue
        others.remove(other)
        labels[other["label"]] = label
        if other["label"] != label:
            yield f"call {label} {other['label']}"
        if _node_identity(other) != _node_identity(node):
            key = ", ".join(_listed(other["node_id"]))
            yield f"key {label} by {key.replace(ROW_NUMBER, 'its row number, to keep every row')}"
        yield from _lost_properties(label, node, other)
    yield from (f"add {one['label']} nodes" for one in others)
    others = list(fresh.edges)
    for edge in kept.edges:
        alike = [one for one in others if _is_same_link(edge, one)]
        named = [one for one in alike if _pattern(one, labels) == _pattern(edge, {})]
        same = [one for one in named if one["from_id"] != edge["to_id"]]
        if not alike:
            yield f"leave out {_pattern(edge, {})}"
            continue
        others.remove(other := (same or named or alike)[0])
        if named and not same:
            yield f"turn {_pattern(edge, {})} round"
        elif not same:
            yield f"write {_pattern(edge, {})} as {_pattern(other, {})}"
        yield from _lost_properties(edge["type"], edge, other)
    yield from (f"add {_pattern(one, {})}" for one in others)


def _lost_properties(owner: str, entry: Entry, other: Entry) -> Iterator[str]:
    today = other.get("property_mappings", {})
    for name, text in entry.get("property_mappings", {}).items():
        if today.get(name) != text:
            renamed = next((one for one in today if today[one] == text), None)
            yield f"call {owner}.{name} {renamed}" if renamed else f"leave out {owner}.{name}"


def _text(kept: DraftedFile, places: Mapping[str, Entry], changes: Sequence[str]) -> str:
    unplaced = dict(places)

    def drafted(entry: Entry) -> Drafted:
        own = {key: value for key, value in entry.items() if key not in _PLACE}
        return Drafted(own | unplaced.pop(entry["table"], {}), ())

    notes = ["The names are an earlier import's, so that saved queries still run."]
    notes += [f"{_WITH_RESET} {change}." for change in changes]
    return graph_text(kept.name, [*map(drafted, kept.nodes)], [*map(drafted, kept.edges)], notes)


def _pattern(edge: Entry, labels: Mapping[str, str]) -> str:
    source, target = (labels.get(end, end) for end in _ends(edge))
    return f"(:{source})-[:{edge['type']}]->(:{target})"


def _ends(edge: Entry) -> list[str]:
    return [edge["from_node"], edge["to_node"]]


def _node_identity(node: Entry) -> object:
    return node["table"], _listed(node["node_id"]), node.get("label_value")


def _is_same_link(edge: Entry, other: Entry) -> bool:
    """Whichever way they point, and whatever the key of the row that holds the reference."""
    ends, others = ([one["from_id"], one["to_id"]] for one in (edge, other))
    return edge["table"] == other["table"] and (ends[1] == others[1] or ends == others[::-1])


def _identifying(entry: Entry) -> set[str]:
    texts = (text for key in (*_KEYS, *_TYPE_COLUMNS) for text in _listed(entry.get(key)))
    return {name for text in texts for name in _columns_in(text)}


def _read_by(entry: Entry) -> set[str]:
    keys = "property_mappings", "from_node_properties", "to_node_properties"
    mapped = {name: text for key in keys for name, text in entry.get(key, {}).items()}
    texts = (text for key in keys for text in entry.get(key, {}).values())
    return {name for text in texts for name in _columns_in(text)} | (
        _identifying(entry) - mapped.keys()
    )


def _columns_in(text: str) -> list[str]:
    """Discovery writes a column by its bare name, and quotes each one in an expression."""
    quoted = _QUOTED_COLUMN.findall(text) if text.endswith(")") else []
    return [re.sub(r"\\(.)", r"\1", name) for name in quoted] or [text]


def _listed(value: Any) -> list[str]:
    return [] if not value else [*map(str, value)] if isinstance(value, list) else [str(value)]
