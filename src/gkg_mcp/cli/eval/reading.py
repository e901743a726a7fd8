"""`gkg-mcp eval reading`: score how a model reads each encoding."""

import json
from pathlib import Path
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

    from gkg_mcp.evaluation.reading.experiment import Experiment
    from gkg_mcp.evaluation.reading.prompting import Window
    from gkg_mcp.evaluation.results import Run

_Positive = Parameter(validator=validators.Number(gte=1))


def reading(
    *,
    model: str | None = None,
    by_hand: Path | None = None,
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
        With --by-hand, any name for the report.
    by_hand
        Call no model: write the questions to this folder, and score the answers put there.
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
    if by_hand and not dry_run and not (model and model.strip()):
        message = "Name the model that will answer the sheets. The report gives that name."
        raise GkgError.of(Code.INVALID_SETTING, message, "--model")
    reader, room = _reader(
        None if by_hand else model, base_url, window, calls=not (dry_run or by_hand)
    )
    prepare(None if dry_run else out)
    with opened(settings) as source:
        chosen = choose_suite(source, given, seed, questions)
        experiment = design(source, chosen, arms, Prompts(prompts), room, say)
    if by_hand:
        folder = None if dry_run else by_hand.expanduser()
        if run := _sit(experiment, Prompts(prompts), folder, model or "", as_json):
            publish(run, out, as_json)
        return
    if dry_run or reader is None:
        report("warning", experiment.notes())
        estimate = experiment.estimate()
        show(json.dumps(estimate, indent=2) if as_json else _in_words(estimate))
        return

    from gkg_mcp.evaluation.models.inspect_runner import RunOptions

    running = RunOptions(settings.home, say, retries, concurrency, cache=not no_cache)
    publish(experiment.run(reader, running), out, as_json)
    say(f"To see every call: inspect view --log-dir {running.logs}")


def _sit(
    experiment: "Experiment", prompts: Prompts, folder: Path | None, model: str, as_json: bool
) -> "Run | None":
    """The run, once there are answers. Until then, list the sheets. A dry run has no `folder`."""
    from gkg_mcp.evaluation.reading import by_hand

    sheets = experiment.sheets(prompts)
    if folder:
        by_hand.write_sheets(folder, sheets, prompts.read("evals/reading/by_hand"))
        if answers := by_hand.read_answers(folder, sheets, say):
            return experiment.score(model, sheets, answers)
    report("warning", experiment.notes())
    listed = [
        {
            "sheet": str(Path(folder or "", it.arm, by_hand.SHEET)),
            "questions": len(it.questions),
            "tokens": experiment.window.count(it.text),
        }
        for it in sheets
    ]
    lines = map("{sheet}: {questions:,} questions, {tokens:,} tokens".format_map, listed)
    show(json.dumps({"sheets": listed}, indent=2) if as_json else "\n".join(lines))
    if folder:
        say(
            "There are no answers yet. Give each sheet to a conversation of its own, put the reply"
            f" in the {by_hand.ANSWERS} beside it, and run this command again."
        )
    return None


def _reader(
    name: str | None, base_url: str | None, most: int | None, *, calls: bool
) -> "tuple[Model | None, Window]":
    """A dry run needs no key, and with no model named it needs no extra either."""
    from gkg_mcp.evaluation.reading.prompting import Window

    if name is None and not calls:
        return None, Window(most)
    if name is None:
        message = "Name a model, such as ollama/llama3.1, or add --dry-run."
        raise GkgError.of(Code.INVALID_SETTING, message, "--model")
    require_inspect()
    from gkg_mcp.evaluation.models import local, open_model

    if not calls and not open_model.is_local(name):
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
