"""The bundle's entry point: `gkg-mcp serve` with the graphs that the host's settings name."""

import sys
from collections.abc import Iterable

from gkg_mcp.cli import main


def arguments_for(settings: Iterable[str]) -> list[str]:
    """A setting that was left alone arrives empty, or as its own placeholder."""
    given = [one for one in settings if one.strip() and not one.startswith("${user_config.")]
    return ["serve", *(f"--graph={one}" for one in given or ["demo"])]


if __name__ == "__main__":
    main(arguments_for(sys.argv[1:]))
