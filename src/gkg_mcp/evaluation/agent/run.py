"""Running every task in every arm, and judging what came of each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from inspect_ai import dataset
from inspect_ai.log import EvalSample
from inspect_ai.model import ChatMessageSystem, ChatMessageUser, Model
from inspect_ai.scorer import CORRECT, INCORRECT, Score, Scorer, Target, accuracy, scorer
from inspect_ai.solver import TaskState

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.agent.exchanges import EffortCounter
from gkg_mcp.evaluation.agent.ground_truth import Case
from gkg_mcp.evaluation.agent.loop import Record, agent_loop
from gkg_mcp.evaluation.agent.prompts import system_message, user_message
from gkg_mcp.evaluation.agent.servers import Server, Servers
from gkg_mcp.evaluation.models.inspect_runner import RunOptions, failure, run_task
from gkg_mcp.evaluation.models.local import LocalModel
from gkg_mcp.evaluation.models.open_model import connect
from gkg_mcp.evaluation.results import Outcome, Sample


@dataclass(frozen=True)
class RunLimits:
    """`price` is in US dollars for a million tokens: of input, then of output."""

    max_turns: int
    price: tuple[float, float] | None = None


def connect_agent(name: str, base_url: str | None) -> Model:
    model = connect(name, base_url)
    if isinstance(model.api, LocalModel):
        message = f"{name} cannot call tools. Choose another model, or run `eval reading`."
        raise GkgError.of(Code.INVALID_SETTING, message, "--model")
    # Under `strict`, which Inspect asks of OpenAI-compatible endpoints, a model could write only
    # the keys that the tool's schema sketches.
    if hasattr(model.api, "strict_tools"):
        model.api.strict_tools = False
    return model


def run_agent(
    cases: Sequence[Case],
    servers: Servers,
    model: Model,
    running: RunOptions,
    terms: RunLimits,
) -> tuple[Sample, ...]:
    # Arms take turns, so that a provider's bad minute falls on all of them alike.
    pairs = [
        (case, server)
        for case in cases
        for (_, database), server in servers.items()
        if database == case.database
    ]
    attempts = run_task(
        "agent",
        [_posed(case, server) for case, server in pairs],
        agent_loop(servers, terms.max_turns, running.cache),
        model,
        running,
        _exact({case.task.id: case for case in cases}),
    )
    counter = EffortCounter()
    samples = [
        _sample(case, server.arm.name, attempt, terms, counter)
        for (case, server), attempt in zip(pairs, attempts, strict=True)
    ]
    too_long = {sample.id for sample in samples if sample.outcome == Outcome.LEFT_OUT}
    return tuple(
        replace(sample, outcome=Outcome.LEFT_OUT) if sample.id in too_long else sample
        for sample in samples
    )


def _posed(case: Case, server: Server) -> dataset.Sample:
    return dataset.Sample(
        id=f"{case.task.id} ({server.arm.name})",
        input=[
            ChatMessageSystem(content=system_message(server)),
            ChatMessageUser(content=user_message(server, case.task)),
        ],
        target=case.expected,
        metadata={"task": case.task.id, "arm": server.arm.name, "database": case.database},
    )


@scorer(metrics=[accuracy()], name="exact")
def _exact(cases: dict[str, Case]) -> Scorer:
    """Puts each verdict in Inspect's log, for its viewer."""

    async def score(state: TaskState, target: Target) -> Score:
        answer = state.store_as(Record).answer
        right = cases[state.metadata["task"]].is_solved_by(answer)
        return Score(value=CORRECT if right else INCORRECT, answer=answer)

    return score


def _sample(
    case: Case, arm: str, attempt: EvalSample, terms: RunLimits, counter: EffortCounter
) -> Sample:
    record = attempt.store_as(Record)
    if record.too_long:
        outcome, answer = Outcome.LEFT_OUT, ""
    elif why := failure(attempt):
        outcome, answer = Outcome.FAILED, why
    elif record.answer is None:
        outcome, answer = Outcome.WRONG, f"No answer after {terms.max_turns} turns."
    else:
        outcome = Outcome.CORRECT if case.is_solved_by(record.answer) else Outcome.WRONG
        answer = record.answer
    sample = Sample(
        id=case.task.id,
        kind=case.task.shape,
        arm=arm,
        outcome=outcome,
        input_tokens=record.input_tokens,
        output_tokens=record.output_tokens,
        cost=_cost(record, terms.price),
        seconds=round(record.seconds, 3),
        expected=case.expected,
        answer=answer,
    )
    return counter.added_to(sample, case.database, record.exchanges)


def _cost(record: Record, price: tuple[float, float] | None) -> float | None:
    if price is None:
        return record.cost
    return (record.input_tokens * price[0] + record.output_tokens * price[1]) / 1e6
