"""`gkg-mcp graphs`: list or remove graphs."""

from pathlib import Path

from cyclopts import App

from gkg_mcp.cli.streams import say, show
from gkg_mcp.errors import GkgError
from gkg_mcp.locations import DEMO, GRAPH_FILE, named_graphs
from gkg_mcp.settings import load_settings

graphs = App(name="graphs", help="List or remove named graphs.")


@graphs.default
def list_graphs() -> None:
    """List the named graphs, each with its source and its graph file."""
    from gkg_mcp.engine.snapshots.store import sweep_removed

    settings = load_settings()
    sweep_removed(settings)
    folders = named_graphs(settings)
    if all(folder.name != DEMO for folder in folders):
        show(f"{DEMO}: built in")
    for folder in folders:
        show(f"{folder.name}: {_described(folder)}\n  {folder / GRAPH_FILE}")


@graphs.command
def remove(name: str, /) -> None:
    """Delete a named graph. Your own files in its folder are kept, and tables on a server stay.

    Parameters
    ----------
    name
        The graph's name.
    """
    from gkg_mcp.importers.named.list_and_remove import remove_graph

    removal = remove_graph(name, load_settings(), say)
    show(f"Removed {name}.")
    if removal.kept:
        names = ", ".join(path.name for path in removal.kept)
        show(f"Your own files ({names}) are kept in {removal.kept[0].parent}")
    if removal.held:
        show(
            f"Its rows remain in {removal.held[0].parent}, since a running server or program "
            "holds them. They are deleted once it lets go."
        )
    if removal.record and removal.record.database:
        show(f"Its tables are still in the server's database {removal.record.database}.")


def _described(folder: Path) -> str:
    from gkg_mcp.importers.named.metadata import current_edition

    try:
        edition = current_edition(folder)
    except GkgError as error:
        return error.problems[0].message
    if edition is None:
        return "just removed"
    record = edition.record
    where = f" in the server's database {record.database}" if record.database else ""
    return (
        f"{sum(record.rows.values()):,} rows{where}, from {record.kind} ({record.source}), "
        f"imported {record.imported_at:%Y-%m-%d %H:%M} UTC"
    )
