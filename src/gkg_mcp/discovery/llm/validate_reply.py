"""Check, with no engine, that a model's graph file reads only the tables that it was shown."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import yaml

from gkg_mcp.catalog.graph_file.entries import EdgeEntry, Entry, NodeEntry
from gkg_mcp.catalog.graph_file.problems import problem, refuse, suggestion
from gkg_mcp.catalog.graph_file.reading import GraphFile, read_graph_file
from gkg_mcp.catalog.graph_file.yaml_tree import Branch, read_tree
from gkg_mcp.discovery.hide_secrets import hashed
from gkg_mcp.discovery.llm.sql_allowlist import why_refused
from gkg_mcp.discovery.secret_columns import Secrets
from gkg_mcp.engine.protocol import quote
from gkg_mcp.errors import Problem

Columns = Mapping[str, Collection[str]]

# A key that graph files gain is refused until it is listed here, and in `_sql_of` if it holds SQL.
_FILE_KEYS = {"name", "version", "description", "graph_schema"}
ENTRY_KEYS = (
    *("label", "type", "table", "description", "domain", "node_id", "label_column", "label_value"),
    *("from_node", "from_id", "from_label_column", "from_label_values"),
    *("to_node", "to_id", "to_label_column", "to_label_values"),
    *("polymorphic", "type_column", "type_values", "edge_id", "filter"),
    *("label_field", "default_columns", "from_node_properties", "to_node_properties"),
    *("property_mappings", "property_types", "property_info"),
)
_SQL_KEYS = ("filter", "label_column", "type_column", "from_label_column", "to_label_column")
_TYPES = ("integer", "float", "decimal", "string", "boolean", "date", "datetime", "uuid")
_FENCED = re.compile(r"^```\w*[ \t]*\r?\n(.*?)^```", re.M | re.S)


def validated(
    reply: str, columns: Columns, path: Path, secrets: Secrets | None = None
) -> GraphFile:
    """`columns` are those of each table, and `path` is written. Raises `GraphFileError`."""
    blocks = [block for block in _FENCED.findall(reply) if "graph_schema" in block]
    text = blocks[-1] if blocks else reply
    path.write_text(text, encoding="utf-8", errors="replace")
    tree, _ = read_tree(path)
    if _has_alias(text):  # a few lines of them can stand for gigabytes
        refuse([problem("Write each value out, with no YAML alias.", f"{path}:1")])
    if type(tree) is Branch:
        refuse(_not_allowed(key, tree.at(key)) for key in tree if key not in _FILE_KEYS)
    graph_file = read_graph_file(path)
    schema = graph_file.graph_schema
    found = [*graph_file.warnings]
    found += [_not_allowed("database", schema.at("database"))] if schema.database else []
    refuse([*found, *(one for entry in graph_file.entries for one in _faults(entry, columns))])
    refuse(
        one for entry in graph_file.entries for one in _secrets_read(entry, columns, secrets or {})
    )
    return graph_file


def _has_alias(text: str) -> bool:
    with suppress(yaml.YAMLError):
        return any(
            isinstance(event, yaml.AliasEvent) for event in yaml.parse(text, yaml.SafeLoader)
        )
    return "*" in text


def _not_allowed(key: str, at: str) -> Problem:
    return problem(f"`{key}` is not allowed in a reply. Remove it.", at)


def _faults(entry: Entry, columns: Columns) -> Iterator[Problem]:
    for key in sorted(entry.model_fields_set.difference(ENTRY_KEYS)):
        yield _not_allowed(key, entry.at(key))
    for name, declared in entry.property_types.items():
        if declared.lower() not in _TYPES:
            message = f"`{declared}` is not an allowed type. {suggestion(declared, _TYPES)}"
            yield problem(message, entry.at("property_types", name))
    if entry.table not in columns:
        message = f"`{entry.table}` is not one of the tables. {suggestion(entry.table, columns)}"
        yield problem(message, entry.at("table"))
        return
    for text in dict.fromkeys(_sql_of(entry)):
        if why := why_refused(text, columns[entry.table]):
            yield problem(f"{_title(entry)}: `{text[:200]}` is refused: {why}.", entry.at())


def _secrets_read(entry: Entry, columns: Columns, secrets: Secrets) -> Iterator[Problem]:
    """Only a key may read a secret, and only through a hash, as the draft's keys do."""
    hidden = secrets.get(entry.table, ())
    rest = [name for name in columns[entry.table] if name not in hidden]
    whole_row = f"cityHash64(toString(tuple({', '.join(map(quote, columns[entry.table]))})))"
    hashes = {whole_row, *map(hashed, hidden)}.intersection(entry.key_parts)
    for text in dict.fromkeys(_sql_of(entry)):
        if text not in hashes and why_refused(text, rest):
            message = f"{_title(entry)}: `{text[:200]}` reads a secret. Leave it out."
            yield problem(message, entry.at())


def _sql_of(entry: Entry) -> Iterator[str]:
    yield from entry.property_mappings.values()
    yield from filter(None, (getattr(entry, key, None) for key in _SQL_KEYS))
    if isinstance(entry, NodeEntry):
        yield from (text for side in entry.sides.values() for text in side.values())
    properties = entry.property_names
    yield from (one for one in entry.key_parts if not (one in properties and one.isidentifier()))


def title_at(at: str | None, graph_file: GraphFile) -> str:
    """The entry that holds the line `at`, by name."""
    before = [one for one in graph_file.entries if _line(one.at()) <= _line(at or "")]
    return _title(max(before, key=lambda one: _line(one.at()))) if before else "The file"


def _line(at: str) -> int:
    line = at.rpartition(":")[2]
    return int(line) if line.isdecimal() else 0


def _title(entry: Entry) -> str:
    if isinstance(entry, EdgeEntry):
        return f"The edge `{'|'.join(entry.types)}` of `{entry.table}`"
    assert isinstance(entry, NodeEntry)
    return f"The node `{entry.label}`"
