"""The import that made a named graph, so that it can be run again."""

import json
import re
import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.extras import require_extra
from gkg_mcp.importers.named.importer_interface import Importer
from gkg_mcp.importers.named.metadata import IMPORTED, STATE, ImportVersion

_FIRST_FILE_FLAGS = {"encoding", "date_order", "decimal_mark"}


def importer_of(
    version: ImportVersion, warn: Callable[[str], None], ask: Callable[[str], str | None]
) -> Importer:
    """Each importer is loaded only for a graph of its kind, since some need an extra."""
    record = version.record
    options = _unrecorded_options(version) if record.options is None else record.options
    match record.kind:
        case "files":
            from gkg_mcp.importers.files.importer import files_importer

            return files_importer(**options)
        case "database":
            from gkg_mcp.importers.database.address import read_address
            from gkg_mcp.importers.database.importer import database_importer
            from gkg_mcp.importers.database.selection import Selection

            return database_importer(read_address(record.source), Selection(**options), ask)
        case "git":
            from gkg_mcp.importers.git.importer import git_importer

            return git_importer(Path(record.source), warn, **options)
        case "gitlab":
            require_extra("gitlab", "gitlab")
            from gkg_mcp.importers.gitlab.importer import gitlab_importer

            return gitlab_importer(warn=warn, **options)
        case "demo":
            from gkg_mcp.importers.demo.importer import demo_importer

            return demo_importer(float(record.source.removeprefix("scale ")))
    message = f"This gkg-mcp cannot import from {record.kind}. Upgrade it."
    raise GkgError.of(Code.STORAGE_FAILED, message, str(version.folder.parent))


def _unrecorded_options(version: ImportVersion) -> dict[str, Any]:
    """The first release recorded no options, but left them in its graph file and its cache."""
    source = version.record.source
    if version.record.kind == "files":
        paths = [source] if Path(source).exists() else re.split(", (?=/)", source)
        if source.lower().endswith((".yaml", ".yml")):
            return {"paths": paths, "options": {}}
        entries = read_graph_file(version.folder / IMPORTED).entries
        given = next((one.source_options for one in entries if one.source_options), None)
        flags = given.model_dump(include=_FIRST_FILE_FLAGS, exclude_none=True) if given else {}
        return {"paths": paths, "options": flags}
    if version.record.kind == "gitlab":
        cache = version.folder.parent / STATE / "gitlab.sqlite"
        try:
            with closing(sqlite3.connect(f"{cache.as_uri()}?mode=ro", uri=True)) as database:
                [(description,)] = database.execute("SELECT description FROM view")
            _, view = json.loads(description)
        except (sqlite3.Error, ValueError):
            message = "The options of this import are not known. Run `gkg-mcp import gitlab` once."
            raise GkgError.of(Code.STORAGE_FAILED, message, str(cache)) from None
        return {
            "targets": source.split(", "),
            "url": view["url"],
            "confidential": view["confidential"],
        }
    return {}
