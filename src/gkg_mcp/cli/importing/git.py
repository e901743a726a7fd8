"""`gkg-mcp import git`."""

from pathlib import Path

from gkg_mcp.cli.importing.run_import import ImportFlags, Switch, run
from gkg_mcp.cli.streams import report


def git(repo: Path, /, *, no_code: Switch = False, flags: ImportFlags | None = None) -> None:
    """Import a repository's history, and the definitions and calls in its code.

    Parameters
    ----------
    repo
        The folder of a clone, bare or not. The history of its HEAD is read.
    no_code
        Import only the history: commits, authors, directories and files.
    """
    from gkg_mcp.importers.git.importer import git_importer

    importer = git_importer(repo, lambda warning: report("warning", [warning]), code=not no_code)
    run(importer, flags)
