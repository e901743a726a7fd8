"""`gkg-mcp import files`."""

from gkg_mcp.cli.importing.run_import import ImportFlags, run
from gkg_mcp.cli.importing.source_flags import SourceFlags


def files(
    path: str,
    /,
    *more: str,
    source: SourceFlags | None = None,
    flags: ImportFlags | None = None,
) -> None:
    """Find the keys and relationships in some files, and make a graph of them.

    Parameters
    ----------
    path
        A file, folder, glob or zip. Or a graph file, which is then imported as it is written.
    more
        More files, folders or globs.
    """
    from gkg_mcp.importers.files.importer import files_importer

    source = source or SourceFlags()
    run(files_importer([path, *more], source.as_options(), source.exclude or ()), flags)
