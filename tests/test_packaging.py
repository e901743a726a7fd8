"""What is said twice agrees. `make wheel-check` tries the built package."""

import json
import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_server_json_describes_this_release_within_the_registrys_limits():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    server = json.loads((ROOT / "server.json").read_text(encoding="utf-8"))
    assert (server["version"], server["description"]) == (
        project["version"],
        project["description"],
    )
    assert re.fullmatch(rf"[a-zA-Z0-9.-]+/{project['name']}", server["name"])
    assert len(server["description"]) <= 100
