"""A vetted graph file, tried on the tables. What is said of it holds no value from a row."""

import re
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.catalog.graph_file.reading import GraphFile, read_graph_file
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.catalog.relations import Catalog
from gkg_mcp.discovery.draft import Draft, SeenTable
from gkg_mcp.discovery.llm.measuring import flaws_of
from gkg_mcp.discovery.llm.vetting import title_at
from gkg_mcp.engine.embedded.engine import EmbeddedEngine
from gkg_mcp.engine.protocol import Engine, quote
from gkg_mcp.errors import Code, GraphFileError, Problem

_UNREADABLE = "an expression or a declared type fails on some rows."
# ClickHouse's messages spell out an Enum's values.
_ENUM_AND_AFTER = re.compile(r"(\bEnum\d+)\(.*|\b(enum), .*", re.S)


@dataclass(frozen=True)
class Trial:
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
        if flaws := flaws_of(graph_file, catalog, self.engine):
            known = self._flaws_of_draft(path)
            if new := [message for flaw, message in flaws.items() if flaw not in known]:
                raise _refusal(new)
        return catalog.ontology

    def _flaws_of_draft(self, path: Path) -> dict[object, str]:
        """These are the data's own, such as a declared key that dangles, and no model's fault."""
        try:
            graph_file = _read(self.draft.text, path)
            return flaws_of(graph_file, self._load(graph_file, self.filled), self.engine)
        except GraphFileError:
            return {}

    def _load(self, graph_file: GraphFile, database: str | None) -> Catalog:
        return load_catalog(graph_file, self.engine, database=database, snapshot=bool(database))


@contextmanager
def trial_on_files(draft: Draft, engine: EmbeddedEngine) -> Iterator[Trial]:
    """The draft's survey must still be open."""
    with _views(draft.tables, "0", engine) as hollow, _views(draft.tables, "1", engine) as filled:
        yield Trial(draft, engine, hollow, filled)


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
