"""What the model is told before its first call. An arm's own prompts may replace any of it."""

from string import Template

from gkg_mcp.assets import Prompts
from gkg_mcp.evaluation.agent.servers import Server
from gkg_mcp.evaluation.agent.suite import Task


def system_message(server: Server) -> str:
    text = Prompts(server.arm.prompts).read("evals/agent_system")
    return Template(text).safe_substitute(instructions=server.instructions).strip()


def user_message(server: Server, task: Task) -> str:
    text = Prompts(server.arm.prompts).read(f"evals/agent_{task.expect}")
    return Template(text).safe_substitute(question=task.question)
