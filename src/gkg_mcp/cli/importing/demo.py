"""`gkg-mcp import demo`."""

from gkg_mcp.cli.importing.run_import import ImportFlags, run


def demo(*, scale: float = 1.0, flags: ImportFlags | None = None) -> None:
    """Generate the demo's software company. With no --name, it replaces the built-in demo.

    Parameters
    ----------
    scale
        From 0.1 to 1000. Scale 1 is about 20,000 nodes.
    """
    from gkg_mcp.importers.demo.importer import demo_importer

    run(demo_importer(scale), flags)
