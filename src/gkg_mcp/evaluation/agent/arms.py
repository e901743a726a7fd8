"""What a run compares: encodings, sets of prompts, or each encoding under each set."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.encodings import BASELINE
from gkg_mcp.response.goon.layouts import LAYOUTS
from gkg_mcp.server.prompt_overrides import checked_prompts

BUILT_IN = "built-in"


@dataclass(frozen=True)
class Arm:
    name: str
    encoding: str
    prompts: Path | None = None


def choose_arms(encodings: Sequence[str], prompts: Sequence[str], layout: str) -> list[Arm]:
    """The baseline comes first: RAW, or where prompts are compared, the first set."""
    folders = {name: _folder(name) for name in prompts or [BUILT_IN]}
    named = [_served(part.strip()) for one in encodings for part in one.split(",") if part.strip()]
    compares_prompts = len(folders) > 1
    baseline = [BASELINE] if BASELINE in named or not compares_prompts else []
    chosen = dict.fromkeys(baseline + (named or [layout]))
    if not compares_prompts:
        return [Arm(encoding, encoding, *folders.values()) for encoding in chosen]
    return [
        Arm(f"{name} {encoding}" if len(chosen) > 1 else name, encoding, folder)
        for name, folder in folders.items()
        for encoding in chosen
    ]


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
