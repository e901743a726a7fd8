"""What every import shares: its flags, its progress and its closing summary."""

import shlex
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from gkg_mcp.cli.importing.count_summary import count_lines
from gkg_mcp.cli.streams import report, say, show
from gkg_mcp.errors import GkgError
from gkg_mcp.settings import Settings, load_settings

if TYPE_CHECKING:
    from gkg_mcp.importers.named.importer_interface import Importer
    from gkg_mcp.importers.named.run_import import Imported

Switch = Annotated[bool, Parameter(show_default=False)]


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


def run(importer: "Importer", flags: ImportFlags | None) -> None:
    from gkg_mcp.importers.named.run_import import Target, run_import

    target = Target(**asdict(flags or ImportFlags()))
    settings = load_settings()
    imported = run_import(importer, target, settings, say)
    report("warning", imported.warnings)
    next_steps = [
        *_first_question(imported, settings),
        "Give it to an agent (or to claude-code, cursor or vscode):",
        f"  gkg-mcp install claude-desktop --graph {imported.name}",
    ]
    show("\n".join([*summary(imported), "", *next_steps]))


def summary(imported: "Imported") -> list[str]:
    name, record = imported.name, imported.record
    where = f" into the server's database {record.database}" if record.database else ""
    return [
        f"Imported {name}{where}.",
        *count_lines(imported),
        f"Graph file, which you can edit: {imported.file}",
        *imported.notes,
    ]


def _first_question(imported: "Imported", settings: Settings) -> list[str]:
    from gkg_mcp.cli.example_questions import printable, questions_for
    from gkg_mcp.graph import open_graph
    from gkg_mcp.schema.examples.from_ontology import questions

    try:
        with open_graph(imported.name, settings=settings) as graph:
            found = questions_for(graph)
    except GkgError:  # a secured graph needs a token, and the import has worked all the same
        found = printable(questions(imported.ontology))
    for question, query in found.items():
        command = f"gkg-mcp query --graph {imported.name} {shlex.quote(query)}"
        return [f"Ask a first question. {question}", f"  {command}"]
    return []
