"""`gkg-mcp import files`."""

from typing import Literal

from gkg_mcp.cli.importing.run_import import ImportFlags, run


def files(
    path: str,
    /,
    *more: str,
    encoding: str | None = None,
    date_order: Literal["day_first", "month_first"] | None = None,
    decimal_mark: Literal[".", ","] | None = None,
    flags: ImportFlags | None = None,
) -> None:
    """Find the keys and relationships in some files, and make a graph of them.

    Parameters
    ----------
    path
        A file, folder or glob. Or a graph file, which is then imported as it is written.
    more
        More files, folders or globs.
    encoding
        The files' encoding, where it cannot be told, such as cp1251.
    date_order
        How to read a date such as 03/04/2025.
    decimal_mark
        How to read a number such as 1,234.
    """
    from gkg_mcp.importers.files.importer import files_importer

    given = {"encoding": encoding, "date_order": date_order, "decimal_mark": decimal_mark}
    options = {key: value for key, value in given.items() if value}
    run(files_importer([path, *more], options), flags)
