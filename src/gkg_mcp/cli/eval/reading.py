"""`gkg-mcp eval reading`: score how a model reads each encoding."""

import json
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter, validators
from cyclopts.types import ExistingDirectory, NonNegativeInt

from gkg_mcp.assets import Prompts
from gkg_mcp.cli.eval.output import (
    DryRunOption,
    JsonOption,
    NoCacheOption,
    OutOption,
    prepare,
    publish,
)
from gkg_mcp.cli.options import GraphOption, opened, settings_with
from gkg_mcp.cli.streams import report, say, show
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.models import require_inspect

if TYPE_CHECKING:
    from inspect_ai.model import Model

    from gkg_mcp.evaluation.reading.prompting import Window

_Positive = Parameter(validator=validators.Number(gte=1))


def reading(
    *,
    model: str | None = None,
    graph: GraphOption = None,
    suite: str | None = None,
    encoding: list[str] | None = None,
    prompts: ExistingDirectory | None = None,
    questions: Annotated[
        int | None, Parameter(validator=validators.Number(gte=1, lte=10_000))
    ] = None,
    seed: int | None = None,
    window: Annotated[int | None, _Positive] = None,
    base_url: str | None = None,
    concurrency: Annotated[int, _Positive] = 8,
    retries: NonNegativeInt = 5,
    no_cache: NoCacheOption = False,
    dry_run: DryRunOption = False,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Ask a model questions about one response, in each encoding.

    Parameters
    ----------
    model
        A provider and a model, such as ollama/llama3.1 or local/google/flan-t5-base.
    suite
        A YAML file. Default: the built-in suite for demo, or one made from the graph's ontology.
    encoding
        An encoding to compare with raw. Repeat it, or use commas. Default: all.
    prompts
        A folder whose files replace those of the same name in prompts/.
    questions
        How many questions to make. Default: the suite's.
    seed
        Draws other questions. Default: the suite's.
    window
        Leave out a question with a prompt of more tokens. Default: the model's own limit.
    base_url
        The address of the model's server.
    concurrency
        How many calls to make at once.
    retries
        How often to try a failed call again.
    no_cache
        Ask anew, even where an answer is stored.
    """
    from gkg_mcp.evaluation.encodings import choose
    from gkg_mcp.evaluation.reading.experiment import choose_suite, design
    from gkg_mcp.evaluation.reading.suite import Suite
    from gkg_mcp.evaluation.suites import load_suite

    settings = settings_with(graph=graph)
    arms = choose(encoding)
    suite = suite or ("reading" if settings.graph == "demo" else None)
    given = load_suite(suite, Suite) if suite else None
    reader, room = _reader(model, base_url, window, dry_run=dry_run)
    prepare(None if dry_run else out)
    with opened(settings) as source:
        chosen = choose_suite(source, given, seed, questions)
        experiment = design(source, chosen, arms, Prompts(prompts), room, say)
    if dry_run or reader is None:
        report("warning", experiment.notes())
        estimate = experiment.estimate()
        show(json.dumps(estimate, indent=2) if as_json else _in_words(estimate))
        return

    from gkg_mcp.evaluation.models.inspect_runner import RunOptions

    running = RunOptions(settings.home, say, retries, concurrency, cache=not no_cache)
    publish(experiment.run(reader, running), out, as_json)
    say(f"To see every call: inspect view --log-dir {running.logs}")


def _reader(
    name: str | None, base_url: str | None, most: int | None, *, dry_run: bool
) -> "tuple[Model | None, Window]":
    """A dry run needs no key, and with no model named it needs no extra either."""
    from gkg_mcp.evaluation.reading.prompting import Window

    if name is None and dry_run:
        return None, Window(most)
    if name is None:
        message = "Name a model, such as local/google/flan-t5-base, or add --dry-run."
        raise GkgError.of(Code.INVALID_SETTING, message, "--model")
    require_inspect()
    from gkg_mcp.evaluation.models import local, open_model

    if dry_run and not open_model.is_local(name):
        return None, Window(most or open_model.window(name))
    model = open_model.connect(name, base_url)
    if isinstance(model.api, local.LocalModel):
        return model, Window(min(most or model.api.window, model.api.window), model.api.count)
    return model, Window(most or open_model.window(model))


def _in_words(estimate: dict[str, Any]) -> str:
    by_encoding = estimate["input_tokens_by_encoding"]
    totals = (
        "{questions:,} questions, {left_out:,} of them left out as too long.\n"
        "A run would make {calls:,} calls with {input_tokens:,} input tokens, and short answers."
    )
    lines = (f"  {name:<14}{tokens:>12,}" for name, tokens in by_encoding.items())
    return "\n".join([totals.format_map(estimate), *lines])
