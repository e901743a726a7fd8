"""Finding `config/`, `prompts/` and `evals/`, in a checkout or in an installed wheel."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_assets" if (_PACKAGE / "_assets").is_dir() else _PACKAGE.parents[1]

CONFIG = _ROOT / "config"
EVALS = _ROOT / "evals"
PROMPTS = _ROOT / "prompts"


@dataclass(frozen=True)
class Prompts:
    """The texts that a model reads. A file in `overrides` wins over the built-in one.

    They teach Cypher. Those that differ for another `language` are in a folder of its name.
    """

    overrides: Path | None = None
    language: str = "cypher"

    def teaching(self, language: str) -> Self:
        return replace(self, language=language)

    def read(self, name: str) -> str:
        """The text of `prompts/<name>.md`, read anew so that an edit shows at once."""
        preferred = (one / f"{name}.md" for one in (self.overrides, PROMPTS / self.language) if one)
        path = next(filter(Path.is_file, preferred), PROMPTS / f"{name}.md")
        return path.read_text(encoding="utf-8-sig").strip()
