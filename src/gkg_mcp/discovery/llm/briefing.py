"""What a model is shown of the tables. No path, database or connection is among it."""

import json
import re
from collections.abc import Mapping
from string import Template

from gkg_mcp.assets import Prompts
from gkg_mcp.discovery.draft import Draft, SeenTable
from gkg_mcp.discovery.entries import Drafted
from gkg_mcp.discovery.llm.expressions import FUNCTIONS
from gkg_mcp.discovery.writing import graph_text

LONGEST_VALUE = 100

_PLACES = ("source", "source_options", "database")
_FROM_ROWS = ("property_info", "from_label_values", "to_label_values")
_SECRET = re.compile(
    r"passw|passphrase|pwd|secret|token|credential|(api|private|access).?key", re.I
)
_ENUM = re.compile(r"(Enum\d*)\((?:'(?:[^'\\]|\\.)*'|[^')])*\)", re.S)


def rules(prompts: Prompts) -> str:
    return Template(prompts.read("discovery/rules")).safe_substitute(functions=", ".join(FUNCTIONS))


def briefing(draft: Draft, prompts: Prompts, *, samples: bool) -> str:
    """Without `samples` it holds names and types, and nothing that was read from a row."""
    nodes, edges = ([_shown(one, samples) for one in part] for part in (draft.nodes, draft.edges))
    tables = (json.dumps(_described(one, samples), ensure_ascii=False) for one in draft.tables)
    return Template(prompts.read("discovery/tables")).safe_substitute(
        tables="\n".join(tables), draft=graph_text("draft", nodes, edges, ()).strip()
    )


def _shown(entry: Drafted, samples: bool) -> Drafted:
    withheld = _PLACES if samples else _PLACES + _FROM_ROWS
    keys = {key: value for key, value in entry.keys.items() if key not in withheld}
    return Drafted(keys, entry.comments if samples else ())


def _described(table: SeenTable, samples: bool) -> dict[str, object]:
    if not samples:
        columns = {name: _ENUM.sub(r"\1", type_) for name, type_ in table.columns.items()}
        return {"table": table.name, "columns": columns}
    rows = [_cells(row) for row in table.samples]
    return {"table": table.name, "columns": dict(table.columns), "rows": rows}


def _cells(row: Mapping[str, str | None]) -> list[str | None]:
    return [text and ("…" if _SECRET.search(name) else _cut(text)) for name, text in row.items()]


def _cut(text: str) -> str:
    return text if len(text) <= LONGEST_VALUE else f"{text[:LONGEST_VALUE]}…"
