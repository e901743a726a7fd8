"""`gkg-mcp discover`."""

from typing import Literal

from gkg_mcp.cli.options import settings_with
from gkg_mcp.cli.streams import say, show
from gkg_mcp.errors import Code, GkgError


def discover(
    *paths: str,
    database: str | None = None,
    encoding: str | None = None,
    date_order: Literal["day_first", "month_first"] | None = None,
    decimal_mark: Literal[".", ","] | None = None,
) -> None:
    """Print a graph file for some files, or for the tables on the ClickHouse server.

    Parameters
    ----------
    paths
        Files, folders or globs. With none, the server's tables are read.
    database
        The database on the server. Default: the connection's own.
    encoding
        The files' encoding, where it cannot be told, such as cp1251.
    date_order
        How to read a date such as 03/04/2025.
    decimal_mark
        How to read a number such as 1,234.
    """
    settings = settings_with()
    if paths and database:
        raise GkgError.of(Code.INVALID_SETTING, "Give paths or --database, not both.")
    if paths:
        from gkg_mcp.importers.surveying import discover_files

        given = {"encoding": encoding, "date_order": date_order, "decimal_mark": decimal_mark}
        options = {key: value for key, value in given.items() if value}
        draft = discover_files(paths, say, options=options)
    elif settings.clickhouse.configured:
        from gkg_mcp.discovery.database import discover_database
        from gkg_mcp.engine.remote import remote_engine

        engine = remote_engine(settings).limited(settings.max_memory)
        draft = discover_database(database or engine.database, engine, say)
    else:
        message = "Name files or a folder, or set CLICKHOUSE_URL to read a server's tables."
        raise GkgError.of(Code.INVALID_SETTING, message)
    show(draft.text)
    say(draft.summary)
