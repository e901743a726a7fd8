"""`gkg-mcp import`: one module a subcommand, imported only when it is the one that runs."""

from cyclopts import App

SUBCOMMANDS = {
    "files": "Import CSV, TSV, JSON, Parquet, xlsx or SQLite files, and find how they join.",
    "database": "Copy a PostgreSQL, MySQL, MariaDB, DuckDB or SQLite database.",
    "git": "A repository's history, and the definitions and calls in its code.",
    "gitlab": "Projects and groups on GitLab.",
    "demo": "Generate the demo's software company, at any size.",
}

importing = App(name="import", help="Make a named graph from your own data.")
for place, (name, summary) in enumerate(SUBCOMMANDS.items()):
    importing.command(
        f"gkg_mcp.cli.importing.{name}:{name}", name=name, help=summary, sort_key=place
    )
