"""`gkg-mcp eval agent`: score a model on tasks with the real server."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from shlex import quote
from typing import TYPE_CHECKING

from cyclopts.types import NonNegativeFloat, NonNegativeInt, PositiveInt

from gkg_mcp.assets import EVALS
from gkg_mcp.cli.eval.output import (
    DryRunOption,
    JsonOption,
    NoCacheOption,
    OutOption,
    prepare,
    publish,
)
from gkg_mcp.cli.options import GraphOption, opened, settings_with
from gkg_mcp.cli.streams import say, show
from gkg_mcp.errors import Code, GkgError

if TYPE_CHECKING:
    from gkg_mcp.evaluation.agent.ground_truth import Case
    from gkg_mcp.evaluation.agent.server_processes import Server
    from gkg_mcp.evaluation.agent.suite import Task
    from gkg_mcp.settings import Settings


def agent(
    *,
    model: str | None = None,
    base_url: str | None = None,
    graph: GraphOption = None,
    suite: str | None = None,
    encoding: list[str] | None = None,
    prompts: list[str] | None = None,
    limit: PositiveInt | None = None,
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
        A YAML file of tasks. Default: the built-in tasks, which are about demo.
    encoding
        A GOON layout to compare with RAW; repeat it for several. Default: GKG_LAYOUT, or kv.
    prompts
        A folder of prompts, or built-in. Repeat it to compare them.
    limit
        Run only this many tasks, spread over the suite.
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
    from gkg_mcp.evaluation.agent.arms import choose_arms
    from gkg_mcp.evaluation.agent.server_processes import serving
    from gkg_mcp.evaluation.models import require_inspect
    from gkg_mcp.evaluation.results import Run

    settings = settings_with(graph=graph)
    arms = choose_arms(encoding or (), prompts or (), settings.layout)
    suite_name, tasks = _tasks(suite, settings, limit)
    if dry_run:
        _cases(tasks, settings)
        with serving(arms, settings) as servers:
            _show_estimate(tasks, servers, max_turns, as_json)
        return
    if model is None:
        message = "Name a model, such as anthropic/NAME or ollama/NAME, or ask for --dry-run."
        raise GkgError.of(Code.INVALID_SETTING, message, "--model")
    require_inspect()
    from gkg_mcp.evaluation.agent.run import RunLimits, connect_agent, run_agent
    from gkg_mcp.evaluation.models.inspect_runner import RunOptions

    prepare(out)
    connected = connect_agent(model, base_url)
    graph_name, cases = _cases(tasks, settings)
    running = RunOptions(settings.home, say, retries, concurrency, cache=not no_cache)
    with serving(arms, settings) as servers:
        samples = run_agent(cases, servers, connected, running, RunLimits(max_turns, price))
    say(f"To read the conversations: inspect view --log-dir {quote(str(running.logs))}")
    names = tuple(arm.name for arm in arms)
    limits = {"max_turns": max_turns, "max_tokens": settings.max_tokens}
    publish(Run("agent", model, graph_name, suite_name, names, samples, limits), out, as_json)


def _tasks(suite: str | None, settings: "Settings", limit: int | None) -> tuple[str, list["Task"]]:
    from gkg_mcp.evaluation.agent.suite import AgentSuite
    from gkg_mcp.evaluation.suites import find_suite, load_suite

    if suite is None and settings.graph != "demo":
        message = "The built-in tasks are about demo. Write this graph's as docs/evals.md says."
        raise GkgError.of(Code.INVALID_SETTING, message, "--suite")
    path = find_suite(suite) if suite else EVALS / "agent.yaml"
    loaded = load_suite(path, AgentSuite)
    return loaded.name or path.stem, loaded.spread(limit)


def _cases(tasks: Sequence["Task"], settings: "Settings") -> tuple[str, list["Case"]]:
    from gkg_mcp.evaluation.agent.ground_truth import with_truths

    with opened(settings) as graph:
        return graph.name, with_truths(tasks, graph, settings.timeout)


def _show_estimate(
    tasks: Sequence["Task"], servers: Sequence["Server"], max_turns: int, as_json: bool
) -> None:
    from gkg_mcp.evaluation.agent.cost_estimate import estimate

    found = estimate(tasks, servers, max_turns)
    show(json.dumps(asdict(found)) if as_json else str(found))
