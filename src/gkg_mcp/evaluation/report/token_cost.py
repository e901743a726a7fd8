"""The report of `eval tokens`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

from gkg_mcp.evaluation.encodings import BASELINE, available
from gkg_mcp.evaluation.report.document import Bars, Report, Section, Table, counted
from gkg_mcp.evaluation.report.whole_task import (
    question_section,
    task_finding,
    task_section,
    task_totals,
)
from gkg_mcp.evaluation.token_cost.counting import LARGE, Counted, Shape, TokenRun, share
from gkg_mcp.plan.limits import ROWS_WITH_CURSOR
from gkg_mcp.response.goon.layouts import DEFAULT_LAYOUT, LAYOUTS, TABLE_LAYOUT

_Groups = Mapping[str, Sequence[Counted]]

_ALL = "All queries"
_SIZES = {
    "0 or 1 row": range(2),
    "2 to 9 rows": range(2, 10),
    f"10 to {LARGE - 1} rows": range(10, LARGE),
    f"{LARGE}+ rows": range(LARGE, ROWS_WITH_CURSOR + 1),
}


def token_report(run: TokenRun) -> Report:
    shapes = _filled({it.value: [q for q in run.queries if q.shape is it] for it in Shape})
    sizes = _filled({name: [q for q in run.queries if q.rows in it] for name, it in _SIZES.items()})
    by_shape = {**shapes, _ALL: run.queries}
    tasks = run.conversations
    sections = [
        *([task_section(tasks)] if tasks else []),
        Section(
            "Tokens by shape",
            "As a share of minified RAW, summed over the queries, with no text truncated.",
            _table(run, "Shape", by_shape),
            Bars(_shares(run, shapes)),
        ),
        Section(
            "Tokens by size",
            "The same queries, by the rows they return.",
            _table(run, "Size", sizes),
        ),
        *_truncation(run),
        question_section(tasks) if tasks else _fixed_cost(run),
        _every_query(run),
    ]
    findings = [*([task_finding(tasks)] if tasks else []), *_table_finding(run), *_findings(run)]
    facts = {"Graph": run.graph, "Suite": run.suite, "Tokenizer": run.tokenizer}
    totals = {
        "whole_task": task_totals(tasks) if tasks else None,
        "by_shape": _shares(run, by_shape),
        "by_size": _shares(run, sizes),
    }
    data = {"eval": "tokens", "baseline": BASELINE, **totals, **asdict(run)}
    title = "What a task and its responses cost in tokens"
    return Report("tokens", title, facts, findings, _notes(run), sections, data)


def _notes(run: TokenRun) -> list[str]:
    notes = [
        *run.notes,
        *(f'The query "{id}" failed, and is not counted: {it}' for id, it in run.failed.items()),
        *(f'"{id}" is left out of the whole task. {why}' for id, why in run.unmatched.items()),
    ]
    if not run.conversations and not run.unmatched:
        notes.append("To set a whole task against a SQL tool, give a suite's queries a `sql` form.")
    if "toon" not in available():
        # A report is passed on, so it does not hold the command, which has this machine's paths.
        notes.append("TOON's column needs the evals extra. `--encoding toon` says how to add it.")
    return notes


def _filled(groups: _Groups) -> _Groups:
    return {name: queries for name, queries in groups.items() if queries}


def _shares(run: TokenRun, groups: _Groups) -> dict[str, dict[str, float]]:
    return {
        name: {encoding: round(share(queries, encoding), 4) for encoding in run.encodings}
        for name, queries in groups.items()
    }


def _table_finding(run: TokenRun) -> list[str]:
    tables = [query for query in run.queries if query.shape is Shape.TABLE]
    if not tables or TABLE_LAYOUT not in run.encodings:
        return []
    own = share(tables, TABLE_LAYOUT)
    toon = (
        f", and {own / share(tables, 'toon'):.2f} times TOON's" if "toon" in run.encodings else ""
    )
    answers = counted(len(tables), "table answer", "table answers")
    return [f"Over {answers}, {TABLE_LAYOUT} costs {own:.2f} times minified RAW's tokens{toon}."]


def _findings(run: TokenRun) -> list[str]:
    """About the responses to JSON queries, whose default layout is not a table's."""
    others = [query for query in run.queries if query.shape is not Shape.TABLE]
    large = [query for query in others if query.shape is Shape.LARGE_TRAVERSAL]
    findings = []
    for queries, nouns, words in (
        (others, ("JSON query", "JSON queries"), "Over {}"),
        (large, ("traversal", "traversals"), "Over {} with edges and {} rows or more"),
    ):
        if not queries or len(run.encodings) < 2:
            continue
        shares = {name: share(queries, name) for name in run.encodings[1:]}
        cheapest = min(shares, key=shares.__getitem__)
        first = DEFAULT_LAYOUT if DEFAULT_LAYOUT in shares else cheapest
        start = words.format(counted(len(queries), *nouns), LARGE)
        rest = f" The cheapest, {cheapest}, takes {_change(shares[cheapest])}." * (
            first != cheapest
        )
        findings.append(
            f"{start}, {first} takes {_change(shares[first])} tokens than minified RAW.{rest}"
        )
    return findings


def _change(share: float) -> str:
    return f"{abs(1 - share):.0%} {'fewer' if share <= 1 else 'more'}"


def _table(run: TokenRun, heading: str, groups: _Groups, *, by_query: bool = False) -> Table:
    rows, best = [], set()
    for place, (name, queries) in enumerate(groups.items()):
        shares = [round(share(queries, encoding), 2) for encoding in run.encodings[1:]]
        size = queries[0].rows if by_query else len(queries)
        baseline = sum(query.tokens[BASELINE] for query in queries)
        rows.append([name, str(size), f"{baseline:,}", *(f"{it:.2f}" for it in shares)])
        best |= {(place, n) for n, it in enumerate(shares, 3) if it == min(1, *shares)}
    columns = [heading, "Rows" if by_query else "Queries", "RAW tokens", *run.encodings[1:]]
    return Table(columns, rows, frozenset(best))


def _truncation(run: TokenRun) -> list[Section]:
    if not (layouts := [name for name in run.encodings if name in LAYOUTS]):
        return []
    cut = sum(query.tokens != query.truncated_tokens for query in run.queries)
    rows = [
        [label, *(f"{share(run.queries, name, truncated=truncated):.3f}" for name in layouts)]
        for label, truncated in (("Text whole", False), ("Long text cut", True))
    ]
    caption = (
        "The server also cuts long text, which RAW never does. That loses content, so it is in no "
        f"other figure. It touches {cut} of {counted(len(run.queries), 'query', 'queries')}."
    )
    return [Section("What truncation adds", caption, Table([_ALL, *layouts], rows))]


def _fixed_cost(run: TokenRun) -> Section:
    parts = {**run.fixed_cost, "Total": sum(run.fixed_cost.values())}
    table = Table(["Text", "Tokens"], [[name, f"{tokens:,}"] for name, tokens in parts.items()])
    return Section(
        "Fixed cost", "What a model reads before its first query, in any encoding.", table
    )


def _every_query(run: TokenRun) -> Section:
    table = _table(run, "Query", {query.id: [query] for query in run.queries}, by_query=True)
    return Section(
        "Every query", "As a share of minified RAW, with no text truncated.", table, detail=True
    )
