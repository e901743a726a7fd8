"""What `eval reading` and `eval agent` find: one sample for each question and arm."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal


class Outcome(StrEnum):
    """Only `CORRECT` and `WRONG` enter an accuracy. The others are counted beside it."""

    CORRECT = "correct"
    WRONG = "wrong"
    FAILED = "failed"  # The call to the model failed.
    LEFT_OUT = "left_out"  # The prompt was too long for the model, in this arm or another.


@dataclass(frozen=True)
class Sample:
    """One question in one arm: an encoding or a set of prompts. `id` pairs it across arms."""

    id: str
    kind: str
    arm: str
    outcome: Outcome
    input_tokens: int = 0
    output_tokens: int = 0
    calls: int | None = None  # Tool calls, where the model has tools.
    valid_first_query: bool | None = None
    cost: float | None = None  # In US dollars, where the model's price is known.
    seconds: float = 0.0
    expected: str = ""
    answer: str = ""  # For a failed call, why it failed.
    queries: int | None = None  # The tool calls that did not ask for the schema.
    schema_tokens: int = 0
    query_tokens: int = 0
    reply_tokens: int = 0

    @property
    def tokens(self) -> int:
        return self.input_tokens + self.output_tokens


@dataclass(frozen=True)
class Run:
    """Every sample of one eval. The first of `arms` is the baseline that the rest are tested on.

    `settings` is what else it takes to repeat the run, such as the seed. `notes` are cautions
    that the reports print beside the figures.
    """

    eval: Literal["reading", "agent"]
    model: str
    graph: str
    suite: str
    arms: tuple[str, ...]
    samples: tuple[Sample, ...]
    settings: Mapping[str, str | int | float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
