"""Check a model's keys and edges on samples of the rows. No message holds a value from a row."""

import re
import uuid
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from gkg_mcp.catalog.graph_file.reading import GraphFile, read_graph_file
from gkg_mcp.catalog.graph_file.sql_expressions import all_of
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.catalog.relations import Catalog, EdgeEnd, EdgeRelation, NodePart, TableRows
from gkg_mcp.catalog.tables.introspection import select
from gkg_mcp.discovery.column_stats import KEY_ROWS, SAMPLE_ROWS
from gkg_mcp.discovery.draft_graph_file import Draft, SeenTable
from gkg_mcp.discovery.llm.validate_reply import title_at
from gkg_mcp.engine.embedded.engine import EmbeddedEngine
from gkg_mcp.engine.errors import StatementError
from gkg_mcp.engine.protocol import Engine, Statement, quote
from gkg_mcp.errors import Code, GraphFileError, Problem

_UNREADABLE = "an expression or a declared type fails on some rows."
# ClickHouse's messages spell out an Enum's values.
_ENUM_AND_AFTER = re.compile(r"(\bEnum\d+)\(.*|\b(enum), .*", re.S)
_LEAST_FOUND = 0.5

Check = Callable[[], str | None]


@dataclass(frozen=True)
class DataCheck:
    """Files are seen through the database `filled`, and through `hollow` with no rows."""

    draft: Draft
    engine: Engine
    hollow: str | None = None
    filled: str | None = None

    def ontology_of(self, text: str, path: Path) -> Ontology:
        """`path` is written. Raises `GraphFileError` with what the model should put right."""
        graph_file = _read(text, path)
        # Loading reads no row of a server's tables, so these messages can quote none.
        try:
            catalog = self._load(graph_file, self.hollow)
        except GraphFileError as error:
            told = ((one, _ENUM_AND_AFTER.sub(r"\1\2.", one.message)) for one in error.problems)
            raise _refusal(
                [f"{title_at(one.at, graph_file)}: {why}" for one, why in told]
            ) from None
        try:
            catalog = self._load(graph_file, self.filled) if self.filled else catalog
        except GraphFileError as error:
            titles = (title_at(one.at, graph_file) for one in error.problems)
            raise _refusal([f"{title}: {_UNREADABLE}" for title in titles]) from None
        if flaws := data_problems(graph_file, catalog, self.engine):
            known = self._flaws_of_draft(path)
            if new := [message for flaw, message in flaws.items() if flaw not in known]:
                raise _refusal(new)
        return catalog.ontology

    def _flaws_of_draft(self, path: Path) -> dict[object, str]:
        """These are the data's own, such as a declared key that dangles, and no model's fault."""
        try:
            graph_file = _read(self.draft.text, path)
            return data_problems(graph_file, self._load(graph_file, self.filled), self.engine)
        except GraphFileError:
            return {}

    def _load(self, graph_file: GraphFile, database: str | None) -> Catalog:
        return load_catalog(graph_file, self.engine, database=database, snapshot=bool(database))


@contextmanager
def check_on_files(draft: Draft, engine: EmbeddedEngine) -> Iterator[DataCheck]:
    """The draft's survey must still be open."""
    with _views(draft.tables, "0", engine) as hollow, _views(draft.tables, "1", engine) as filled:
        yield DataCheck(draft, engine, hollow, filled)


@contextmanager
def _views(tables: Sequence[SeenTable], condition: str, engine: EmbeddedEngine) -> Iterator[str]:
    database = f"trial_{uuid.uuid4().hex[:12]}"
    engine.command(f"CREATE DATABASE {database} ENGINE = Memory")
    try:
        for table in tables:
            rows = f"SELECT * FROM {table.relation} WHERE {condition}"
            engine.command(f"CREATE VIEW {database}.{quote(table.name)} AS {rows}")
        yield database
    finally:
        engine.command(f"DETACH DATABASE {database}")


def _read(text: str, path: Path) -> GraphFile:
    path.write_text(text, encoding="utf-8")
    return read_graph_file(path)


def _refusal(messages: Sequence[str]) -> GraphFileError:
    return GraphFileError(
        *(Problem(Code.INVALID_GRAPH_FILE, one) for one in dict.fromkeys(messages))
    )


