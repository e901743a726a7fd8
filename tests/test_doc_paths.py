"""Every source path that the README and the docs name is a file or folder of this repository."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "src/gkg_mcp"
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FOLDERS = (".ci", "benchmarks", "config", "evals", "prompts", "src", "tests")
PACKAGES = tuple(path.parent.name for path in PACKAGE.glob("*/__init__.py"))
# A path is not part of a longer one, and a part in capitals is a placeholder.
PATH = re.compile(r"(?<![\w./~$-])[.a-z_]+/[a-z0-9_./*-]*(?![\w./*-])")
# These only look like source paths: two folders under GKG_HOME, and two methods of MCP.
NOT_SOURCE = {"evals/cache", "evals/logs", "prompts/get", "prompts/list"}


def source_paths(text):
    code = re.findall(r"^```sh\n.*?^```|`[^`\n]+`", text, re.MULTILINE | re.DOTALL)
    paths = {path for piece in code for path in PATH.findall(piece)} - NOT_SOURCE
    return {
        path for path in paths if path.endswith(".py") or path.split("/")[0] in FOLDERS + PACKAGES
    }


def missing(paths):
    # A page may name a prompt from its own folder, as `serve --prompts` does.
    tops = (ROOT, PACKAGE, ROOT / "prompts")
    return sorted(path for path in paths if not any(any(top.glob(path)) for top in tops))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_source_path_on_a_page_exists(page):
    assert missing(source_paths(page.read_text(encoding="utf-8"))) == []


def test_a_path_that_is_gone_is_noticed():
    text = "`compiler/sql.py`, `gone/a.py`, `~/tests/a`\n```sh\npytest tests/gone\n```\n"
    assert missing(source_paths(text)) == ["gone/a.py", "tests/gone"]
