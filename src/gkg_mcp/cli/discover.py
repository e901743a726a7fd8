"""`gkg-mcp discover`: draft a graph file from files or a database."""

from functools import partial
from typing import Literal

from gkg_mcp.cli.importing.source_flags import SourceFlags
from gkg_mcp.cli.options import settings_with
from gkg_mcp.cli.streams import say, show
from gkg_mcp.discovery.llm.api_clients import choose_model
from gkg_mcp.errors import Code, GkgError


def discover(
    *paths: str,
    database: str | None = None,
    source: SourceFlags | None = None,
    llm: bool = False,
    provider: Literal["anthropic", "openai"] | None = None,
    model: str | None = None,
    base_url: str | None = None,
    no_samples: bool = False,
) -> None:
    """Print a graph file for some files, or for the tables on the ClickHouse server.

    Parameters
    ----------
    paths
        Files, folders or globs. With none, the server's tables are read.
    database
        The database on the server. Default: the connection's own.
    llm
        Have a model improve the draft. It is sent the columns and three rows of each table.
    provider
        Whose API to speak. Default: the one whose key is in the environment.
    model
        The model's name at that provider.
    base_url
        The address of another server with that API.
    no_samples
        Send the model no value from the data.
    """
    settings = settings_with()
    if paths and database:
        raise GkgError.of(Code.INVALID_SETTING, "Give paths or --database, not both.")
    if not llm and (provider or model or base_url or no_samples):
        message = "--provider, --model, --base-url and --no-samples need --llm."
        raise GkgError.of(Code.INVALID_SETTING, message)
    chosen = choose_model(provider, model, base_url) if llm else None
    samples = not no_samples
    if paths:
        from gkg_mcp.discovery.llm.conversation import refined_files
        from gkg_mcp.importers.files.draft_graph_file import discover_files

        source = source or SourceFlags()
        revise = (
            partial(refined_files, model=chosen, progress=say, samples=samples) if chosen else None
        )
        draft = discover_files(
            paths, say, options=source.as_options(), exclude=source.exclude or (), revise=revise
        )
    elif settings.clickhouse.configured:
        from gkg_mcp.discovery.list_server_tables import discover_database
        from gkg_mcp.discovery.llm.conversation import refined_database
        from gkg_mcp.engine.remote.engine import remote_engine

        engine = remote_engine(settings).limited(settings.max_memory)
        draft = discover_database(database or engine.database, engine, say)
        if chosen:
            draft = refined_database(draft, engine, chosen, say, samples=samples)
    else:
        message = "Name files or a folder, or set CLICKHOUSE_URL to read a server's tables."
        raise GkgError.of(Code.INVALID_SETTING, message)
    show(draft.text)
    say(draft.summary)
