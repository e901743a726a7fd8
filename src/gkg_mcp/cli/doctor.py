"""`gkg-mcp doctor`: check each installed entry and each named graph."""

import math
from itertools import chain
from textwrap import indent

from gkg_mcp.cli.streams import say, show
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.settings import load_settings


def doctor(*, timeout: float = 60) -> None:
    """Start each installed entry as its host would, and check each named graph.

    Parameters
    ----------
    timeout
        The seconds that an entry has to start and answer.
    """
    if not 0 < timeout < math.inf:
        raise GkgError.of(Code.INVALID_SETTING, "Give a number of seconds above 0.", "--timeout")

    from gkg_mcp.hosts.diagnosis import check_entries, check_named_graphs

    settings, findings = load_settings(), []
    for finding in chain(check_entries(settings, timeout), check_named_graphs(settings, say)):
        findings.append(finding)
        if finding.remedy:
            details = indent(f"{finding.state}\n{finding.remedy}", "  ")
            show(f"{finding.subject}: failed\n{details}")
        else:
            show(f"{finding.subject}: {finding.state}")
    if failed := sum(bool(finding.remedy) for finding in findings):
        raise GkgError.of(Code.INSTALL_FAILED, f"{failed} of {len(findings)} checks failed.")
    if not findings:
        show("No host has an entry, and no graph is named. `gkg-mcp install` lists your hosts.")
