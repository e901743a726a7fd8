"""The same task for a host's own model, over the tables that a served graph reads."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from json import dumps
from string import Template

from gkg_mcp.assets import Prompts
from gkg_mcp.discovery.database import table_in
from gkg_mcp.discovery.draft import draft_graph
from gkg_mcp.discovery.llm.briefing import briefing, rules
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.errors import StatementError
from gkg_mcp.engine.protocol import Engine, Rows, Statement
from gkg_mcp.errors import Code, GkgError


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
        tables=briefing(draft, prompts, samples=samples),
        lender=dumps(lender, ensure_ascii=False),
    )
