"""`gkg-mcp import gitlab`."""

from gkg_mcp.cli.importing.run_import import ImportFlags, Switch, run
from gkg_mcp.cli.streams import report
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.extras import require_extra


def gitlab(
    *project_or_group: str,
    url: str = "https://gitlab.com",
    confidential: Switch = False,
    flags: ImportFlags | None = None,
) -> None:
    """Import projects and groups from GitLab. The token is read from GITLAB_TOKEN.

    Parameters
    ----------
    project_or_group
        A path such as acme/web. A group brings its subgroups and all their projects.
    url
        The GitLab server.
    confidential
        Import confidential issues and internal notes too.
    """
    if not project_or_group:
        message = "Name at least one, by its path, such as acme/web."
        raise GkgError.of(Code.INVALID_SETTING, message, "PROJECT_OR_GROUP")
    require_extra("gitlab", "gitlab")

    from gkg_mcp.importers.gitlab.importer import gitlab_importer

    def warn(warning: str) -> None:
        report("warning", [warning])

    run(gitlab_importer(project_or_group, url, confidential, warn), flags)
