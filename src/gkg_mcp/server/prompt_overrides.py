"""Checking a folder of prompts before a host depends on it."""

import logging
from pathlib import Path

from gkg_mcp.assets import PROMPTS, Prompts
from gkg_mcp.errors import Code, GkgError, nearest

log = logging.getLogger(__name__)


def checked_prompts(folder: Path | None) -> Prompts:
    """Refuses a file that cannot be read, and warns of one that replaces nothing."""
    prompts = Prompts(folder)
    if folder is None:
        return prompts
    built_in = _names_in(PROMPTS)
    for name in _names_in(folder):
        path = folder / f"{name}.md"
        if name not in built_in:
            advice = "".join(f" Did you mean {one}.md?" for one in nearest(name, built_in, most=1))
            log.warning("%s replaces no built-in prompt.%s", path, advice)
            continue
        try:
            prompts.read(name)
        except UnicodeDecodeError:
            message = "This is not UTF-8. Save it as UTF-8."
            raise GkgError.of(Code.INVALID_SETTING, message, str(path)) from None
        except OSError as error:
            message = f"Cannot be read: {error.strerror}."
            raise GkgError.of(Code.INVALID_SETTING, message, str(path)) from None
    return prompts


def _names_in(folder: Path) -> list[str]:
    paths = [*folder.glob("*.md"), *folder.glob("*/*.md")]
    return sorted(path.relative_to(folder).as_posix().removesuffix(".md") for path in paths)
