"""Run `gkg-mcp eval tokens` on the demo and on Defog's questions, and publish the figures."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from gkg_mcp.extras import missing_extra

ROOT = Path(__file__).resolve().parents[1]
RESULTS = ROOT / "evals/results"
QUESTIONS = ROOT.parent / "shared/data/questions"


def measure(out: Path, *arguments: object) -> Path:
    command = ["eval", "tokens", "--out", out, *arguments]
    subprocess.run([sys.executable, "-m", "gkg_mcp", *map(str, command)], check=True)
    return out / "tokens.md"


def parts(report: Path) -> tuple[list[str], dict[str, str]]:
    """A Markdown report's findings, and the table of each of its sections."""
    opening, *sections = report.read_text(encoding="utf-8").strip().split("\n\n### ")
    tables = {it.partition("\n")[0]: it.rpartition("\n\n")[2] for it in sections}
    return opening.split("\n\n")[1:], tables


def paste(page: Path, mark: str, *blocks: str) -> None:
    before, start, rest = page.read_text(encoding="utf-8").partition(f"<!-- {mark} -->\n")
    _, end, after = rest.partition("<!-- end -->")
    if not end:
        sys.exit(f"{page} has no <!-- {mark} --> with an <!-- end --> after it")
    page.write_text(before + start + "\n\n".join(blocks) + "\n" + end + after, encoding="utf-8")


if __name__ == "__main__":
    if not find_spec("toon_format"):
        sys.exit(missing_extra("evals", "TOON's column"))
    folder = Path(sys.argv[1]) if sys.argv[1:] else QUESTIONS
    with TemporaryDirectory() as out:
        report = measure(Path(out), "--suite", folder, "--forms", ROOT / "evals/questions.yaml")
        public, public_tables = parts(Path(shutil.copy(report, RESULTS / "tokens-questions.md")))
    demo, demo_tables = parts(measure(RESULTS, "--graph", "demo"))

    docs = ROOT / "docs/evals.md"
    paste(docs, "question figures", " ".join(public), public_tables["A whole task"])
    paste(docs, "demo figures", " ".join(demo[:2]), demo_tables["A whole task"])
    paste(docs, "encoding figures", " ".join(demo[2:]), demo_tables["Tokens by shape"])
    lines = [f"- Defog's public questions. {' '.join(public)}", f"- The demo. {' '.join(demo[:2])}"]
    paste(ROOT / "README.md", "token figures", "\n".join(lines))
