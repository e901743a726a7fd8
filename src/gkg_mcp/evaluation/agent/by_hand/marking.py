"""Scoring the logs of the arms' folders into the samples of a report."""

from collections.abc import Sequence
from dataclasses import replace

from gkg_mcp.evaluation.agent.by_hand.sitting import Attempt, Sitting
from gkg_mcp.evaluation.agent.exchanges import EffortCounter
from gkg_mcp.evaluation.agent.ground_truth import Case
from gkg_mcp.evaluation.results import Outcome, Sample

NOTE = (
    "The model sat this by hand, with many tasks in one conversation. Tokens are those of its "
    "calls and their replies, in cl100k_base. A task with no answer counts as wrong."
)


def mark(cases: Sequence[Case], sittings: Sequence[Sitting]) -> tuple[Sample, ...]:
    logs = {sitting.terms.arm.name: sitting.attempts() for sitting in sittings}
    counter = EffortCounter()
    return tuple(
        _sample(case, arm, attempts[case.task.id], counter)
        for case in cases
        for arm, attempts in logs.items()
    )


def _sample(case: Case, arm: str, attempt: Attempt, counter: EffortCounter) -> Sample:
    outcome = Outcome.CORRECT if case.is_solved_by(attempt.answer) else Outcome.WRONG
    answer = "No answer." if attempt.answer is None else attempt.answer
    bare = Sample(
        case.task.id, case.task.shape, arm, outcome, expected=case.expected, answer=answer
    )
    it = counter.added_to(bare, case.database, attempt.exchanges)
    read = it.schema_tokens + it.reply_tokens
    return replace(it, input_tokens=read, output_tokens=it.query_tokens)
