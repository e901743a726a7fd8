"""A first `import git` of a clone, a refresh after one commit, and `WROTE` against `git blame`.

Usage: python -m benchmarks.import_code CLONE [FILES TO BLAME AGAIN]

It works on a copy of the clone, whose HEAD it moves from the last commit but one to the last.
"""

import random
import subprocess
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.import_git import measure
from gkg_mcp import Settings, open_graph

WROTE = """
MATCH (c:Commit)-[w:WROTE]->(d:Definition {path: $path})
RETURN d.id, d.line, d.end_line, c.sha, w.lines LIMIT 10000
"""


def git(clone: Path, *arguments: object) -> str:
    return subprocess.check_output(["git", "-C", clone, *arguments], text=True, errors="replace")


def compare_with_blame(clone: Path, home: str, count: int) -> None:
    agreeing = Counter()
    with open_graph("code", settings=Settings(home=home)) as graph:
        found = graph.query("MATCH (d:Definition) RETURN DISTINCT d.path AS path LIMIT 10000")
        paths = [row["path"] for row in found.response.rows]
        for path in random.Random(0).sample(paths, min(count, len(paths))):
            printed = git(clone, "blame", "-ls", "--root", "HEAD", "--", path)
            shas, ours = [line[:40] for line in printed.split("\n")], {}
            for row in graph.query(WROTE, params={"path": path}).response.rows:
                *definition, sha, lines = row.values()
                ours.setdefault(tuple(definition), Counter())[sha] = lines
            agreeing.update(got == Counter(shas[a - 1 : b]) for (_, a, b), got in ours.items())
    print(f"WROTE agrees with git blame on {agreeing[True]} of {agreeing.total()} definitions")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        clone, program = Path(folder, "code"), [sys.executable, "-m", "gkg_mcp"]
        git(Path(sys.argv[1]), "clone", "--quiet", "--bare", ".", clone)
        last = git(clone, "rev-parse", "HEAD").strip()
        git(clone, "update-ref", "HEAD", "HEAD^")
        first, _ = measure("first import", [*program, "import", "git", clone], GKG_HOME=folder)
        git(clone, "update-ref", "HEAD", last)
        again, _ = measure("refresh", [*program, "refresh", "code"], GKG_HOME=folder)
        print(f"{'ratio':<18} {again / first:6.2f}")
        compare_with_blame(clone, folder, int(sys.argv[2]) if sys.argv[2:] else 20)
