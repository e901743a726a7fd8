"""What a run would take, from the texts that the real servers give."""

from collections.abc import Sequence
from dataclasses import dataclass

from gkg_mcp.evaluation.agent.ground_truth import Case
from gkg_mcp.evaluation.agent.prompts import system_message, user_message
from gkg_mcp.evaluation.agent.servers import Server, Servers
from gkg_mcp.response.token_counting import count_tokens

# The model asks for the schema, sends one query, and answers.
SHORTEST_TURNS = 3


@dataclass(frozen=True)
class Estimate:
    tasks: int
    arms: tuple[str, ...]
    calls: int
    most_calls: int
    input_tokens: int

    def __str__(self) -> str:
        return (
            f"Tasks: {self.tasks:,}. Arms: {', '.join(self.arms)}.\n"
            f"With one query a task: {self.calls:,} calls to the model and "
            f"{self.input_tokens:,} tokens of input (cl100k_base), plus the results.\n"
            f"At most: {self.most_calls:,} calls."
        )


def estimate(cases: Sequence[Case], servers: Servers, max_turns: int) -> Estimate:
    arms = tuple(dict.fromkeys(arm for arm, _ in servers))
    attempts, turns = len(cases) * len(arms), min(SHORTEST_TURNS, max_turns)
    return Estimate(
        tasks=len(cases),
        arms=arms,
        calls=attempts * turns,
        most_calls=attempts * max_turns,
        input_tokens=sum(
            _input_tokens([case for case in cases if case.database == database], server, turns)
            for (_, database), server in servers.items()
        ),
    )


def _input_tokens(cases: Sequence[Case], server: Server, turns: int) -> int:
    """Every turn sends the whole conversation again, and from the second on it holds the schema."""
    tools = sum(map(count_tokens, server.definitions))
    opening = tools + count_tokens(system_message(server))
    schema = count_tokens(server.call("get_schema", {}).text)
    return sum(
        turns * (opening + count_tokens(user_message(server, case.task))) + (turns - 1) * schema
        for case in cases
    )
