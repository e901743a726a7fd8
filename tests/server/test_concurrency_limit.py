import anyio

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import GkgError
from gkg_mcp.server.concurrency_limit import CallLimit


def test_calls_wait_in_order_and_those_past_the_queue_or_the_deadline_are_told_busy():
    events = []

    async def call(capacity, name, seconds, done):
        try:
            with capacity.place():
                async with capacity.turn(Deadline(seconds)):
                    events.append(f"{name} runs")
                    await done.wait()
        except GkgError as error:
            events.append(f"{name} {error.problems[0].code}")

    async def crowd():
        capacity, done = CallLimit(running=1, waiting=2), anyio.Event()
        async with anyio.create_task_group() as tasks:
            for name, seconds in ("a", 60), ("b", 0), ("c", 60), ("d", 60), ("e", 60):
                tasks.start_soon(call, capacity, name, seconds, done)
                await anyio.wait_all_tasks_blocked()
            done.set()

    anyio.run(crowd)
    assert events == ["a runs", "b busy", "e busy", "c runs", "d runs"]
