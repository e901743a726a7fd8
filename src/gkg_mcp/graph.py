"""The public API: open a graph by name or path, building it if need be, and query it.

A server imports this before its handshake, so the heavy modules load only when a graph is used.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Self

from gkg_mcp.assets import Prompts
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.errors import DamagedError
from gkg_mcp.errors import Code, GkgError, Problem
from gkg_mcp.locations import find, locate
from gkg_mcp.settings import Settings, load_settings

if TYPE_CHECKING:
    from gkg_mcp.catalog.ontology import Ontology
    from gkg_mcp.loading.hot_reload import LiveGraph
    from gkg_mcp.loading.snapshot_build import Built
    from gkg_mcp.pipeline.stages import Pipeline, QueryResult
    from gkg_mcp.response.model import NodeRef
    from gkg_mcp.security.context import SecurityContext

__all__ = ["Graph", "locate", "open_graph"]

log = logging.getLogger(__name__)

_BUILT_IN_PROMPTS = Prompts()


def open_graph(
    graph: str | Path | None = None,
    *,
    settings: Settings | None = None,
    progress: Callable[[str], None] | None = None,
    debug: bool = False,
    prompts: Prompts = _BUILT_IN_PROMPTS,
) -> Graph:
    """Open a graph by its name or its graph file's path; by default, the one in the settings.

    `file.yaml#name` picks one of several graphs in a file. A data file, or a folder that has no
    graph file, is imported, and again when it changes. Tables on a ClickHouse server are
    read in place. Any other graph's snapshot is built if it is missing or out of date, and
    `progress` is told of each step. `debug` lets a query ask for its own SQL. Raises `GkgError`.
    """
    from gkg_mcp.loading.hot_reload import LiveGraph

    settings = settings or load_settings()
    live = LiveGraph(find(graph, settings), progress or (lambda _: None), settings)
    return Graph(live, settings, prompts, debug)


def concealed(error: GkgError) -> GkgError:
    """A secured graph's failure to load, for a caller: the real one may quote any name or cell."""
    if error.problems[0].code in (Code.TIMEOUT, Code.CANCELLED):
        return error
    log.error("The graph does not load: %s", error)
    message = "The graph is not available. Its owner can see why with `gkg-mcp check`."
    return GkgError.of(Code.ENGINE_UNAVAILABLE, message)


def tables_of(graph: Graph, deadline: Deadline) -> AbstractContextManager[Built]:
    """The tables behind a graph, past its mapping and its security. For the server's own use."""
    return graph._live.reading(deadline)


def is_reloading(graph: Graph) -> bool:
    """Whether calls are waiting for changed files or tables to load. For the server's own use."""
    return graph._live.is_reloading


def colours_of(graph: Graph, collections: object, deadline: Deadline) -> dict[NodeRef, str]:
    """The colour that GFQL collections give each node. For the explorer's own use."""
    with graph._pipeline(None, deadline) as pipeline:
        return pipeline.colours(collections, deadline, graph._token(None))


class Graph:
    """A graph from `open_graph`. It follows its files and tables, and threads may share it."""

    def __init__(self, live: LiveGraph, settings: Settings, prompts: Prompts, debug: bool) -> None:
        self._live = live
        self._settings = settings
        self._prompts = prompts.teaching(settings.language)
        self._debug = debug

    @property
    def name(self) -> str:
        return self._live.latest.catalog.ontology.name

    @property
    def secured(self) -> bool:
        """Whether every call needs a token."""
        return self._live.secured

    @property
    def warnings(self) -> tuple[Problem, ...]:
        """What is doubtful in the graph file, and why the data is out of date if it is.

        They may tell of any row, so they are for the graph's owner and not for a caller.
        """
        return self._live.latest.warnings

    def identify(self, token: str | None = None) -> SecurityContext:
        """Who holds the token, or else the one in the settings. Raises `GkgError` if nobody does.

        In a graph that is not secured, anyone is the owner.
        """
        if (gate := self._live.latest.gate) and not self._live.is_edited:
            return gate.identify(self._token(token))
        with self._pipeline(token) as pipeline:
            return pipeline.identify(self._token(token))

    def query(
        self,
        query: object,
        *,
        params: Mapping[str, object] | None = None,
        format: Literal["goon", "raw"] = "goon",
        layout: str | None = None,
        max_tokens: int | None = None,
        token: str | None = None,
        show_sql: bool = False,
        deadline: Deadline | None = None,
    ) -> QueryResult:
        """Answer a query, in Cypher with its `params`, or in JSON. `max_tokens` sets a budget."""
        from gkg_mcp.pipeline.stages import Output

        output = Output(format, layout or self._settings.chosen_layout, max_tokens, show_sql)

        def answer() -> QueryResult:
            with self._pipeline(token, deadline) as pipeline:
                limit = deadline or Deadline(self._settings.timeout)
                return pipeline.answer(query, output, limit, self._token(token), params)

        with suppress(DamagedError):
            return answer()
        return answer()  # which builds the snapshot again, or says which import to run

    def ontology(self, token: str | None = None) -> Ontology:
        """The entities and relationships that this caller may see."""
        with self._pipeline(token) as pipeline:
            return pipeline.ontology(self._token(token))

    def schema(
        self,
        *,
        entities: Sequence[str] = (),
        search: str | None = None,
        topic: str | None = None,
        token: str | None = None,
        max_tokens: int | None = None,
    ) -> str:
        """What the tool `get_schema` says."""
        from gkg_mcp.schema import describe

        ontology, built = self.ontology(token), self._live.latest
        return describe(
            ontology,
            self._prompts,
            as_of=None if ontology.secured else built.as_of,
            commit=None if ontology.secured or not built.record else built.record.commit,
            entities=[entities] if isinstance(entities, str) else entities,
            search=search,
            topic=topic,
            max_tokens=max_tokens,
        )

    def close(self) -> None:
        """Let go of the snapshot, once the queries that are running have ended."""
        self._live.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def _pipeline(self, token: str | None, deadline: Deadline | None = None) -> Iterator[Pipeline]:
        from gkg_mcp.loading.repository_head import moved_head_notes
        from gkg_mcp.pipeline.stages import Pipeline

        with ExitStack() as held:
            try:
                built = held.enter_context(self._live.reading(deadline))
            except GkgError as error:
                if not self.secured:
                    raise
                if gate := self._live.latest.gate:
                    gate.identify(self._token(token))
                raise concealed(error) from None
            # That a repository has new commits is not for every caller to know.
            notes = partial(moved_head_notes, None if built.gate else built.record)
            yield Pipeline(built.catalog, built.engine, built.gate, self._debug, notes=notes)

    def _token(self, token: str | None) -> str | None:
        if token is None and self._settings.token:
            return self._settings.token.get_secret_value()
        return token
