"""The tables in a JSON file: its lists of records, and the lists within those records."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from gkg_mcp.catalog.graph_file.entries import EACH_KEY
from gkg_mcp.discovery.name_parsing import unused
from gkg_mcp.discovery.secret_columns import is_secret_name
from gkg_mcp.discovery.table_metadata import EdgeList, NodeList
from gkg_mcp.importers.files.edge_lists import edge_list, end_columns
from gkg_mcp.importers.files.found_table import FoundTable, NestedList
from gkg_mcp.readers.formats.json import ENVELOPE_KEYS, WRAPPER_KEYS, flat_name
from gkg_mcp.readers.reader_arguments import invalid

Keys = tuple[str, ...]

RECORDS_SEEN = 1000
_DEEPEST = 4
_MOST_TABLES = 50
_MOST_FIELDS = 30
_MOST_WRAPPED = 200
_DRAWING = ("position", "selected", "selectable", "group", "classes", "locked", "grabbable")
_IDS = ("id", "_id")


def json_tables(file: FoundTable, document: Any, notes: list[str]) -> list[FoundTable]:
    """`document` is a sample of the file's one object, or of its records."""
    if isinstance(document, list):
        return [_table(file, file.name, (), document)]
    if not isinstance(document, dict):
        return [file]
    if _is_by_column(document):
        message = "The JSON has an object for each column, as pandas writes by default."
        raise invalid(f'{message} Save it with `orient="records"`.', file.source)
    found = dict(_collections(document, ()))
    if graph := _node_link(file, document, found):
        tables = graph
    elif not found or (_is_record(document) and not any((one,) in found for one in ENVELOPE_KEYS)):
        return [_table(file, file.name, (), [document])]
    else:
        tables = [_table(file, _name(file, keys, document), keys, found[keys]) for keys in found]
    read = {keys[0] for keys in found}
    if (header := _header_key(document)) and tables[0].options.get("columns") == ["column_1"]:
        tables[0] = replace(tables[0], options={**tables[0].options, "columns": document[header]})
        read.add(header)
    if others := [key for key in document if key not in read and EACH_KEY not in read]:
        listed = ", ".join(others[:8]) + ", …" * bool(others[8:])
        notes.append(f"Left out of {file.name}, as they hold no records: {listed}.")
    return tables


def _is_by_column(document: dict[str, Any]) -> bool:
    return bool(document) and all(
        isinstance(one, dict)
        and list(islice(one, 2)) == ["0", "1"]
        and not key.isdecimal()
        and not isinstance(one["0"], dict)
        for key, one in document.items()
    )


def _header_key(document: dict[str, Any]) -> str | None:
    """Where rows that are lists have their columns' names."""
    for key in ("columns", "fields", "header", "headers"):
        names = document.get(key)
        is_texts = isinstance(names, list) and all(one and isinstance(one, str) for one in names)
        if names and is_texts and len(set(names)) == len(names):
            return key
    return None


def _is_record(document: dict[str, Any]) -> bool:
    return any(isinstance(document.get(key), str | int) for key in _IDS)


def _collections(value: Any, keys: Keys) -> Iterator[tuple[Keys, list[Any]]]:
    """The keys that lead to each list of records, or object of records by id."""
    if isinstance(value, list):
        members = [one for one in value if one is not None]
        is_rows = bool(keys) and keys[-1] in (*ENVELOPE_KEYS, "edges", "links")
        kinds = set(map(type, members))
        if keys[-1:] in (("nodes",), ("edges",)) and members and all(map(_is_element, members)):
            yield (*keys, "data"), [one["data"] for one in members]
        elif any(members) and (kinds == {dict} or (kinds == {list} and is_rows)):
            yield keys, members
    elif isinstance(value, dict) and len(keys) < _DEEPEST:
        if _is_by_id(value, keys):
            yield (*keys, EACH_KEY), list(islice(value.values(), RECORDS_SEEN))
            return
        inner = [one for key in value for one in _collections(value[key], (*keys, key))]
        if len(inner) > _MOST_TABLES and all(isinstance(one, list) for one in value.values()):
            yield (*keys, EACH_KEY), [one for _, records in inner for one in records]
        else:
            yield from inner


def _is_element(record: Any) -> bool:
    """Cytoscape keeps an element's fields under `data`, beside how it is drawn."""
    has_data = isinstance(record, dict) and isinstance(record.get("data"), dict)
    return has_data and record.keys() <= {"data", *_DRAWING}


def _is_by_id(value: dict[str, Any], keys: Keys) -> bool:
    """Records have fields in common, and some plain value. Sections of a document do not."""
    records = [one for one in islice(value.values(), RECORDS_SEEN) if one is not None]
    if not records or not all(isinstance(one, dict) for one in records):
        return False
    is_numbered = all(any(map(str.isdigit, key)) for key in islice(value, RECORDS_SEEN))
    plain = [{n for n, one in record.items() if not isinstance(one, dict)} for record in records]
    if len(records) == 1:
        return is_numbered and bool(keys) and bool(plain[0])
    shared = max(
        (sum(name in fields for fields in plain) for name in set().union(*plain[:20])), default=0
    )
    return (is_numbered and shared > 0) or shared >= max(2, 0.8 * len(records))


def _name(file: FoundTable, keys: Keys, document: dict[str, Any]) -> str:
    named = [key for key in keys if key not in (EACH_KEY, *ENVELOPE_KEYS)]
    return file.name if not named or (len(document) == len(keys) == 1) else named[-1] or file.name


