"""A text-to-SQL question set in a folder: its questions, its SQLite databases and its gold rows.

Defog's, Spider's and BIRD's sets are read as they are published.
"""

import codecs
import json
import sqlite3
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self, TypeAlias

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import Code, GkgError, Problem
from gkg_mcp.evaluation import sqlite_reading
from gkg_mcp.locations import name_from, named_graphs
from gkg_mcp.settings import Settings

Row: TypeAlias = tuple[object, ...]

MAX_BYTES = 64 * 1024**2
_MOST_PROBLEMS = 10
_QUESTION_FILES = ("questions.jsonl", "questions.json", "dev.jsonl", "dev.json")
_DATABASE_SUFFIXES = (".sqlite", ".sqlite3", ".db")
_SPELLINGS = {
    "db": ("db", "db_id", "db_name"),
    "question": ("question",),
    # Spider's `sql` is a parse tree, and its `query` is the text.
    "sql": ("sql", "SQL", "query"),
    "category": ("category", "difficulty"),
    "hint": ("instructions", "evidence"),
    "cypher": ("cypher",),
}


@dataclass(frozen=True)
class Question:
    """`number` is its line in the file, or its place in the list. `hint` is asked along with it."""

    number: int
    database: str
    text: str
    sql: str
    category: str | None = None
    hint: str | None = None
    cypher: str | None = None

    @property
    def id(self) -> str:
        return f"{name_from(self.database) or 'db'}-{self.number}"


@dataclass(frozen=True)
class QuestionSet:
    """`databases` has the SQLite file of each database that a question is about."""

    name: str
    questions: tuple[Question, ...]
    databases: Mapping[str, Path]

    def only(self, *questions: Question) -> Self:
        databases = {one.database: self.databases[one.database] for one in questions}
        return replace(self, questions=questions, databases=databases)


def is_question_set(suite: str | Path) -> bool:
    """Whether `--suite` names a folder of questions or its JSON file, and not a YAML suite."""
    path = Path(suite)
    if path.suffix.lower() == ".json" and path.is_file():  # A YAML suite may be written as JSON.
        with path.open("rb") as file:
            return file.read(1024).removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"[")
    return path.is_dir() or path.suffix.lower() == ".jsonl"


def load_question_set(suite: str | Path) -> QuestionSet:
    """The set in this folder, or the one that this JSON file lists."""
    path = Path(suite).resolve()
    file = _question_file(path) if path.is_dir() else path
    questions: list[Question] = []
    problems: list[Problem] = []
    for number, entry in _entries(file):
        try:
            questions.append(_question(number, entry, f"{file}:{number}"))
        except GkgError as error:
            problems += error.problems
    if problems:
        raise GkgError(*problems[:_MOST_PROBLEMS])
    if not questions:
        raise _error("There is no question in this file.", file)
    names = dict.fromkeys(question.database for question in questions)
    databases = {name: _database_file(name, file.parent) for name in names}
    return QuestionSet(file.parent.name, tuple(questions), databases)


def gold_rows(database: Path, sql: str, seconds: float = 30) -> list[Row]:
    """What the SQL gives in SQLite. It may only read, and only this database."""
    try:
        with sqlite_reading.read_only(database, Deadline(seconds)) as opened:
            return sqlite_reading.select(opened, sql).fetchall()
    except (sqlite3.Error, ValueError) as error:
        cause = {
            "interrupted": f"it takes over {seconds:g} seconds. GKG_TIMEOUT allows more",
            "not authorized": "it must be a SELECT",
        }.get(str(error), str(error).rstrip("."))
        raise _error(f"The gold SQL fails in SQLite: {cause}.", database) from None


