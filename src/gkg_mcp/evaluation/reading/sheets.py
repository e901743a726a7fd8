"""The questions as one sheet for each encoding, for a model that is reached by hand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from random import Random
from string import Template

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.reading.prompting import Prompted


@dataclass(frozen=True)
class Sheet:
    """`questions` has the id of each question, by its number on the sheet."""

    arm: str
    text: str
    questions: Mapping[int, str]


def make_sheets(posed: Sequence[Prompted], arms: Sequence[str], prompts: Prompts) -> list[Sheet]:
    """A response that an earlier sheet has in the very same text is not asked about again."""
    frame = Template(prompts.read("evals/reading/sheet"))
    if "results" not in frame.get_identifiers():
        message = "evals/reading/sheet.md must hold $results."
        raise GkgError.of(Code.INVALID_SETTING, message, "--prompts")
    by_response: dict[int, list[Prompted]] = {}
    for it in posed:
        if it.fits:
            by_response.setdefault(id(it.question.response), []).append(it)
    groups = list(by_response.values())
    # The questions come kind by kind, which would leave the same kinds to a tired reader.
    Random(0).shuffle(groups)
    own = {arm: [it for it in groups if arm in it[0].asked_in] for arm in arms}
    return [_sheet(arm, own[arm], frame) for arm in arms if own[arm]]


def _sheet(arm: str, groups: Sequence[Sequence[Prompted]], frame: Template) -> Sheet:
    questions: dict[int, str] = {}
    blocks = []
    for group in groups:
        lines = ["=== Result ===", group[0].responses[arm], "=== Questions about this result ==="]
        for number, it in enumerate(group, len(questions) + 1):
            questions[number] = it.question.id
            lines.append(f"{number}: {it.question.text}")
        blocks.append("\n".join(lines))
    text = frame.safe_substitute(results="\n\n".join(blocks), count=len(questions))
    return Sheet(arm, f"{text}\n", questions)
