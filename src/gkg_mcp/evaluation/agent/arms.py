"""What a run compares: query languages, a plain SQL tool, encodings, or sets of prompts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.encodings import BASELINE
from gkg_mcp.response.goon.layouts import DEFAULT_LAYOUT, LAYOUTS
from gkg_mcp.server.prompt_overrides import checked_prompts

BUILT_IN = "built-in"
SQL = "sql"
LANGUAGES = (SQL, "cypher", "json")


@dataclass(frozen=True)
class Arm:
    """With no `encoding` or no `language`, the server has its own default."""

    name: str
    encoding: str | None = None
    prompts: Path | None = None
    language: str | None = None


def choose_arms(
    encodings: Sequence[str], prompts: Sequence[str], layout: str | None, names: Sequence[str] = ()
) -> list[Arm]:
    """The baseline comes first: the first of `names`, or RAW, or the first set of prompts."""
    folders = {name: _folder(name) for name in prompts or [BUILT_IN]}
    encoded = [Arm(_served(one), one) for one in _split(encodings)]
    compares_prompts = len(folders) > 1
    if named := [_named(name, layout) for name in _split(names)]:
        arms = named + encoded
    else:
        raw = Arm(BASELINE, BASELINE)
        baseline = [raw] if raw in encoded or not compares_prompts else []
        arms = baseline + (encoded or [Arm(layout or DEFAULT_LAYOUT, layout)])
    chosen = dict.fromkeys(arms)
    if not compares_prompts:
        return [replace(arm, prompts=folder) for folder in folders.values() for arm in chosen]
    return [
        replace(arm, name=f"{name} {arm.name}" if len(chosen) > 1 else name, prompts=folder)
        for name, folder in folders.items()
        for arm in chosen
    ]


def _split(lists: Sequence[str]) -> list[str]:
    return [part.strip() for one in lists for part in one.split(",") if part.strip()]


def _named(name: str, layout: str | None) -> Arm:
    if name in LANGUAGES:
        return Arm(name, layout, language=name)
    if name not in (known := [*LANGUAGES, BASELINE, *LAYOUTS]):
        message = f'There is no arm "{name}". Choose from: {", ".join(known)}.'
        raise GkgError.of(Code.INVALID_SETTING, message, "--arm")
    return Arm(name, name)


def _served(encoding: str) -> str:
    known = [BASELINE, *LAYOUTS]
    if encoding not in known:
        message = f'The server cannot answer in "{encoding}". Choose from: {", ".join(known)}.'
        raise GkgError.of(Code.INVALID_SETTING, message, "--encoding")
    return encoding


def _folder(name: str) -> Path | None:
    if name == BUILT_IN:
        return None
    if not Path(name).is_dir():
        message = f'There is no folder "{name}". Give a folder of prompts, or "{BUILT_IN}".'
        raise GkgError.of(Code.INVALID_SETTING, message, "--prompts")
    return checked_prompts(Path(name).resolve()).overrides
