"""`gkg-mcp import`: one module a subcommand, imported only when it is the one that runs."""

from cyclopts import App

SUBCOMMANDS = {
    "demo": "Generate the demo's software company, at any size.",
}

importing = App(name="import", help="Make a named graph from your own data.")
for place, (name, summary) in enumerate(SUBCOMMANDS.items()):
    importing.command(
        f"gkg_mcp.cli.importing.{name}:{name}", name=name, help=summary, sort_key=place
    )
