"""The graphs that a server offers: opening each in the background, and choosing one for a call."""

import logging
import threading
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, EngineError, GkgError, QueryError
from gkg_mcp.graph import Graph, open_graph
from gkg_mcp.loading.graph_definition import graphs_at
from gkg_mcp.locations import find
from gkg_mcp.server.access_check import AccessCheck
from gkg_mcp.settings import Settings

log = logging.getLogger(__name__)


class ServedGraph:
    """A graph known by its file alone until `opening` is called."""

    def __init__(
        self,
        reference: str,
        settings: Settings,
        prompts: Prompts,
        debug: bool,
        anonymous: bool = True,
    ) -> None:
        self._reference = reference
        self._settings = settings
        self._prompts = prompts
        self._debug = debug
        self._opening: Future[Graph] | None = None
        self._joined = False
        self.access = AccessCheck(reference, settings, anonymous)
        self.name = self._name()
        self.status = f"Opening {self.name}"

    def opening(self) -> Future[Graph]:
        """The attempt that is under way or has succeeded, or else a new one."""
        if self._opening is None or (self._opening.done() and self._opening.exception()):
            self._opening, self._joined = Future(), False
            self.status = f"Opening {self.name}"
            # A daemon, so that a long build does not keep the process once the host has left.
            threading.Thread(target=self._open, args=[self._opening], daemon=True).start()
        else:
            self._joined = True
        return self._opening

    def _name(self) -> str:
        """Opening will report a file that is wrong."""
        if definition := self.access.state().definition:
            return definition.graph_file.name
        with suppress(GkgError):
            if name := find(self._reference, self._settings).name:
                return name
        return Path(self._reference).stem or "graph"

    def _open(self, outcome: Future[Graph]) -> None:
        try:
            graph = self._open_for_all()
        except Exception as error:
            log.error("%s did not open: %s", self.name, error)
            outcome.set_exception(error)
        else:
            for warning in graph.warnings:
                log.warning("%s", warning)
            outcome.set_result(graph)

    def _open_for_all(self) -> Graph:
        attempt = partial(
            open_graph,
            self._reference,
            settings=self._settings,
            progress=self._report,
            debug=self._debug,
            prompts=self._prompts,
        )
        try:
            return attempt()
        except EngineError as error:
            if not self._joined or error.problems[0].code != Code.ENGINE_UNAVAILABLE:
                raise
        # A call came meanwhile, and the database may have come back before it.
        return attempt()

    def _report(self, status: str) -> None:
        self.status = status
        log.info("%s", status)


def each_graph(references: Iterable[str], settings: Settings) -> list[str]:
    """One reference for each graph. A file with several stands for all, its default first."""
    graphs: dict[object, str] = {}
    for reference in references:
        for graph, exact in _graphs_of(reference, settings):
            graphs.setdefault(graph, exact)
    return list(graphs.values())


def _graphs_of(reference: str, settings: Settings) -> Iterator[tuple[object, str]]:
    try:
        locations = graphs_at(find(reference, settings))
    except GkgError:
        yield reference, reference  # opening it will say what is wrong
        return
    for location in locations:
        yield location, f"{location.file}#{location.name}" if location.name else reference


def by_name(graphs: Iterable[ServedGraph]) -> dict[str, ServedGraph]:
    """The graphs in their order. A name that is taken gets a number: `shop`, `shop-2`."""
    named: dict[str, ServedGraph] = {}
    for graph in graphs:
        name, number = graph.name, 1
        while name in named:
            number += 1
            name = f"{graph.name}-{number}"
        graph.name = name
        named[name] = graph
    return named


def choose(graphs: Mapping[str, ServedGraph], name: object, at: str = "graph") -> ServedGraph:
    """The graph of that name, in any letter case if only one fits. With no name, the first."""
    if name is None or name == "":
        return next(iter(graphs.values()))
    if isinstance(name, str):
        alike = [known for known in graphs if known.casefold() == name.casefold()]
        if name in graphs or len(alike) == 1:
            return graphs.get(name) or graphs[alike[0]]
    message = f'There is no graph "{str(name)[:60]}". This server has: {", ".join(graphs)}.'
    raise GkgError.of(Code.UNKNOWN_GRAPH, message, at)


def route_query(
    request: object, asked: ServedGraph, graphs: Mapping[str, ServedGraph]
) -> tuple[ServedGraph, object]:
    """The graph that must admit the caller, and what to ask it."""
    from gkg_mcp.languages.gfql.let_bindings import Line, is_gfql, read_program
    from gkg_mcp.languages.json.normalization import unwrap

    def graph_of(line: Line) -> ServedGraph:
        return asked if line.dataset is None else choose(graphs, line.dataset, line.at)

    try:
        if not is_gfql(query := unwrap(request)):
            return asked, request
        program = read_program(query)
    except QueryError:
        return asked, request  # it says what is wrong, once it has let the caller in
    graph = graph_of(program.result)
    own = tuple(Line(line.runs) for line in program.bindings if graph_of(line) is graph)
    return graph, replace(program, result=Line(program.result.runs), bindings=own)