def _table(file: FoundTable, name: str, keys: Keys, records: Sequence[Any]) -> FoundTable:
    options: dict[str, object] = {"records": list(keys)} if keys else {}
    objects = [one for one in records if isinstance(one, dict)]
    columns = _columns(objects)
    if keys[-1:] == (EACH_KEY,) and (key := unused("key" if "id" in columns else "id", columns)):
        options["record_key"] = key
    if not objects and records and all(isinstance(one, list) for one in records):
        columns = ["source", "target"] if keys[-1:] in (("edges",), ("links",)) else ["column_1"]
        options["columns"] = columns
    flatten, flattened = _objects_to_flatten(objects)
    if flatten:
        options["flatten"] = list(flatten)
    lists, role = tuple(_nested_lists(objects, (), 1)), edge_list(columns)
    return replace(file, name=name, options=options, role=role, lists=lists, flattened=flattened)


def _objects_to_flatten(records: Sequence[dict[str, Any]]) -> tuple[Keys, Keys]:
    """The keys of those objects, and their columns. No query can look into JSON text."""
    names, flatten, added = _columns(records), [], list[str]()
    ends = end_columns(names, anywhere=True) or ()
    for name in (one for one in names if one and one not in ends):
        values = [record[name] for record in records if record.get(name) is not None]
        if set(map(type, values)) == {dict} and _has_fields(name, values):
            columns = [flat_name(name, field) for field in _columns(values)]
            if {*names, *added}.isdisjoint(columns):
                flatten.append(name)
                added += columns
    return tuple(flatten), tuple(added)


def _has_fields(name: str, objects: Sequence[dict[str, Any]]) -> bool:
    """Not if its keys are data. One with a secret stays whole, so that all of it is left out."""
    fields = _columns(objects)
    if name in WRAPPER_KEYS:
        return 0 < len(fields) <= _MOST_WRAPPED
    are_usual = 2 * sum(map(len, objects)) > len(fields) * len(objects)
    are_names = len(fields) <= _MOST_FIELDS and not any(one[:1].isdigit() for one in fields)
    return are_usual and are_names and not any(map(is_secret_name, {name, *_keys_in(objects)}))


def _keys_in(values: Iterable[Any]) -> set[str]:
    """At any depth."""
    keys, left = set[str](), list(values)
    while left:
        if isinstance(value := left.pop(), dict):
            keys.update(value)
            left += value.values()
        elif isinstance(value, list):
            left += value
    return keys


def _columns(records: Sequence[dict[str, Any]]) -> list[str]:
    return list({name: None for record in records for name in record})


def _nested_lists(
    records: Sequence[dict[str, Any]], above: Keys, depth: int
) -> Iterator[NestedList]:
    names = _columns(records)
    if depth > _DEEPEST or (above and len(names) > _MOST_TABLES):  # its keys are data
        return
    for name in names:
        values = [record[name] for record in records if record.get(name) is not None]
        kinds, keys = set(map(type, values)), (*above, name)
        if not name or name == EACH_KEY:
            continue
        if kinds == {dict}:
            yield from _nested_lists(values, keys, depth + 1)
        elif kinds == {list}:
            members = [one for value in values for one in value if one is not None]
            held = set(map(type, members))
            if held == {dict} and any(members):
                inner = _nested_lists(members[:RECORDS_SEEN], (), depth + 1)
                flatten, flattened = _objects_to_flatten(members)
                columns = tuple(_columns(members))
                yield NestedList(keys, False, columns, flatten, flattened, tuple(inner))
            elif held in ({int}, {str}):
                yield NestedList(keys, of_values=True)


def _node_link(
    file: FoundTable, document: dict[str, Any], found: dict[Keys, list[Any]]
) -> list[FoundTable]:
    """As NetworkX and D3 write a graph. D3's older links name a node by its place in the list."""
    at_nodes = next((keys for keys in found if {"nodes", "vertices"} & set(keys[-2:])), None)
    at_edges = next((keys for keys in found if _edges_key(keys)), None)
    if not at_nodes or not at_edges or not isinstance(found[at_nodes][0], dict):
        return []
    nodes = _table(file, "nodes", at_nodes, found[at_nodes])
    edges = _table(file, _edges_key(at_edges), at_edges, found[at_edges])
    links = [one for one in found[at_edges] if isinstance(one, dict)]
    names = _columns(links) or ["source", "target"]
    if not (ends := end_columns(names, anywhere=True)):
        return []
    columns = _columns(found[at_nodes])
    by_place = bool(links) and all(isinstance(one.get(ends[0]), int) for one in links)
    keys = (one for one in (*_IDS, "key", "name") if one in columns)
    key = str(nodes.options.get("record_key") or next(keys, ""))
    if not key or (
        by_place and "record_key" not in nodes.options and _are_texts(found[at_nodes], key)
    ):
        key = unused("position", columns)
        nodes = replace(nodes, options={**nodes.options, "record_key": key})
    space = file.source
    undirected = document.get("directed") is False
    others = (keys for keys in found if keys not in (at_nodes, at_edges))
    return [
        replace(nodes, role=NodeList(key, space), lists=()),
        replace(edges, role=EdgeList(*ends, (space, space), undirected=undirected), lists=()),
        *(_table(file, _name(file, keys, document), keys, found[keys]) for keys in others),
    ]


def _edges_key(keys: Keys) -> str:
    return next((key for key in keys[-2:] if key in ("links", "edges")), "")


def _are_texts(nodes: Sequence[dict[str, Any]], key: str) -> bool:
    return not any(str(one.get(key)).isdecimal() for one in nodes)
