"""A graph's file, and the files that `tables_from` leads to. No table is looked at."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from gkg_mcp.catalog.graph_file.consistency_checks import check_structure
from gkg_mcp.catalog.graph_file.problems import by_line, problem
from gkg_mcp.catalog.graph_file.reading import GraphFile, graph_names, read_graph_file
from gkg_mcp.catalog.graph_file.source_tables import without_sources
from gkg_mcp.errors import Code, GkgError, GraphFileError, Problem, nearest
from gkg_mcp.importers.demo import as_demo
from gkg_mcp.importers.named.metadata import (
    ImportVersion,
    Record,
    current_edition,
    current_snapshot,
)
from gkg_mcp.locations import (
    CURRENT,
    DEMO,
    FileState,
    Location,
    file_state,
    find,
    name_from,
    named_graphs,
    unknown_graph,
)
from gkg_mcp.settings import Settings


@dataclass(frozen=True)
class Definition:
    """One graph, as its file was when it was read. `edition` is a named graph's last import.

    Data with no graph file has one with no entries, since only an import will find them.
    """

    location: Location
    graph_file: GraphFile
    text: bytes
    file_state: FileState
    edition: ImportVersion | None = None

    @property
    def store(self) -> Path:
        if self.graph_file.siblings is None:
            return self.location.store
        return self.location.store_of(self.graph_file.name)

    @property
    def has_sources(self) -> bool:
        if self.edition:
            return self.edition.record.database is None
        if self.location.generated or self.location.is_data:
            return True
        return any(entry.source for entry in self.graph_file.entries)

    def is_edited(self) -> bool:
        if self.location.is_data:
            return os.path.lexists(self.location.graph_file)
        return file_state(self.location.file) != self.file_state or self._is_superseded()

    def _is_superseded(self) -> bool:
        if self.location.named is None:
            return False
        if self.edition is None:
            return file_state(self.location.named / CURRENT) is not None
        with suppress(GkgError):
            return current_snapshot(self.location.named) != self.edition.folder.name
        return True


def read_definition(location: Location) -> Definition:
    if location.is_data:
        return _of_data(location)
    while location.named and (edition := current_edition(location.named)):
        read = _read_file(location.as_imported())
        # An import that commits meanwhile has brought a file of its own.
        if current_snapshot(location.named) == edition.folder.name:
            graph_file = _placed(without_sources(read.graph_file), edition.record)
            return replace(read, graph_file=graph_file, edition=edition)
    if location.named and not location.generated:
        raise unknown_graph(location.named.name, location.named.parent)
    return _read_file(location)


def _of_data(location: Location) -> Definition:
    """A folder that has gained a graph file goes by that file."""
    if os.path.lexists(location.graph_file):
        return _read_file(replace(location, file=location.graph_file, is_data=False))
    path = location.file
    name = name_from(path.name if path.is_dir() else path.name.partition(".")[0]) or "files"
    return Definition(location, GraphFile.undiscovered(name, path), b"", None)


def _placed(graph_file: GraphFile, record: Record) -> GraphFile:
    """Tables that went to a server are where they were put, whichever database is set now."""
    return graph_file.with_entries(
        lambda entry: {"database": record.database} if entry.table in record.rows else {}
    )


def _read_file(location: Location) -> Definition:
    # The state is taken before the file is read, so that a change meanwhile is seen next time.
    state, text = file_state(location.file), b""
    with suppress(OSError):  # parsing will report it
        text = location.file.read_bytes()
    graph_file = read_graph_file(location.file, location.name)
    if location.generated:
        graph_file = as_demo(graph_file)
    return Definition(location, graph_file, text, state)


def graphs_at(location: Location) -> list[Location]:
    """The graph that is named, or else every graph of the file, the default first."""
    if location.named:
        current_edition(location.named)  # which puts its file in place
    names = [] if location.name or location.is_data else graph_names(location.file)
    return [replace(location, name=name) for name in names] or [location]


def read_definitions(location: Location, settings: Settings) -> list[Definition]:
    """The graph, then the one whose tables it maps, and so on. The last one owns the tables."""
    chain = [read_definition(location)]
    try:
        while chain[-1].graph_file.tables_from and not chain[-1].has_sources:
            chain.append(read_definition(_tables_from(chain[-1], settings)))
            _refuse_a_cycle(chain)
    except GraphFileError as error:
        raise with_all_problems(error, chain[0].graph_file) from None
    return chain


def with_all_problems(error: GkgError, graph_file: GraphFile) -> GraphFileError:
    """What stops a load early must not hide what else is wrong."""
    others = *check_structure(graph_file), *graph_file.warnings
    return GraphFileError(*by_line([*error.problems, *others]))


def _tables_from(graph: Definition, settings: Settings) -> Location:
    graph_file = graph.graph_file
    name = str(graph_file.tables_from)
    if name in (graph_file.siblings or ()):
        return replace(graph.location, name=name)
    try:
        return find(name, settings, graph_file.path.parent)
    except GkgError:
        if name == graph_file.name:
            return graph.location
    known = [DEMO, *(folder.name for folder in named_graphs(settings))]
    hint = "".join(f" Did you mean `{one}`?" for one in nearest(name, known, most=1))
    message = (
        f"`tables_from` names `{name[:200]}`, and there is no such graph.{hint} Give a graph's "
        "name, such as `demo`, or the path from this file to a graph file."
    )
    raise GraphFileError(Problem(Code.UNKNOWN_GRAPH, message, graph_file.at("tables_from")))


def _refuse_a_cycle(chain: list[Definition]) -> None:
    if chain[-1].store in (earlier.store for earlier in chain[:-1]):
        circle = " → ".join(one.graph_file.name for one in chain)
        message = f"`tables_from` goes round in a circle: {circle}. One graph must own the tables."
        raise GraphFileError(problem(message, chain[0].graph_file.at("tables_from")))