def data_problems(graph_file: GraphFile, catalog: Catalog, engine: Engine) -> dict[object, str]:
    """Each flaw's message holds no value. Its key is the same in any graph that has that flaw."""
    embedded = {node.label for node in graph_file.graph_schema.nodes if node.sides}
    flaws: dict[object, str] = {}
    for subject, title, check in _checks(catalog, embedded, engine):
        try:
            flaw = check()
        except StatementError as error:
            flaw = f"it fails on some rows ({error.name})"
        if flaw:
            flaws[subject, flaw] = f"{title}: {flaw}."
    return flaws


def _checks(
    catalog: Catalog, embedded: Collection[str], engine: Engine
) -> Iterator[tuple[object, str, Check]]:
    for label, node in catalog.nodes.items():
        title = f"The node `{label}`"
        for part in node.parts:
            values = tuple(part.properties.values())
            yield (part.rows, values), title, partial(_readable, values, part.rows, engine)
            if label not in embedded:
                yield (part.rows, part.key), title, partial(_unique, part, engine)
    for name, variants in catalog.ontology.relationships.items():
        edges = [(one, edge) for one in variants for edge in catalog.edges[one.signature]]
        ends = tuple((edge.rows, edge.source.key, edge.target.key) for _, edge in edges)
        yield ends, f"The edge `{name}`", partial(_has_rows, [edge for _, edge in edges], engine)
        for variant, edge in edges:
            title = f"The edge `{name}` from `{variant.source}` to `{variant.target}`"
            values = tuple(edge.properties.values())
            yield (edge.rows, values), title, partial(_readable, values, edge.rows, engine)
            sides = ("from", edge.source, variant.source), ("to", edge.target, variant.target)
            for side, end, label in sides:
                parts = catalog.nodes[label].parts
                subject = edge.rows, end.key, tuple((one.rows, one.key) for one in parts)
                yield subject, title, partial(_joins, side, end, edge.rows, parts, engine)


def _readable(values: Sequence[str], rows: TableRows, engine: Engine) -> None:
    if values:
        read = select(f"ignore({', '.join(values)}) AS _gkg_read", rows)
        engine.select(Statement(f"SELECT sum(_gkg_read) FROM ({read} LIMIT {SAMPLE_ROWS})"))


def _unique(part: NodePart, engine: Engine) -> str | None:
    keys = f"({_keys(part.key, part.rows)} LIMIT {KEY_ROWS})"
    [(rows, distinct)] = engine.select(
        Statement(f"SELECT count(), uniqExact(_gkg_key) FROM {keys}")
    )
    if not rows and _is_filled(part.rows, engine):
        return "no row of its table is such a node"
    return "its `node_id` is not unique" if rows > (distinct or 0) else None


def _has_rows(edges: Sequence[EdgeRelation], engine: Engine) -> str | None:
    for edge in edges:
        both = _keys((*edge.source.key, *edge.target.key), edge.rows)
        if engine.select(Statement(f"SELECT 1 FROM ({both}) LIMIT 1")):
            return None
    return "no row of its table is such an edge" if _is_filled(edges[0].rows, engine) else None


def _joins(
    side: str, end: EdgeEnd, rows: TableRows, parts: Sequence[NodePart], engine: Engine
) -> str | None:
    if end.always_exists:
        return None
    asked = f"SELECT DISTINCT _gkg_key FROM ({_keys(end.key, rows)} LIMIT {SAMPLE_ROWS})"
    held = " UNION ALL ".join(_keys(part.key, part.rows) for part in parts)
    # The sample is the set, so that memory does not grow with the node's table.
    matched = f"SELECT uniqExact(_gkg_key) FROM ({held}) WHERE _gkg_key GLOBAL IN ({asked})"
    [(count, found)] = engine.select(Statement(f"SELECT count(), ({matched}) FROM ({asked})"))
    if (found or 0) < _LEAST_FOUND * count:
        return f"most values of `{side}_id` are not the key of any such node"
    return None


def _keys(key: Sequence[str], rows: TableRows) -> str:
    condition = all_of(rows.condition, *(f"isNotNull({part})" for part in key))
    parts = ", ".join(f"assumeNotNull({part})" for part in key)
    whole = f"tuple({parts})" if key[1:] else parts
    return select(f"{whole} AS _gkg_key", replace(rows, condition=condition))


def _is_filled(rows: TableRows, engine: Engine) -> bool:
    return bool(engine.select(Statement(f"{select('1', TableRows(rows.table))} LIMIT 1")))
