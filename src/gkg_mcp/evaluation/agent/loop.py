"""The agent's loop: ask the model, run its calls on the server, and repeat until it answers.

Inspect's own loop checks a call against the tool's schema and words the errors itself. Here the
arguments reach the server as the model wrote them, and the model reads the server's own reply.
"""

import time

import anyio.to_thread
from inspect_ai.model import CachePolicy, ChatMessageTool, ModelOutput, get_model
from inspect_ai.solver import Generate, Solver, TaskState, solver
from inspect_ai.tool import ToolCall, ToolInfo, ToolParams
from inspect_ai.util import StoreModel
from mcp.types import Tool
from pydantic import Field

from gkg_mcp.evaluation.agent.exchanges import Exchange
from gkg_mcp.evaluation.agent.scoring import final_answer
from gkg_mcp.evaluation.agent.servers import Reply, Server, Servers


class Record(StoreModel):
    """What one attempt at a task took. A turn from the cache counts as it did when it was paid."""

    answer: str | None = None
    too_long: bool = False
    exchanges: list[Exchange] = Field(default_factory=list)
    input_tokens: int = 0
    output_tokens: int = 0
    cost: float | None = None
    seconds: float = 0.0


@solver
def agent_loop(servers: Servers, max_turns: int, cache: bool) -> Solver:
    async def solve(state: TaskState, generate: Generate) -> TaskState:
        server = servers[state.metadata["arm"], state.metadata["database"]]
        record = state.store_as(Record)
        tools = [_tool_info(tool) for tool in server.tools]
        # Two arms may open with the same words. With one entry between them, the later reply
        # would replace the earlier, and a resumed run would stray from the turns it has paid for.
        scopes = {"task": state.metadata["task"], "arm": server.arm.name}
        policy = cache and CachePolicy(expiry=None, scopes=scopes)
        for _ in range(max_turns):
            state.output = await get_model().generate(state.messages, tools, cache=policy)
            _count(state.output, record)
            if state.output.stop_reason == "model_length":
                record.too_long = True
                break
            state.messages.append(state.output.message)
            if not (calls := state.output.message.tool_calls):
                record.answer = final_answer(state.output.completion)
                break
            for call in calls:
                state.messages.append(await _run(call, server, record))
        return state

    return solve


def _tool_info(tool: Tool) -> ToolInfo:
    # Inspect would close the schema, which the server leaves open on purpose.
    parameters = ToolParams.model_validate({"additionalProperties": None} | tool.input_schema)
    return ToolInfo(name=tool.name, description=tool.description or "", parameters=parameters)


def _count(output: ModelOutput, record: Record) -> None:
    record.seconds += output.time or 0
    if usage := output.usage:
        cached = (usage.input_tokens_cache_read or 0) + (usage.input_tokens_cache_write or 0)
        record.input_tokens += usage.input_tokens + cached
        record.output_tokens += usage.output_tokens
        if usage.total_cost is not None:
            record.cost = (record.cost or 0) + usage.total_cost


async def _run(call: ToolCall, server: Server, record: Record) -> ChatMessageTool:
    started = time.monotonic()
    if call.parse_error:
        reply = Reply(call.parse_error, is_error=True)
    else:
        reply = await anyio.to_thread.run_sync(
            server.call, call.function, call.arguments, abandon_on_cancel=True
        )
    record.seconds += time.monotonic() - started
    exchange = Exchange(call.function, call.arguments, reply.text, reply.is_error)
    record.exchanges = [*record.exchanges, exchange]
    return ChatMessageTool(content=reply.text, tool_call_id=call.id, function=call.function)
