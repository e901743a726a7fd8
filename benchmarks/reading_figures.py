"""Put the report that `gkg-mcp eval reading --out evals/results` wrote in the docs."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
REPORT, PAGE = ROOT / "evals/results/reading.md", ROOT / "docs/evals.md"
MARKED = re.compile(r"(?<=<!-- reading figures -->\n).*?(?=<!-- end -->)", re.DOTALL)

if __name__ == "__main__":
    if not REPORT.exists():
        sys.exit("There is no report yet. Run gkg-mcp eval reading with --out evals/results.")
    opening, accuracy, *_ = REPORT.read_text(encoding="utf-8").split("\n\n### ")
    report = opening + "\n\n" + accuracy.rpartition("\n\n")[2] + "\n"
    PAGE.write_text(MARKED.sub(lambda _: report, PAGE.read_text(encoding="utf-8")), "utf-8")
