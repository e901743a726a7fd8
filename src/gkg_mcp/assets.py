"""Finding `config/`, `prompts/` and `evals/`, in a checkout or in an installed wheel."""

from dataclasses import dataclass
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_assets" if (_PACKAGE / "_assets").is_dir() else _PACKAGE.parents[1]

CONFIG = _ROOT / "config"
EVALS = _ROOT / "evals"
PROMPTS = _ROOT / "prompts"


@dataclass(frozen=True)
class Prompts:
    """The texts that a model reads. A file in `overrides` wins over the built-in one."""

    overrides: Path | None = None

    def read(self, name: str) -> str:
        """The text of `prompts/<name>.md`, read anew so that an edit shows at once."""
        path = PROMPTS / f"{name}.md"
        if self.overrides and (override := self.overrides / f"{name}.md").is_file():
            path = override
        return path.read_text(encoding="utf-8-sig").strip()
