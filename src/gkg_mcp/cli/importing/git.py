"""`gkg-mcp import git`."""

from pathlib import Path

from gkg_mcp.cli.importing.run_import import ImportFlags, run
from gkg_mcp.cli.streams import report


def git(repo: Path, /, *, flags: ImportFlags | None = None) -> None:
    """Import a repository's commits, authors, directories and files.

    Parameters
    ----------
    repo
        The folder of a clone, bare or not. The history of its HEAD is read.
    """
    from gkg_mcp.importers.git.importer import git_importer

    importer = git_importer(repo, lambda warning: report("warning", [warning]))
    run(importer, flags)
