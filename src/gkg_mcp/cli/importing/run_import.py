"""What every import shares: its flags, its progress and its closing summary."""

import json
import shlex
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, NamedTuple

from cyclopts import Parameter

from gkg_mcp.cli.streams import report, say, show
from gkg_mcp.settings import load_settings

if TYPE_CHECKING:
    from gkg_mcp.importers.named.importer_interface import Importer
    from gkg_mcp.importers.named.run_import import Imported

Switch = Annotated[bool, Parameter(show_default=False)]


class Ranking(NamedTuple):
    """The sources with the most targets."""

    source: str
    relationship: str
    target: str


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class ImportFlags:
    name: str | None = None
    """The graph's name: letters, digits, - and _. Default: from what is imported."""
    to_server: Switch = False
    """Write the tables to the ClickHouse server in the settings."""
    replace: Switch = False
    """Overwrite tables on the server, or another source's graph that has the default name."""
    reset_file: Switch = False
    """Start from a new graph file, and keep your edited one beside it."""
    drop_security: Switch = False
    """Let the import drop the graph's security, access or admin_only, and show what they hid."""


def run(importer: "Importer", flags: ImportFlags | None, ranking: Ranking | None = None) -> None:
    """`ranking` is the first query to suggest, if the graph file still has that relationship."""
    from gkg_mcp.importers.named.run_import import Target, run_import

    target = Target(**asdict(flags or ImportFlags()))
    imported = run_import(importer, target, load_settings(), say)
    report("warning", imported.warnings)
    show("\n".join(_summary(imported, ranking)))


def _summary(imported: "Imported", ranking: Ranking | None) -> list[str]:
    name, record, ontology = imported.name, imported.record, imported.ontology
    where = f" into the server's database {record.database}" if record.database else ""
    tables = [f"{table} {rows:,}" for table, rows in record.rows.items() if rows]
    links = [
        f"{kind} ({', '.join(f'{one.source} → {one.target}' for one in variants)})"
        for kind, variants in ontology.relationships.items()
    ]
    query = json.dumps(_first_query(imported, ranking), ensure_ascii=False)
    return [
        f"Imported {name}{where}.",
        f"Rows: {', '.join(tables) or 'none'}",
        f"Entities: {', '.join(ontology.entities)}",
        f"Relationships: {', '.join(links) or 'none'}",
        f"Graph file, which you can edit: {imported.file}",
        *imported.notes,
        "",
        "Ask a first question:",
        f"  gkg-mcp query --graph {name} {shlex.quote(query)}",
        "Give it to an agent (or to claude-code, cursor or vscode):",
        f"  gkg-mcp install claude-desktop --graph {name}",
    ]


def _first_query(imported: "Imported", ranking: Ranking | None) -> object:
    """The schema's example of a count. Grouped by the larger entity, each count might be 1."""
    from gkg_mcp.schema.example_queries import example_queries, ranking_query

    for variant in imported.ontology.variants:
        if (variant.source, variant.type, variant.target) == ranking:
            return ranking_query(variant)
    query = example_queries(imported.ontology)[1]
    if "relationships" not in query:
        return query
    few, many = sorted(query["nodes"], key=lambda node: imported.sizes.get(node["entity"], 0))
    return query | {"group_by": [few["id"]], "aggregations": [{"count": many["id"]}]}
