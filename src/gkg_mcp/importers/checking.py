"""Everything that is wrong or doubtful about a graph, found in one go."""

from contextlib import closing
from dataclasses import dataclass

from gkg_mcp.catalog.graph_file import GraphFile
from gkg_mcp.catalog.offline import check_offline
from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.catalog.problems import by_line
from gkg_mcp.errors import GkgError, GraphFileError, Problem
from gkg_mcp.importers.lineage import read_definition, read_lineage
from gkg_mcp.importers.recipes import Progress
from gkg_mcp.locations import Location
from gkg_mcp.settings import Settings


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
        read_lineage(location, settings)
    except GkgError as error:
        errors += error.problems
    return _verdict(errors, graph_file)


def check_tables(location: Location, settings: Settings, progress: Progress) -> Verdict:
    from gkg_mcp.catalog.advice import advise
    from gkg_mcp.importers.live import LiveGraph

    try:
        with closing(LiveGraph(location, progress, settings)) as live:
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
    return Verdict((), tuple(by_line(warnings)), built.catalog.ontology)


def _reaches_tables(location: Location, settings: Settings) -> bool:
    try:
        owner = read_lineage(location, settings)[-1]
    except GkgError:
        return False
    return owner.has_sources or settings.clickhouse.configured


def _verdict(errors: list[Problem], graph_file: GraphFile) -> Verdict:
    found = [one for one in errors if one not in graph_file.warnings]
    return Verdict(tuple(by_line(found)), graph_file.warnings)
