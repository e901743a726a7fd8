"""`gkg-mcp import database`."""

from gkg_mcp.cli.importing.run_import import ImportFlags, Switch, run
from gkg_mcp.cli.streams import ask_password


def database(
    url: str,
    /,
    *,
    schema: list[str] | None = None,
    include: list[str] | None = None,
    exclude: list[str] | None = None,
    views: Switch = False,
    flags: ImportFlags | None = None,
) -> None:
    """Copy a PostgreSQL, MySQL, MariaDB, DuckDB or SQLite database, and make a graph of it.

    Parameters
    ----------
    url
        postgresql://user@host/database, mysql://user@host/database, or the path of a file.
    schema
        Take only the schemas that match; repeat it for several. Patterns may use * and ?.
    include
        Take only what matches: table, schema.table or table.column. Repeat it for several.
    exclude
        Leave out what matches, such as 'audit_*' or '*.ssn'. Repeat it for several.
    views
        Take the views too.
    """
    from gkg_mcp.importers.database.address import read_address
    from gkg_mcp.importers.database.importer import database_importer
    from gkg_mcp.importers.database.selection import Selection

    selection = Selection(_each(schema), _each(include), _each(exclude), views)
    run(database_importer(read_address(url), selection, ask_password), flags)


def _each(given: list[str] | None) -> list[str]:
    return [one.strip() for several in given or () for one in several.split(",") if one.strip()]
