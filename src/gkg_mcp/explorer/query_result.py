"""One query's whole result, and the texts that an agent could get for it."""

import time
from dataclasses import dataclass, replace

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.graph import Graph
from gkg_mcp.response.formats import default_layout, encode
from gkg_mcp.response.goon.layouts import DEFAULT_LAYOUT, LAYOUTS, TABLE_LAYOUT
from gkg_mcp.response.model import GraphResponse
from gkg_mcp.response.token_counting import count_tokens, fits
from gkg_mcp.settings import Settings

RAW = "RAW"


@dataclass(frozen=True)
class Text:
    name: str
    body: str
    tokens: int

    @classmethod
    def of(cls, name: str, body: str) -> "Text":
        return cls(name, body, count_tokens(body))


@dataclass(frozen=True)
class Answer:
    """`response` has every row. The texts have the `agent_rows` that fit a tool's budget.

    `sql` is None for a caller who may not see it.
    """

    ontology: Ontology
    response: GraphResponse
    rows: int
    seconds: float
    agent: Text
    agent_rows: int
    others: tuple[Text, ...]
    sql: tuple[str, ...] | None


def answer(graph: Graph, query: str, settings: Settings, deadline: Deadline) -> Answer:
    admin = graph.identify().admin
    started = time.perf_counter()
    whole = graph.query(query, show_sql=admin, deadline=deadline)
    seconds = time.perf_counter() - started
    layout = settings.chosen_layout or default_layout(whole.response)

    # Whether the query asked for `full_text` shows in what it got.
    full_text = whole.text != encode(whole.response, layout=layout)
    seen, rows = replace(whole.response, sql=()), whole.row_count
    text = encode(seen, layout=layout, full_text=full_text)
    if not fits(text, settings.max_tokens):
        cut = graph.query(query, max_tokens=settings.max_tokens, deadline=deadline)
        seen, text, rows = cut.response, cut.text, cut.row_count

    # A table has only two forms.
    layouts = (DEFAULT_LAYOUT, TABLE_LAYOUT) if seen.query_type == "table" else LAYOUTS
    others = [Text.of(RAW, encode(seen, "raw"))] + [
        Text.of(name, encode(seen, layout=name, full_text=full_text))
        for name in layouts
        if name != layout
    ]
    return Answer(
        ontology=graph.ontology(),
        response=whole.response,
        rows=whole.row_count,
        seconds=seconds,
        agent=Text.of(layout, text),
        agent_rows=rows,
        others=tuple(others),
        sql=whole.response.sql if admin else None,
    )
