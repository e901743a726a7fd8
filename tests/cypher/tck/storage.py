"""Storing a scenario's graph as a table of nodes and one of relationships, and mapping them."""

import json
import re
from dataclasses import dataclass
from datetime import date
from itertools import product
from types import SimpleNamespace

from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import literal
from tests.cypher.tck.notation import NotStorable
from tests.oracle.database import graph_file

NO_LABEL = "Unlabelled"
NULL_TYPES = ("Int64", "String", "Bool")
_SCALARS = {bool: "Bool", int: "Int64", float: "Float64", str: "String", date: "Date32"}


@dataclass(frozen=True)
class Additions:
    """What a query names, whether or not the graph has it. A new property is null everywhere."""

    labels: frozenset = frozenset()
    types: frozenset = frozenset()
    properties: frozenset = frozenset()
    null_type: str = NULL_TYPES[0]
    every_pair: bool = False

    @classmethod
    def named_in(cls, query):
        def names(pattern):
            found = re.findall(pattern, query)
            return frozenset(name for one in found for name in re.findall(r"\w+", one))

        keys = names(r"[{,]\s*(\w+)\s*:")
        types = names(r"(?:-\s*\[\s*\w*\s*|\br):([\w|:]+)")
        labels = names(r"(?:\(\w*|\s\w+):\s?([A-Z][\w:]*)")
        return cls(labels, types, keys | names(r"[\w)\]]\.([a-zA-Z]\w*)") | names(r"\['(\w+)'\]"))


class StoredGraph:
    """Raises `NotStorable`. The tables go in `database`, and their names start with `prefix`."""

    def __init__(self, graph, database, prefix):
        if any(len(node.labels) > 1 for node in graph.nodes):
            raise NotStorable("a node has several labels")
        self._database, self._prefix, self._catalogs = database, prefix, {}
        keys = {node: at for at, node in enumerate(graph.nodes)}
        self._nodes = _Table([(_label(one), {}, one.properties) for one in graph.nodes])
        self._edges = _Table(
            [
                (
                    (one.type, _label(one.source), _label(one.target)),
                    {"_from": keys[one.source], "_to": keys[one.target]},
                    one.properties,
                )
                for one in graph.relationships
            ]
        )
        self._nodes.create(f"{database}.{prefix}_nodes")
        self._edges.create(f"{database}.{prefix}_edges")

    def catalog(self, added):
        labels = sorted({*self._nodes.kinds, *added.labels}) or [NO_LABEL]
        variants = set(self._edges.kinds)
        if added.every_pair:
            types = {kind for kind, _, _ in variants} | added.types or {"UNUSED"}
            variants = set(product(types, labels, labels))
        nodes = [
            {"label": label, "table": f"{self._prefix}_nodes", "node_id": "_key"}
            | self._nodes.mapping(label, added)
            for label in labels
        ]
        edges = [
            dict(zip(("type", "from_node", "to_node"), variant, strict=True))
            | {"table": f"{self._prefix}_edges", "from_id": "_from", "to_id": "_to"}
            | {"edge_id": "_key", **self._edges.mapping(variant, added)}
            for variant in sorted(variants)
        ]
        if (key := json.dumps([nodes, edges])) not in self._catalogs:
            file = graph_file(SimpleNamespace(nodes=nodes, edges=edges))
            self._catalogs[key] = load_catalog(file, embedded_engine(), database=self._database)
        return self._catalogs[key]


class _Table:
    """Rows of several kinds: labels, or types with the labels at their ends."""

    def __init__(self, elements):
        values = {}
        for kind, _, properties in elements:
            values.setdefault(kind, []).append(properties)
        self.kinds = {kind: _property_types(rows) for kind, rows in values.items()}
        typed = dict.fromkeys(pair for types in self.kinds.values() for pair in types.items())
        self._columns = {pair: f"c{at}" for at, pair in enumerate(typed)}
        self._numbers = {kind: at for at, kind in enumerate(self.kinds)}
        self._rows = [
            {"_key": at, "_kind": self._numbers[kind], **ends}
            | {self._columns[name, self.kinds[kind][name]]: one for name, one in properties.items()}
            for at, (kind, ends, properties) in enumerate(elements)
        ]

    def create(self, name):
        columns = [f"{column} Int64" for column in ("_key", "_kind", "_from", "_to")]
        columns += [
            f"{column} {of if of.startswith('Array') else f'Nullable({of})'}"
            for (_, of), column in self._columns.items()
        ]
        structure = ", ".join(columns)
        lines = "\n".join(json.dumps(row, default=str) for row in self._rows)
        embedded_engine().command(f"CREATE TABLE {name} ({structure}) ENGINE = Memory")
        if lines:
            rows = f"format(JSONEachRow, {literal(structure)}, {literal(lines)})"
            embedded_engine().command(f"INSERT INTO {name} SELECT * FROM {rows}")

    def mapping(self, kind, added):
        """A property that only other kinds have is null in this one, if the query names it."""
        own = self.kinds.get(kind, {})
        mapped = {name: self._columns[name, of] for name, of in own.items()}
        for name in sorted(added.properties - own.keys()):
            of = next((of for other, of in self._columns if other == name), added.null_type)
            if not of.startswith("Array"):
                mapped[name] = f"CAST(NULL AS Nullable({of}))"
        return {"filter": f"_kind = {self._numbers.get(kind, -1)}", "property_mappings": mapped}


def _label(node):
    return node.labels[0] if node.labels else NO_LABEL


def _property_types(rows):
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: _column_type([row.get(name) for row in rows]) for name in names}


def _column_type(values):
    kinds = {type(one) for one in values if one is not None}
    if len(kinds) > 1:
        raise NotStorable("a property has values of several types")
    if kinds != {list}:
        return _SCALARS[kinds.pop() if kinds else int]
    if None in values:
        raise NotStorable("a list is missing, and a column of lists holds no null")
    return f"Array({_column_type([item for one in values for item in one])})"
