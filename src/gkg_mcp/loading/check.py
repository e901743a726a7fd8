"""`gkg-mcp check`: collecting all of a graph's errors and warnings."""

from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from gkg_mcp.catalog.graph_file.offline_check import check_offline
from gkg_mcp.catalog.graph_file.problems import by_line
from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.errors import GkgError, GraphFileError, Problem
from gkg_mcp.importers.table_sources import Progress
from gkg_mcp.loading.graph_definition import read_definition, read_definitions
from gkg_mcp.locations import Location
from gkg_mcp.settings import Settings

if TYPE_CHECKING:
    from gkg_mcp.loading.hot_reload import LiveGraph


@dataclass(frozen=True)
class Verdict:
    """`ontology` is there when the tables were checked and nothing is wrong."""

    errors: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()
    ontology: Ontology | None = None


def check_file(location: Location, settings: Settings) -> Verdict:
    """What graph files alone show. No engine starts, and no server is asked."""
    try:
        graph_file = read_definition(location).graph_file
    except GkgError as error:
        return Verdict(error.problems)
    errors = check_offline(graph_file)
    try:
        read_definitions(location, settings)
    except GkgError as error:
        errors += error.problems
    return _verdict(errors, graph_file)


def check_tables(location: Location, settings: Settings, progress: Progress) -> Verdict:
    from gkg_mcp.catalog.tables.performance_advice import advise

    try:
        with closing(_verified(location, settings, progress)) as live:
            built = live.latest
            warnings = list(built.warnings)
            if built.snapshot is None:
                warnings += advise(built.graph_file, built.catalog, built.engine, built.database)
    except GkgError as error:
        if isinstance(error, GraphFileError) and _reaches_tables(location, settings):
            return Verdict(error.problems)
        # With the tables out of reach, the file alone may still show something.
        alone = check_file(location, settings)
        errors = [one for one in (*error.problems, *alone.errors) if one not in alone.warnings]
        return Verdict(tuple(by_line(errors)), alone.warnings)
    near_misses = built.graph_file.near_misses
    others = tuple(by_line(one for one in warnings if one not in near_misses))
    return Verdict(near_misses, others, None if near_misses else built.catalog.ontology)


def _verified(location: Location, settings: Settings, progress: Progress) -> "LiveGraph":
    """The graph, once every byte of its snapshot is checked. A damaged one is built again."""
    from gkg_mcp.engine.errors import DamagedError
    from gkg_mcp.loading.hot_reload import LiveGraph

    with suppress(DamagedError), ExitStack() as opened:
        live = opened.enter_context(closing(LiveGraph(location, progress, settings)))
        if snapshot := live.latest.snapshot:
            progress(f"Verifying the files of {live.latest.graph_file.name}")
            snapshot.verify()
        opened.pop_all()
        return live
    return LiveGraph(location, progress, settings)


def _reaches_tables(location: Location, settings: Settings) -> bool:
    try:
        owner = read_definitions(location, settings)[-1]
    except GkgError:
        return False
    return owner.has_sources or settings.clickhouse.configured


def _verdict(errors: list[Problem], graph_file: GraphFile) -> Verdict:
    found = [one for one in errors if one not in graph_file.warnings]
    others = tuple(one for one in graph_file.warnings if one not in graph_file.near_misses)
    return Verdict(tuple(by_line([*found, *graph_file.near_misses])), others)
