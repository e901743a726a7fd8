"""`import git` against `git log --numstat`, on a generated history.

Usage: python benchmarks/import_git.py FOLDER [COMMITS]

The history is made in FOLDER once, and packed as a clone would be: 200 authors, a tree that grows
by a file in 10 commits, 1 to 12 files a commit, a rename in 50 commits and a merge in 10.
"""

import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

DICE = random.Random(1)
WORDS = ["".join(DICE.choices("etaoinshrdlu", k=DICE.randint(3, 9))) for _ in range(500)]
LINES = [f"    {' '.join(DICE.choices(WORDS, k=DICE.randint(2, 8)))}\n" for _ in range(20_000)]
FOLDERS = [f"{top}/{inner}" for top in WORDS[:12] for inner in WORDS[12:32]]


def data(text: str) -> str:
    return f"data {len(text)}\n{text}\n"


def changes(number: int, paths: list[str], files: dict[str, list[str]]) -> Iterator[str]:
    fresh = f"{DICE.choice(FOLDERS)}/{DICE.choice(WORDS)}_{number}.py"
    if number % 50 == 0:
        old = paths.pop(DICE.randrange(len(paths)))
        files[fresh] = files.pop(old)
        yield f"D {old}\n"
    elif number % 10 == 1:
        files[fresh] = DICE.choices(LINES, k=min(20 + int(DICE.expovariate(1 / 180)), 1500))
    touched = DICE.choices(paths, k=DICE.choice((1, 1, 1, 2, 2, 3, 4, 12))) if paths else []
    if fresh in files:
        paths.append(fresh)
        touched.append(fresh)
    for path in dict.fromkeys(touched):
        lines = files[path]
        at = DICE.randrange(len(lines))
        lines[at : at + DICE.randint(0, 8)] = DICE.choices(LINES, k=DICE.randint(1, 10))
        yield f"M 644 inline {path}\n{data(''.join(lines))}"


def history(commits: int) -> Iterator[str]:
    paths: list[str] = []
    files: dict[str, list[str]] = {}
    changed = ""
    for number in range(1, commits + 1):
        who = WORDS[int(200 * DICE.random() ** 3)]
        message = f"{DICE.choice(LINES).strip()}\n\n{''.join(DICE.choices(LINES, k=3))}"
        yield f"commit refs/heads/main\nmark :{number}\n"
        yield f"committer {who} <{who}@example.com> {1_400_000_000 + 6000 * number} +0100\n"
        yield data(message)
        if number % 10 == 5:  # The commit before this one was a branch.
            yield f"from :{number - 2}\nmerge :{number - 1}\n"
        else:
            changed = "".join(changes(number, paths, files))
        yield changed


def generate(folder: Path, commits: int) -> None:
    subprocess.run(["git", "init", "-q", "--bare", "-b", "main", folder], check=True)
    command = ["git", "-C", folder, "-c", "core.compression=1", "fast-import", "--quiet"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, text=True) as git:
        git.stdin.writelines(history(commits))
    subprocess.run(["git", "-C", folder, "repack", "-adfq"], check=True)


def measure(label: str, command: list[object], **variables: str) -> tuple[float, float]:
    def cpu() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    started, used = time.perf_counter(), cpu()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.run(list(map(str, command)), env=os.environ | variables, check=True, **quiet)
    elapsed, used = time.perf_counter() - started, cpu() - used
    print(f"{label:<18} {elapsed:6.1f} s elapsed {used:6.1f} s CPU", flush=True)
    return elapsed, used


def main(folder: Path, commits: int) -> None:
    if not folder.exists():
        generate(folder, commits)
    git = measure("git log --numstat", ["git", "-C", folder, "log", "--numstat"])
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, "-m", "gkg_mcp", "import", "git", folder, "--no-code"]
        ours = measure("import git", command, GKG_HOME=home)
    print(f"{'ratio':<18} {ours[0] / git[0]:6.2f}   elapsed {ours[1] / git[1]:6.2f}   CPU")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 50_000)
