"""`gkg-mcp eval tokens`: count each encoding's model tokens."""

import json
from typing import Annotated

from cyclopts import Parameter
from rich.console import Console
from rich.progress import Progress

from gkg_mcp.assets import EVALS
from gkg_mcp.cli.eval.output import DryRunOption, JsonOption, OutOption, deliver, prepare
from gkg_mcp.cli.options import GraphOption, opened, settings_with
from gkg_mcp.cli.streams import show
from gkg_mcp.evaluation.encodings import choose
from gkg_mcp.evaluation.report.token_cost import token_report
from gkg_mcp.evaluation.suites import find_suite, load_suite
from gkg_mcp.evaluation.token_cost.counting import TokenRun, count_responses, fixed_cost
from gkg_mcp.evaluation.token_cost.generate_suite import make_suite
from gkg_mcp.evaluation.token_cost.suite import TokenSuite, check_queries
from gkg_mcp.evaluation.token_cost.tokenizers import DEFAULT_TOKENIZER, load_tokenizer

_BUILT_IN_SUITES = {"demo": EVALS / "tokens.yaml"}


def tokens(
    *,
    graph: GraphOption = None,
    suite: str | None = None,
    encoding: Annotated[list[str] | None, Parameter(show_default=False)] = None,
    tokenizer: str = DEFAULT_TOKENIZER,
    out: OutOption = None,
    as_json: JsonOption = False,
    dry_run: DryRunOption = False,
) -> None:
    """Run a suite of queries, and count each response's tokens in every encoding.

    Parameters
    ----------
    suite
        A YAML file of queries. Default: the built-in one on demo, else one made from the graph.
    encoding
        The encodings to set against minified RAW, with commas between. Default: all.
    tokenizer
        A tiktoken vocabulary, such as o200k_base, or the path of a tokenizer.json.
    """
    settings = settings_with(graph=graph)
    encodings, count = choose(encoding), load_tokenizer(tokenizer)
    path = find_suite(suite) if suite is not None else _BUILT_IN_SUITES.get(settings.graph)
    written = load_suite(path, TokenSuite) if path else None
    name = path.name if path else "made from the graph"
    prepare(None if dry_run else out)

    with opened(settings) as source:
        cases = written or make_suite(source)
        check_queries(cases, name, source.ontology())
        if dry_run:
            show(_plan(len(cases.queries), encodings, as_json))
            return
        console = Console(stderr=True)
        with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
            task = bar.add_task("Counting", total=len(cases.queries))
            counted, failed = count_responses(
                source, cases.queries, encodings, count, lambda n: bar.update(task, completed=n)
            )
        fixed = fixed_cost(source, settings, count)
        run = TokenRun(source.name, name, tokenizer, encodings, counted, failed, fixed)
    deliver(token_report(run), out, as_json)


def _plan(queries: int, encodings: tuple[str, ...], as_json: bool) -> str:
    if as_json:
        return json.dumps({"queries": queries, "encodings": encodings, "calls": 0, "tokens": 0})
    return (
        f"Queries: {queries}. Encodings: {', '.join(encodings)}.\n"
        "A run calls no model, and spends no tokens."
    )
