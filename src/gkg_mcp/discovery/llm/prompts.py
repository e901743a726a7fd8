"""The prompts that ask a model to map tables. They hold no path, database or connection."""

import json
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from json import dumps
from string import Template

from gkg_mcp.assets import Prompts
from gkg_mcp.discovery.draft_graph_file import Draft, SeenTable, draft_graph
from gkg_mcp.discovery.list_server_tables import table_in
from gkg_mcp.discovery.llm.sql_allowlist import FUNCTIONS
from gkg_mcp.discovery.nodes_and_edges import Drafted
from gkg_mcp.discovery.secret_columns import holds_secret
from gkg_mcp.discovery.yaml_output import graph_text
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.errors import StatementError
from gkg_mcp.engine.protocol import Engine, Rows, Statement
from gkg_mcp.errors import Code, GkgError

LONGEST_VALUE = 100

_PLACES = ("source", "source_options", "database")
_FROM_ROWS = ("property_info", "from_label_values", "to_label_values")
_ENUM = re.compile(r"(Enum\d*)\((?:'(?:[^'\\]|\\.)*'|[^')])*\)", re.S)


def rules(prompts: Prompts) -> str:
    return Template(prompts.read("discovery/rules")).safe_substitute(functions=", ".join(FUNCTIONS))


def tables_prompt(draft: Draft, prompts: Prompts, *, samples: bool) -> str:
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
    columns = {
        name: type_ if samples and name not in table.secrets else _ENUM.sub(r"\1", type_)
        for name, type_ in table.columns.items()
    }
    described: dict[str, object] = {"table": table.name, "columns": columns}
    if table.secrets:
        described["secrets_to_leave_out"] = table.secrets
    if samples:
        described["rows"] = [_cells(row, table.secrets) for row in table.samples]
    return described


def _cells(row: Mapping[str, str | None], secrets: Collection[str]) -> list[str | None]:
    return [
        text and ("…" if name in secrets or holds_secret(text) else _cut(text))
        for name, text in row.items()
    ]


def _cut(text: str) -> str:
    return text if len(text) <= LONGEST_VALUE else f"{text[:LONGEST_VALUE]}…"


@dataclass(frozen=True)
class Timed:
    """An engine whose statements all end with one call."""

    engine: Engine
    deadline: Deadline

    def select(self, statement: Statement, deadline: Deadline | None = None) -> Rows:
        if self.deadline.remaining <= 0:
            raise self.deadline.expired()
        return self.engine.select(statement, self.deadline)

    def describe(self, sql: str) -> dict[str, str]:
        return self.engine.describe(sql)


def mapping_task(
    lender: str, databases: Mapping[str, str], engine: Engine, prompts: Prompts, *, samples: bool
) -> str:
    """`databases` has each table's, and `lender` is what `tables_from` calls their graph."""
    tables = []
    for name, database in databases.items():
        with suppress(StatementError):  # such as a view that needs parameters
            tables.append(table_in(database, name, engine))
    if not tables:
        raise GkgError.of(Code.INVALID_SOURCE, "No table of this graph can be read whole.")
    draft = draft_graph("draft", tables, engine, lambda _: None)
    return Template(prompts.read("discovery/map_tables")).safe_substitute(
        rules=rules(prompts),
        tables=tables_prompt(draft, prompts, samples=samples),
        lender=dumps(lender, ensure_ascii=False),
    )