def import_databases(
    questions: QuestionSet, home: Path, settings: Settings, progress: Callable[[str], None]
) -> dict[str, Settings]:
    """Import each database that `home` lacks, as `import files` does, and say how to open it."""
    from gkg_mcp.importers.files.importer import files_importer
    from gkg_mcp.importers.named.run_import import Target, run_import

    opening: dict[str, Settings] = {}
    for place, (database, file) in enumerate(questions.databases.items(), 1):
        name = name_from(database)[:56] or "db"
        while any(name == other.graph for other in opening.values()):
            name += f"-{place}"
        own = opening[database] = settings.model_copy(update={"home": home, "graph": name})
        if name in (folder.name for folder in named_graphs(own)):
            continue
        progress(f"Importing database {place} of {len(questions.databases)}: {database}")
        try:
            run_import(files_importer([str(file)], {}), Target(name), own, lambda _: None)
        except GkgError as error:
            cause = Problem(Code.INVALID_SUITE, "This database cannot be imported.", str(file))
            raise GkgError(cause, *error.problems) from None
    return opening


@contextmanager
def throwaway_graphs(
    questions: QuestionSet, settings: Settings, progress: Callable[[str], None]
) -> Iterator[dict[str, Settings]]:
    """For each database, the settings that open its graph. The user's own graphs are untouched."""
    with TemporaryDirectory(prefix="gkg-questions-", ignore_cleanup_errors=True) as home:
        yield import_databases(questions, Path(home), settings, progress)


def _question_file(folder: Path) -> Path:
    for name in _QUESTION_FILES:
        if (folder / name).is_file():
            return folder / name
    found = sorted(
        file
        for file in folder.glob("*.json*")
        if file.suffix in (".json", ".jsonl") and not file.stem.endswith("tables")
    )
    if len(found) == 1:
        return found[0]
    if found:
        names = ", ".join(file.name for file in found[:_MOST_PROBLEMS])
        raise _error(f"Give the path of the file that has the questions: one of {names}.", folder)
    wanted = 'a line for each question, with "db", "question" and "sql"'
    raise _error(f"This folder has no questions.jsonl. Write one with {wanted}.", folder)


def _entries(file: Path) -> list[tuple[int, object]]:
    try:
        if file.stat().st_size > MAX_BYTES:
            raise _error("A file of questions holds at most 64 MiB.", file)
        data = file.read_bytes()
        text = data.decode(json.detect_encoding(data))
    except OSError as error:
        raise _error(f"The questions cannot be read: {error.strerror}.", file) from None
    except UnicodeDecodeError:
        raise _error("This is not UTF-8 text. Save the file as UTF-8.", file) from None
    if text.lstrip().startswith("["):
        listed = _parsed(text, file, 1)
        assert isinstance(listed, list)
        return list(enumerate(listed, 1))
    lines = enumerate(text.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1)
    return [(number, _parsed(line, file, number)) for number, line in lines if line.strip()]


def _parsed(text: str, file: Path, first_line: int) -> object:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        message = f"This is not JSON: {error.msg}. Write one question a line, or one list of them."
        raise _error(message, f"{file}:{first_line + error.lineno - 1}") from None
    except (ValueError, RecursionError):
        raise _error("This JSON is too large or nested too deep.", f"{file}:{first_line}") from None


def _question(number: int, entry: object, place: str) -> Question:
    if not isinstance(entry, dict):
        raise _error('A question is an object with "db", "question" and "sql".', place)
    given = {}
    for key, spellings in _SPELLINGS.items():
        texts = (entry[one].strip() for one in spellings if isinstance(entry.get(one), str))
        if text := next(filter(None, texts), None):
            given[key] = text.encode(errors="replace").decode()
    if missing := [f'"{key}"' for key in ("db", "question", "sql") if key not in given]:
        raise _error(f"This question needs {' and '.join(missing)}, as text.", place)
    return Question(number, given.pop("db"), given.pop("question"), **given)


def _database_file(name: str, folder: Path) -> Path:
    """Beside the questions, or up to two folders down, as in Spider's `database/NAME/`."""
    wanted = {name + suffix for suffix in _DATABASE_SUFFIXES}
    for pattern in ("*", "*/*", "*/*/*"):
        for file in sorted(folder.glob(pattern)):
            if file.name in wanted and file.is_file():
                return file
    message = f'There is no database "{name[:80]}". Put {name[:80]}.sqlite beside the questions.'
    raise _error(message, folder)


def _error(message: str, place: object) -> GkgError:
    return GkgError.of(Code.INVALID_SUITE, message, str(place))
