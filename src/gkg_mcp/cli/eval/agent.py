"""`gkg-mcp eval agent`: score a model on tasks with the real server."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from shlex import quote
from typing import TYPE_CHECKING

from cyclopts.types import NonNegativeFloat, NonNegativeInt, PositiveInt

from gkg_mcp.cli.eval.output import (
    DryRunOption,
    JsonOption,
    NoCacheOption,
    OutOption,
    prepare,
    publish,
)
from gkg_mcp.cli.options import GraphOption, settings_with
from gkg_mcp.cli.streams import say, show
from gkg_mcp.errors import Code, GkgError

if TYPE_CHECKING:
    from gkg_mcp.evaluation.agent.arms import Arm
    from gkg_mcp.evaluation.agent.workload import Workload


def agent(
    *,
    model: str | None = None,
    base_url: str | None = None,
    graph: GraphOption = None,
    suite: str | None = None,
    arm: list[str] | None = None,
    encoding: list[str] | None = None,
    prompts: list[str] | None = None,
    limit: PositiveInt | None = None,
    questions: PositiveInt | None = None,
    seed: int = 0,
    by_hand: Path | None = None,
    max_turns: PositiveInt = 12,
    price: tuple[NonNegativeFloat, NonNegativeFloat] | None = None,
    retries: NonNegativeInt = 5,
    concurrency: PositiveInt = 8,
    no_cache: NoCacheOption = False,
    dry_run: DryRunOption = False,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Give a model the real server and tasks in plain words, and score its answers.

    Parameters
    ----------
    model
        A provider and a model that can call tools, such as anthropic/NAME or ollama/NAME.
    base_url
        The provider's address, where it is not the usual one.
    suite
        A YAML file of tasks, or a folder of questions with their SQLite databases. Default: the
        built-in tasks, which are about demo.
    arm
        What to compare: sql (a plain SQL tool), cypher, json, raw or a layout. The first is the
        baseline. Default for a folder of questions: sql,cypher.
    encoding
        A GOON layout to compare with RAW; repeat it for several. Default: GKG_LAYOUT, or kv.
    prompts
        A folder of prompts, or built-in. Repeat it to compare them.
    limit
        Run only this many tasks, spread over the suite.
    questions
        Run only this many tasks, picked at random.
    seed
        Which tasks --questions picks.
    by_hand
        Call no model: write the tasks in this folder. With --model, score the answers in it.
    max_turns
        How many times the model may speak in one task.
    price
        US dollars for a million tokens: of input, then of output.
    retries
        How often a call that is rate-limited or fails is tried again.
    concurrency
        How many tasks run at once.
    no_cache
        Ask the model anew, and neither read nor write the cache.
    """
    from gkg_mcp.evaluation.agent.arms import SQL, choose_arms
    from gkg_mcp.evaluation.question_sets import is_question_set

    settings = settings_with(graph=graph)
    in_folder = suite is not None and is_question_set(suite)
    if in_folder and graph:
        message = "A folder of questions has its own databases. Leave this out."
        raise GkgError.of(Code.INVALID_SETTING, message, "--graph")
    if in_folder and not (arm or encoding or prompts):
        arm = [SQL, "cypher"]
    arms = choose_arms(encoding or (), prompts or (), settings.chosen_layout, arm or ())
    from gkg_mcp.evaluation.agent.workload import Selection, load_workload

    load = partial(load_workload, suite, Selection(limit, questions, seed), settings, say)
    limits: dict[str, int] = {"max_turns": max_turns, "max_tokens": settings.max_tokens}
    if questions:
        limits |= {"questions": questions, "seed": seed}
    if dry_run:
        _show_estimate(load(), arms, max_turns, as_json)
    elif by_hand:
        from gkg_mcp.evaluation.agent.by_hand.marking import NOTE, mark
        from gkg_mcp.evaluation.agent.by_hand.task_folders import write_folders

        prepare(out)
        workload = load()
        sittings = write_folders(by_hand, workload, arms, max_turns, say)
        begun = any(sitting.attempts() for sitting in sittings)
        for sitting in sittings:
            (say if model and begun else show)(
                f"{sitting.folder / 'tasks.md'}: {sitting.progress()}"
            )
        if model is None or not begun:
            say("Give each file to a fresh model. To score, run this again with --model NAME.")
            return
        samples = mark(workload.cases, sittings)
        publish(workload.run(model, arms, samples, limits, NOTE), out, as_json)
    elif model is None:
        message = "Name a model, such as anthropic/NAME or ollama/NAME, or ask for --dry-run."
        raise GkgError.of(Code.INVALID_SETTING, message, "--model")
    else:
        from gkg_mcp.evaluation.models import require_inspect

        require_inspect()
        from gkg_mcp.evaluation.agent.run import RunLimits, connect_agent, run_agent
        from gkg_mcp.evaluation.models.inspect_runner import RunOptions

        prepare(out)
        workload = load()
        connected = connect_agent(model, base_url)
        running = RunOptions(settings.home, say, retries, concurrency, cache=not no_cache)
        with workload.served(arms, say) as servers:
            terms = RunLimits(max_turns, price)
            samples = run_agent(workload.cases, servers, connected, running, terms)
        say(f"To read the conversations: inspect view --log-dir {quote(str(running.logs))}")
        publish(workload.run(model, arms, samples, limits), out, as_json)


def _show_estimate(
    workload: "Workload", arms: Sequence["Arm"], max_turns: int, as_json: bool
) -> None:
    from gkg_mcp.evaluation.agent.cost_estimate import estimate

    with workload.served(arms, say) as servers:
        found = estimate(workload.cases, servers, max_turns)
    show(json.dumps(asdict(found)) if as_json else str(found))
