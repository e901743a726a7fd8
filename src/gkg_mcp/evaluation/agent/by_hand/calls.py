"""Making the calls that a model has written as lines, and recording them and its answers."""

import json
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from gkg_mcp.errors import Code, GkgError, nearest
from gkg_mcp.evaluation.agent.by_hand.sitting import Entry, Sitting, Terms
from gkg_mcp.evaluation.agent.exchanges import Exchange
from gkg_mcp.evaluation.agent.scoring import final_answer
from gkg_mcp.settings import load_settings

if TYPE_CHECKING:
    from gkg_mcp.evaluation.agent.servers import Server, Servers

_LINE = re.compile(r"""((?:'[^']*'|"'"|[^\s'"])+)\s+([A-Za-z_]+)\b:?(.*)""", re.DOTALL)


@dataclass(frozen=True)
class Line:
    """`verb` is a tool's name, or ANSWER."""

    task: str
    verb: str
    text: str

    @property
    def is_answer(self) -> bool:
        return self.verb.upper() == "ANSWER"


def read_lines(text: str, sitting: Sitting) -> list[Line]:
    """All are read before any is run, so that a slip costs no call. An indented line continues."""
    lines = []
    for written in filter(None, map(str.strip, re.split(r"\n(?=\S)", text))):
        if not (match := _LINE.fullmatch(written)):
            raise _refusal("Write a task's id, then a tool's name or ANSWER:.", written)
        [task] = shlex.split(match[1])
        if task not in sitting.terms.tasks:
            alike = nearest(task, sitting.terms.tasks, most=1)
            hint = "".join(f' Did you mean "{one}"?' for one in alike)
            raise _refusal(f"There is no such task.{hint} To go on with a line, indent.", written)
        lines.append(Line(task, match[2], match[3].strip()))
    return lines


def _refusal(message: str, line: str) -> GkgError:
    return GkgError.of(Code.INVALID_VALUE, f"{message} Nothing was run.", line[:60])


def run_lines(lines: Sequence[Line], sitting: Sitting) -> Iterator[str]:
    """What to show for each call, once it is in the log."""
    terms, attempts = sitting.terms, sitting.attempts()
    needed = {terms.tasks[line.task].database for line in lines if not line.is_answer}
    with _serving(terms, needed) as servers:
        for line in lines:
            if line.is_answer:
                sitting.record(Entry(task=line.task, answer=final_answer(line.text)))
                continue
            heading, made = f"== {line.task} {line.verb}", attempts[line.task].exchanges
            if len(made) >= terms.max_calls:
                yield f"{heading}\nThis task has had its {terms.max_calls} calls. Answer it."
                continue
            made.append(_exchange(line, servers[terms.arm.name, terms.tasks[line.task].database]))
            sitting.record(Entry(task=line.task, exchange=made[-1]))
            yield f"{heading}\n{made[-1].reply}"


def _serving(terms: Terms, needed: set[str]) -> AbstractContextManager["Servers"]:
    if not needed:  # Answers alone are spared the second that it takes to import MCP.
        return nullcontext({})
    from gkg_mcp.evaluation.agent.servers import Database, serving

    stored = {name: terms.databases[name] for name in needed}
    opened = {
        name: Database(load_settings(**it.settings), it.sqlite) for name, it in stored.items()
    }
    return serving([terms.arm], opened, in_process=True)


def _exchange(line: Line, server: "Server") -> Exchange:
    arguments = _arguments(line, server)
    if arguments is None:
        refusal = "The arguments are not a JSON object."
        return Exchange(line.verb, {"text": line.text}, refusal, is_error=True)
    reply = server.call(line.verb, arguments)
    return Exchange(line.verb, arguments, reply.text, reply.is_error)


def _arguments(line: Line, server: "Server") -> dict[str, Any] | None:
    """A JSON object, or else the bare text of the one argument that the tool requires."""
    if not line.text:
        return {}
    if line.text.startswith("{"):
        try:
            return dict(json.loads(line.text, strict=False))
        except (ValueError, RecursionError):
            return None
    schemas = (tool.input_schema for tool in server.tools if tool.name == line.verb)
    required = next(schemas, {}).get("required")
    return {required[0]: line.text} if required else None
