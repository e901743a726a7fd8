"""TOON at its best: RAW's content, arranged so that every list is one of TOON's tables.

RAW as it stands mixes types in one list, which TOON cannot tabulate. A rival is only worth
beating in its strongest form, so it also gets bare integer keys and its cheapest delimiter.
"""

import json
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from gkg_mcp.response.formats import encode
from gkg_mcp.response.model import GraphResponse
from gkg_mcp.response.token_counting import count_tokens

_Record = dict[str, Any]


def encode_toon(response: GraphResponse) -> str:
    import toon_format

    raw = json.loads(encode(response, "raw"))
    document = _table_answer(raw) if response.query_type == "table" else _tabulated(raw)
    texts = [toon_format.encode(document, delimiter=mark) for mark in (",", "\t", "|")]
    return min(texts, key=count_tokens)


def _tabulated(raw: _Record) -> _Record:
    nodes, edges = defaultdict(list), defaultdict(list)
    for node in raw.pop("nodes"):
        nodes[node.pop("type")].append({"id": _key(node.pop("id")), **node})
    for edge in raw.pop("edges"):
        name = f"{edge.pop('from')}.{edge.pop('type')}.{edge.pop('to')}"
        ends = {end: _key(edge.pop(f"{end}_id")) for end in ("from", "to")}
        properties = edge.pop("properties", {})
        taken = ends.keys() | edge.keys()
        edges[name].append(
            ends | edge | {f"{key}_" if key in taken else key: it for key, it in properties.items()}
        )
    document = {"format_version": raw.pop("format_version"), "query_type": raw.pop("query_type")}
    for section, groups in ("nodes", nodes), ("edges", edges):
        if groups:
            document[section] = {name: _table(records) for name, records in groups.items()}
    if "rows" in raw:
        raw["rows"] = [{name: _cell(cell) for name, cell in row.items()} for row in raw["rows"]]
    for section in raw.keys() & {"columns", "group_columns", "rows"}:
        raw[section] = _table(raw[section])
    return document | raw


def _table_answer(raw: _Record) -> _Record:
    """Only what GOON's table says too: no version or type, and the columns named once."""
    names = raw.pop("column_names")
    rows = [
        {name: _flat(_cell(row.get(name))) for name in dict.fromkeys([*names, *row])}
        for row in raw.pop("rows")
    ]
    # Every edge is spelt out in a cell, so their list adds only the properties.
    raw["edges"] = [edge for edge in raw["edges"] if edge.get("properties")]
    rest = _tabulated(raw)
    del rest["format_version"], rest["query_type"]
    return {"rows": rows} | ({} if rows else {"columns": names}) | rest


def _table(records: Iterable[_Record]) -> list[_Record]:
    """The records with the same fields and no nesting, less the fields that are always null."""
    records = list(records)
    names = dict.fromkeys(name for it in records for name in it if it[name] is not None)
    return [{name: _flat(record.get(name)) for name in names} for record in records]


def _flat(value: object) -> object:
    if isinstance(value, (list, dict)):
        return json.dumps(value, separators=(",", ":"), ensure_ascii=False)
    return value


def _cell(cell: object) -> object:
    """The cell, with each node and edge in it as one short text."""
    if isinstance(cell, list):
        return [_cell(it) for it in cell]
    if not isinstance(cell, dict):
        return cell
    if cell.keys() == {"type", "id"}:
        return "{type}/{id}".format_map(cell)
    if cell.keys() - {"properties"} == {"type", "from", "from_id", "to", "to_id"}:
        return "{from}/{from_id} {type} {to}/{to_id}".format_map(cell)
    return {name: _cell(it) for name, it in cell.items()}


def _key(key: str) -> int | str:
    """TOON quotes a string of digits, so a key that is a plain integer is given as one."""
    is_plain = key.isascii() and key.isdigit() and len(key) < 16 and str(int(key)) == key
    return int(key) if is_plain else key
