"""`gkg-mcp refresh`: repeat a named graph's import, once or at an interval."""

import re
import time
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from gkg_mcp.cli.importing.run_import import summary
from gkg_mcp.cli.streams import ask_password, report, say, show
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.locations import named_folder, named_graphs
from gkg_mcp.settings import Settings, load_settings

if TYPE_CHECKING:
    from gkg_mcp.importers.named.metadata import ImportVersion

_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400}


def refresh(name: str, /, *, every: str | None = None) -> None:
    """Import a named graph again, with the options that it had.

    Parameters
    ----------
    name
        The graph's name, as `gkg-mcp graphs` lists it.
    every
        Go on doing so at this interval, such as 90s, 15m, 6h or 1d, until Ctrl-C.
    """
    interval = None if every is None else _interval(every)
    settings, refreshing = load_settings(), _Refresh()
    if interval is None:
        return refreshing.run(_current(name, settings), settings)
    while True:
        version, due = _current(name, settings), time.monotonic() + interval
        say(f"Refreshing {name} at {datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC")
        try:
            refreshing.run(version, settings)
        except GkgError as error:
            report("error", error.problems)
            say(f"{name} still has its last good data. The next try is within {every}.")
        time.sleep(max(due - time.monotonic(), 0))


class _Refresh:
    """Asks for a password once, however often it runs."""

    def __init__(self) -> None:
        self._passwords: dict[str, str | None] = {}

    def run(self, version: "ImportVersion", settings: Settings) -> None:
        from gkg_mcp.importers.from_record import importer_of
        from gkg_mcp.importers.named.run_import import Target, run_import

        database = version.record.database
        if database:
            server = settings.clickhouse.model_copy(update={"database": database})
            settings = settings.model_copy(update={"clickhouse": server})
        importer = importer_of(version, lambda one: report("warning", [one]), self._password)
        name, tables = version.folder.parent.name, frozenset(version.record.rows)
        target = Target(name, to_server=bool(database), own_tables=tables)
        imported = run_import(importer, target, settings, say)
        report("warning", imported.warnings)
        show("\n".join(summary(imported)))

    def _password(self, location: str) -> str | None:
        if location not in self._passwords:
            self._passwords[location] = ask_password(location)
        return self._passwords[location]


def _current(name: str, settings: Settings) -> "ImportVersion":
    """Read anew each time, since the graph may have been imported otherwise, or removed."""
    from gkg_mcp.importers.named.metadata import current_edition

    if version := current_edition(named_folder(name, settings)):
        return version
    known = ", ".join(folder.name for folder in named_graphs(settings))
    advice = f"The imported graphs are: {known}." if known else "Make one with `gkg-mcp import`."
    raise GkgError.of(Code.UNKNOWN_GRAPH, f'No graph "{name}" has been imported. {advice}')


def _interval(written: str) -> float:
    given = re.fullmatch(r"(\d{1,6}(?:\.\d+)?) ?([smhd])", written.strip().lower())
    if not given or float(given[1]) * _SECONDS[given[2]] < 1:
        message = "Write a second or more, as a number and s, m, h or d, such as 15m."
        raise GkgError.of(Code.INVALID_SETTING, message, "--every")
    return float(given[1]) * _SECONDS[given[2]]
