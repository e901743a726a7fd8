"""The conversation: the draft goes out, and a reply's problems go back at most twice."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path
from string import Template
from tempfile import TemporaryDirectory

from gkg_mcp.assets import Prompts
from gkg_mcp.discovery.draft_graph_file import Draft
from gkg_mcp.discovery.llm.add_table_locations import completed
from gkg_mcp.discovery.llm.api_clients import Message, Model, NoReplyError
from gkg_mcp.discovery.llm.check_on_data import DataCheck, check_on_files
from gkg_mcp.discovery.llm.prompts import rules, tables_prompt
from gkg_mcp.discovery.llm.validate_reply import validated
from gkg_mcp.discovery.yaml_output import printable
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.errors import GkgError, GraphFileError

Progress = Callable[[str], None]

REPLIES = 3
_MOST_PROBLEMS = 30


def refined_files(draft: Draft, model: Model, progress: Progress, *, samples: bool) -> Draft:
    """The model's graph file or, with a warning, `draft`, whose survey must still be open."""
    return _refined(draft, check_on_files(draft, embedded_engine()), model, progress, samples)


def refined_database(
    draft: Draft, engine: Engine, model: Model, progress: Progress, *, samples: bool
) -> Draft:
    """The model's graph file or, with a warning, `draft`."""
    return _refined(draft, nullcontext(DataCheck(draft, engine)), model, progress, samples)


def _refined(
    draft: Draft,
    trying: AbstractContextManager[DataCheck],
    model: Model,
    progress: Progress,
    samples: bool,
) -> Draft:
    def say(line: str) -> None:
        progress(printable(line))  # a reply may hold a terminal's escape codes

    say(_notice(draft, model, samples))
    try:
        with trying as trial, TemporaryDirectory(prefix="gkg-reply-") as folder:
            return _converse(trial, model, Path(folder) / "reply.yaml", say, samples)
    except (NoReplyError, GkgError) as error:
        say(f"warning: {error} This is the draft that was made without a model.")
        return draft


def _notice(draft: Draft, model: Model, samples: bool) -> str:
    what = f"the draft, and the columns of {len(draft.tables)} table{'s' * (len(draft.tables) > 1)}"
    values = (
        "with three sample rows of each and the draft's example values (--no-samples sends none)"
        if samples
        else "with no value from the data"
    )
    return f"Sending to {model.name} at {model.host}: {what}, {values}."


def _converse(trial: DataCheck, model: Model, path: Path, say: Progress, samples: bool) -> Draft:
    prompts = Prompts()
    request = tables_prompt(trial.draft, prompts, samples=samples)
    system = f"{rules(prompts)}\n\n{prompts.read('discovery/reply')}"
    messages: list[Message] = [{"role": "user", "content": request}]
    for number in range(1, REPLIES + 1):
        reply = model.reply(system, messages).encode(errors="replace").decode()
        say(f"Checking reply {number} of at most {REPLIES}")
        try:
            return _accepted(reply, trial, model, path)
        except GraphFileError as error:
            problems = [str(one).replace(f"{path}:", "line ") for one in error.problems]
        listed = [f"- {one}" for one in problems[:_MOST_PROBLEMS]]
        for line in listed:
            say(line)
        again = Template(prompts.read("discovery/problems"))
        messages.append({"role": "assistant", "content": reply.strip() or "…"})
        messages.append({"role": "user", "content": again.substitute(problems="\n".join(listed))})
    raise NoReplyError(f"None of the model's {REPLIES} replies passed the checks.")


def _accepted(reply: str, trial: DataCheck, model: Model, path: Path) -> Draft:
    draft = trial.draft
    columns = {table.name: table.columns for table in draft.tables}
    graph_file = validated(reply, columns, path, {one.name: one.secrets for one in draft.tables})
    mapped = {entry.table for entry in graph_file.entries}
    notes = (
        f"Revised by {model.name}, and checked against the data.",
        *(f"The model left out {one.name}." for one in draft.tables if one.name not in mapped),
        *draft.notes,
    )
    text = completed(graph_file, draft, notes)
    ontology = trial.ontology_of(text, path)
    return replace(
        draft,
        text=text,
        entities=tuple(ontology.entities),
        relationships=tuple(one.signature for one in ontology.variants),
        notes=notes,
    )
