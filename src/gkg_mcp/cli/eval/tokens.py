"""`gkg-mcp eval tokens`: count the tokens of a whole task, and of each encoding."""

import json
from collections.abc import Generator, Iterable
from contextlib import ExitStack, closing
from typing import Annotated

from cyclopts import Parameter
from rich.console import Console
from rich.progress import Progress

from gkg_mcp.assets import EVALS
from gkg_mcp.cli.eval.output import DryRunOption, JsonOption, OutOption, deliver, prepare
from gkg_mcp.cli.options import GraphOption, opened, settings_with
from gkg_mcp.cli.streams import say, show
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.encodings import choose
from gkg_mcp.evaluation.question_sets import is_question_set, load_question_set, throwaway_graphs
from gkg_mcp.evaluation.report.document import counted
from gkg_mcp.evaluation.report.token_cost import token_report
from gkg_mcp.evaluation.sql_tool import GraphTables, SqliteTables, SqlTool
from gkg_mcp.evaluation.suites import find_suite, load_suite
from gkg_mcp.evaluation.token_cost.counting import Counts, TokenRun, count_suite
from gkg_mcp.evaluation.token_cost.generate_suite import make_suite
from gkg_mcp.evaluation.token_cost.question_forms import Formed, with_forms
from gkg_mcp.evaluation.token_cost.suite import TokenSuite, check_queries
from gkg_mcp.evaluation.token_cost.tokenizers import DEFAULT_TOKENIZER, Count, load_tokenizer
from gkg_mcp.evaluation.token_cost.whole_task import Database
from gkg_mcp.graph import open_graph
from gkg_mcp.settings import Settings

_BUILT_IN_SUITES = {"demo": EVALS / "tokens.yaml"}


def tokens(
    *,
    graph: GraphOption = None,
    suite: str | None = None,
    forms: str | None = None,
    encoding: Annotated[list[str] | None, Parameter(show_default=False)] = None,
    tokenizer: str = DEFAULT_TOKENIZER,
    out: OutOption = None,
    as_json: JsonOption = False,
    dry_run: DryRunOption = False,
) -> None:
    """Count a suite's tokens: the whole task beside a SQL tool, and each response's encodings.

    Parameters
    ----------
    suite
        A YAML file of queries, or a folder of questions and SQLite files. Default: the built-in
        one on demo, else one made from the graph.
    forms
        For a folder of questions, a YAML file with the Cypher and the SQL form of each.
    encoding
        The encodings to set against minified RAW, with commas between. Default: all.
    tokenizer
        A tiktoken vocabulary, such as o200k_base, or the path of a tokenizer.json.
    """
    settings = settings_with(graph=graph)
    encodings, count = choose(encoding), load_tokenizer(tokenizer)
    with ExitStack() as held:
        databases: Iterable[Database]
        if suite is not None and is_question_set(suite):
            if graph is not None:
                raise _misplaced("A folder of questions brings its own databases.", "--graph")
            formed = with_forms(load_question_set(suite), forms)
            prepare(None if dry_run else out)
            name, notes, size = formed.questions.name, formed.notes, len(formed.questions.questions)
            graphs = f"made from {counted(len(formed.cases), 'SQLite file', 'SQLite files')}"
            databases = held.enter_context(closing(_imported(formed, settings)))
        else:
            if forms is not None:
                raise _misplaced("This is for a --suite that is a folder of questions.", "--forms")
            path = find_suite(suite) if suite is not None else _BUILT_IN_SUITES.get(settings.graph)
            written = load_suite(path, TokenSuite) if path else None
            prepare(None if dry_run else out)
            source = held.enter_context(opened(settings))
            cases = written or make_suite(source)
            name, notes, size = path.name if path else "made from the graph", (), len(cases.queries)
            check_queries(cases, name, source.ontology())
            rival = SqlTool(GraphTables(source), settings.timeout)
            graphs, databases = source.name, [Database(source, settings, rival, cases.queries)]
        if dry_run:
            show(_plan(size, encodings, as_json))
            return
        counts = _count(databases, size, encodings, count)
    run = TokenRun(
        **vars(counts),
        graph=graphs,
        suite=name,
        tokenizer=tokenizer,
        encodings=encodings,
        notes=notes,
    )
    deliver(token_report(run), out, as_json)


def _imported(formed: Formed, settings: Settings) -> Generator[Database, None, None]:
    """Each database in turn, so that one graph is open at a time. A dry run imports none."""
    with throwaway_graphs(formed.questions, settings, say) as graphs:
        for database, own in graphs.items():
            rival = SqlTool(SqliteTables(formed.questions.databases[database]), settings.timeout)
            with open_graph(settings=own) as graph:
                yield Database(graph, own, rival, formed.cases[database])


def _count(
    databases: Iterable[Database], size: int, encodings: tuple[str, ...], count: Count
) -> Counts:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Counting", total=size)
        return count_suite(databases, encodings, count, lambda: bar.advance(task))


def _misplaced(cause: str, flag: str) -> GkgError:
    return GkgError.of(Code.INVALID_SETTING, f"{cause} Leave out {flag}.", flag)


def _plan(queries: int, encodings: tuple[str, ...], as_json: bool) -> str:
    if as_json:
        return json.dumps({"queries": queries, "encodings": encodings, "calls": 0, "tokens": 0})
    return (
        f"Queries: {queries}. Encodings: {', '.join(encodings)}.\n"
        "A run calls no model, and spends no tokens."
    )
