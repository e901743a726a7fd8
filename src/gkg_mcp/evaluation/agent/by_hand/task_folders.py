"""Writing a folder for each arm, whose tasks.md has all that a model is told."""

import shlex
import sys
from collections.abc import Sequence
from pathlib import Path
from string import Template

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.agent.arms import Arm
from gkg_mcp.evaluation.agent.by_hand.sitting import (
    TASKS,
    TERMS,
    PosedTask,
    Sitting,
    StoredDatabase,
    Terms,
)
from gkg_mcp.evaluation.agent.exchanges import SCHEMA_TOOL
from gkg_mcp.evaluation.agent.servers import Database, serving
from gkg_mcp.evaluation.agent.workload import Progress, Workload
from gkg_mcp.locations import find, name_from


def write_folders(
    folder: Path, workload: Workload, arms: Sequence[Arm], max_calls: int, progress: Progress
) -> list[Sitting]:
    """An arm's folder that is there already is kept, so that the same command can score it."""
    folder = folder.resolve()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = f"{folder} cannot be written: {error.strerror}. Name another folder."
        raise GkgError.of(Code.INVALID_SETTING, message, "--by-hand") from None
    tasks = {
        case.task.id: PosedTask(question=case.task.question, database=case.database)
        for case in workload.cases
    }
    for terms_file in folder.glob(f"*/{TERMS}"):
        if Sitting.open(terms_file.parent).terms.tasks != tasks:
            raise _taken(folder, "other tasks")
    databases = workload.databases(folder / ".graphs", progress)
    stored = {name: _stored(database) for name, database in databases.items()}
    sittings = []
    for arm in arms:
        own = folder / (name_from(arm.name[-64:]) or "arm")
        sitting = Sitting(own, Terms(arm=arm, max_calls=max_calls, tasks=tasks, databases=stored))
        if not (own / TERMS).exists():
            own.mkdir(exist_ok=True)
            (own / TASKS).write_text(_tasks_page(sitting, workload, databases), encoding="utf-8")
            (own / TERMS).write_text(sitting.terms.model_dump_json(), encoding="utf-8")
        elif Sitting.open(own) != sitting:
            raise _taken(own, "other settings")
        sittings.append(sitting)
    return sittings


def _taken(folder: Path, contents: str) -> GkgError:
    message = f"{folder} is for {contents}. Give the flags that wrote it, or name a new folder."
    return GkgError.of(Code.INVALID_SETTING, message, "--by-hand")


def _stored(database: Database) -> StoredDatabase:
    settings = database.settings
    is_path = find(None, settings).named is None
    kept = {
        "graph": str(Path(settings.graph).expanduser().absolute()) if is_path else settings.graph,
        "home": str(settings.home.expanduser().absolute()),
        **settings.model_dump(include={"max_tokens", "timeout", "language"}),
    }
    return StoredDatabase(settings=kept, sqlite=database.sqlite)


def _tasks_page(sitting: Sitting, workload: Workload, databases: dict[str, Database]) -> str:
    arm = sitting.terms.arm
    prompts = Prompts(arm.prompts)
    with serving([arm], databases, in_process=True) as served:
        servers = {database: server for (_, database), server in served.items()}
    first = workload.cases[0]
    expects = dict.fromkeys(case.task.expect for case in workload.cases)
    sections = []
    for database, server in servers.items():
        sections.append(f"## Tasks about {database or workload.graph}")
        if server.instructions:
            sections.append(f"The server's instructions:\n\n````\n{server.instructions}\n````")
        sections += (
            f"{shlex.quote(case.task.id)} ({case.task.expect}): {case.task.question}"
            for case in workload.cases
            if case.database == database
        )
    forms = (
        f"- {expect}: "
        + Template(prompts.read(f"evals/agent_{expect}")).safe_substitute(question="").strip()
        for expect in expects
    )
    page = Template(prompts.read("evals/agent_by_hand")).safe_substitute(
        command=shlex.join([*_program(), "eval", "call", str(sitting.folder)]),
        task=shlex.quote(first.task.id),
        query_tool=next(
            tool.name for tool in servers[first.database].tools if tool.name != SCHEMA_TOOL
        ),
        max_calls=sitting.terms.max_calls,
        forms="\n".join(forms),
        tools="\n".join(servers[first.database].definitions),
        tasks="\n\n".join(sections),
    )
    return page + "\n"


def _program() -> list[str]:
    """In full, since the model's shell may not have this environment on its path."""
    script = Path(sys.executable).with_name("gkg-mcp")
    return [str(script)] if script.exists() else [sys.executable, "-m", "gkg_mcp"]
