"""Run `gkg-mcp eval tokens` on the demo, and put its figures in the docs and the README."""

import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RESULTS = ROOT / "evals/results"
MARKED = re.compile(r"(?<=<!-- token figures -->\n).*?(?=<!-- end -->)", re.DOTALL)


def paste(page: Path, text: str) -> None:
    pasted = MARKED.sub(lambda _: text, page.read_text(encoding="utf-8"))
    page.write_text(pasted, encoding="utf-8")


if __name__ == "__main__":
    if not find_spec("toon_format"):
        sys.exit("The figures include TOON. Run: pip install toon-format")
    command = ["eval", "tokens", "--graph", "demo", "--out", str(RESULTS)]
    subprocess.run([sys.executable, "-m", "gkg_mcp", *command], check=True)
    report = (RESULTS / "tokens.md").read_text(encoding="utf-8")
    _, *findings = report.partition("\n\n###")[0].split("\n\n")
    paste(ROOT / "docs/evals.md", report)
    paste(ROOT / "README.md", "\n".join(findings) + "\n")
