"""Putting the prompts to a model, and judging its replies."""

from collections.abc import Sequence
from dataclasses import replace

from inspect_ai import dataset
from inspect_ai.log import EvalSample
from inspect_ai.model import Model
from inspect_ai.scorer import CORRECT, INCORRECT, Score, Scorer, Target, accuracy, scorer
from inspect_ai.solver import TaskState, generate

from gkg_mcp.evaluation.models.inspect_runner import RunOptions, failure, run_task
from gkg_mcp.evaluation.reading.prompting import Prompted
from gkg_mcp.evaluation.reading.scoring import Truth
from gkg_mcp.evaluation.results import Outcome, Sample


def ask(posed: Sequence[Prompted], model: Model, running: RunOptions) -> tuple[Sample, ...]:
    """One sample for each question and encoding."""
    calls = [
        dataset.Sample(
            id=f"{it.question.id} {arm}",
            input=it.prompts[arm],
            target=list(it.question.truth.values),
            metadata={"kind": it.question.kind, "arm": arm, "entity": it.question.truth.entity},
        )
        for it in posed
        if it.fits
        for arm in it.asked_in
    ]
    done = run_task("reading", calls, generate(), model, running, _exact()) if calls else []
    replies = {reply.id: reply for reply in done}
    samples: list[Sample] = []
    for it in posed:
        judged = [
            _judge(it, arm, replies.get(f"{it.question.id} {it.first_alike(arm)}"))
            for arm in it.prompts
        ]
        # A provider may be the first to say that a prompt is too long.
        if any(sample.outcome == Outcome.LEFT_OUT for sample in judged):
            judged = [replace(sample, outcome=Outcome.LEFT_OUT) for sample in judged]
        samples += judged
    return tuple(samples)


def _judge(posed: Prompted, arm: str, reply: EvalSample | None) -> Sample:
    question = posed.question
    sample = Sample(question.id, question.kind, arm, Outcome.LEFT_OUT, expected=str(question.truth))
    if reply is None or (reply.output.choices and reply.output.stop_reason == "model_length"):
        return sample
    if cause := failure(reply):
        return replace(sample, outcome=Outcome.FAILED, answer=cause)
    output = reply.output
    sample = replace(
        sample,
        outcome=Outcome.CORRECT if question.truth.accepts(output.completion) else Outcome.WRONG,
        input_tokens=posed.tokens[arm],
        answer=output.completion,
        seconds=round(output.time or 0.0, 3),
    )
    if not (usage := output.usage):
        return sample
    cached = (usage.input_tokens_cache_read or 0) + (usage.input_tokens_cache_write or 0)
    return replace(
        sample,
        input_tokens=usage.input_tokens + cached,
        output_tokens=usage.output_tokens,
        cost=usage.total_cost,
    )


@scorer(metrics=[accuracy()], name="exact")
def _exact() -> Scorer:
    """The same judgement, for Inspect's log viewer."""

    async def score(state: TaskState, target: Target) -> Score:
        reply = state.output.completion
        right = Truth(tuple(target), state.metadata["entity"]).accepts(reply)
        return Score(value=CORRECT if right else INCORRECT, answer=reply)

    return score
