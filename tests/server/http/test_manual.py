"""The manual's walk-throughs work when they are pasted into a shell.

A `text` block right after a command is what that command prints.
"""

import os
import re
import socket
import subprocess
import sys
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[3] / "docs"
STEP = re.compile(r"^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL)
STOP_THE_SERVER = "trap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT"


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


@pytest.mark.parametrize("page", ["security.md", "deployment.md"])
def test_the_first_section_prints_what_is_shown(page, tmp_path):
    section = (DOCS / page).read_text(encoding="utf-8").split("\n## ")[1]
    steps = STEP.findall(section)
    script = "printf '\\0'\n".join(command for command, _ in steps)
    script = re.sub(r"(?<=[ :])8000\b", str(free_port()), script)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-ec", f"{STOP_THE_SERVER}\n{script}"],
        cwd=tmp_path,
        env={**os.environ, "PATH": path, "no_proxy": "127.0.0.1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    printed = zip(steps, done.stdout.split("\0"), strict=True)
    answers = [(output.strip(), shown.strip()) for (_, shown), output in printed if shown]
    assert answers
    assert [output for output, _ in answers] == [shown for _, shown in answers]
