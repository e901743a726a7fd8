"""The folder of `--by-hand`: sheets go out, and the answers that come back are judged.

The folder holds no right answers. Each run works them out anew, so it first checks that the
sheets there are the ones that it would write.
"""

import codecs
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from gkg_mcp.catalog.graph_file.text_encodings import marked_encoding
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.reading.prompting import Prompted
from gkg_mcp.evaluation.reading.sheets import Sheet
from gkg_mcp.evaluation.results import Outcome, Sample

SHEET, ANSWERS = "sheet.txt", "answers.txt"
_MAX_ANSWER_BYTES = 4 * 1024**2
# `7: x`, and what chat models make of it: `7. x`, `- **7:** x`, `Q7) x`. But `7.5` is no number 7.
_ANSWER = re.compile(
    r"[\s*>#-]*(?:q|question )?([0-9]{1,6})\**(?:[:)]|\.(?![0-9]))\**(.*)", re.IGNORECASE
)

# By encoding and question id.
Answers: TypeAlias = Mapping[tuple[str, str], str]


def write_sheets(folder: Path, sheets: Sequence[Sheet], instructions: str) -> None:
    """Add the files that the folder lacks. None is ever overwritten."""
    texts = {folder / it.arm / SHEET: it.text for it in sheets}
    try:
        for path, text in texts.items():
            if path.exists() and _lines(path.read_bytes()) != _lines(text.encode()):
                raise _error(
                    "This sheet was edited, or written with other flags, data or another version."
                    " Repeat the command that wrote it, or name a new folder.",
                    path,
                )
        for it in sheets:
            texts[folder / it.arm / ANSWERS] = "".join(f"{number}:\n" for number in it.questions)
        texts[folder / "README.md"] = f"{instructions}\n"
        for path, text in texts.items():
            if not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                # Renamed when whole, so that an interrupted run leaves no half of a sheet.
                draft = path.with_name(f".{path.name}.part")
                draft.write_text(text, encoding="utf-8", newline="\n")
                draft.rename(path)
    except OSError as error:
        message = f"The sheets cannot be kept here: {error.strerror}. Name another folder."
        raise _error(message, error.filename or folder) from None


def read_answers(folder: Path, sheets: Sequence[Sheet], warn: Callable[[str], None]) -> Answers:
    return {
        (sheet.arm, sheet.questions[number]): answer
        for sheet in sheets
        for number, answer in _parse(folder / sheet.arm / ANSWERS, sheet, warn).items()
    }


def unanswered(sheets: Sequence[Sheet], answers: Answers) -> list[str]:
    """A sentence for each sheet that lacks answers."""
    sentences = []
    for it in sheets:
        missing = [n for n, question in it.questions.items() if (it.arm, question) not in answers]
        if missing:
            which = "any question" if len(missing) == len(it.questions) else _listed(missing)
            sentences.append(f"{it.arm}/{ANSWERS} has no answer to {which}. Each counts as failed.")
    return sentences


def judge(posed: Sequence[Prompted], answers: Answers) -> tuple[Sample, ...]:
    """One sample for each question and encoding."""
    return tuple(_judge(it, arm, answers) for it in posed for arm in it.prompts)


def _judge(posed: Prompted, arm: str, answers: Answers) -> Sample:
    question = posed.question
    sample = Sample(question.id, question.kind, arm, Outcome.LEFT_OUT, expected=str(question.truth))
    if not posed.fits:
        return sample
    if (answer := answers.get((posed.first_alike(arm), question.id))) is None:
        return replace(sample, outcome=Outcome.FAILED, answer="No answer came back.")
    outcome = Outcome.CORRECT if question.truth.accepts(answer) else Outcome.WRONG
    return replace(sample, outcome=outcome, input_tokens=posed.tokens[arm], answer=answer)


def _parse(path: Path, sheet: Sheet, warn: Callable[[str], None]) -> dict[int, str]:
    answers: dict[int, str] = {}
    skipped = []
    for place, line in enumerate(re.split(r"\r\n?|\n", _read(path)), 1):
        if not (found := _ANSWER.fullmatch(line)):
            skipped += [place] if line.strip().strip("`") else []
            continue
        number, answer = int(found[1]), found[2].strip()
        if number not in sheet.questions:
            message = f"The sheet has no question {number}. Correct the line, or remove it."
            raise _error(message, f"{path}:{place}")
        if answer and answers.setdefault(number, answer) != answer:
            raise _error(f"Question {number} has two answers. Keep one.", f"{path}:{place}")
    if skipped:
        warn(f'warning: {path}: lines not of the form "7: answer" are ignored: {_listed(skipped)}')
    return answers


def _read(path: Path) -> str:
    try:
        if path.stat().st_size > _MAX_ANSWER_BYTES:
            raise _error("A file of answers holds at most 4 MiB.", path)
        data = path.read_bytes()
        return data.decode(marked_encoding(data) or "utf-8")
    except OSError as error:
        raise _error(f"The answers cannot be read: {error.strerror}.", path) from None
    except UnicodeDecodeError:
        raise _error("This is not UTF-8 text. Save the file as UTF-8.", path) from None


def _lines(data: bytes) -> list[bytes]:
    """A copy through Windows or Git may change the line ends, and nothing else."""
    return data.removeprefix(codecs.BOM_UTF8).rstrip().splitlines()


def _listed(numbers: Sequence[int], most: int = 10) -> str:
    shown = ", ".join(map(str, numbers[:most]))
    return shown if len(numbers) <= most else f"{shown} and {len(numbers) - most:,} more"


def _error(message: str, place: object) -> GkgError:
    return GkgError.of(Code.INVALID_SETTING, message, str(place))
