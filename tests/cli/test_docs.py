import inspect
import json
import re
import shlex
import tomllib
from importlib import import_module
from pathlib import Path

import pytest

from gkg_mcp.assets import PROMPTS
from gkg_mcp.cli import COMMANDS
from gkg_mcp.cli.eval import SUBCOMMANDS
from gkg_mcp.cli.importing.source_flags import SourceFlags
from gkg_mcp.settings import Settings

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text(encoding="utf-8")
CLI = (ROOT / "docs/cli.md").read_text(encoding="utf-8")
CYPHER = (ROOT / "docs/cypher.md").read_text(encoding="utf-8")
SERVER = (ROOT / "docs/deployment.md").read_text(encoding="utf-8")
GRAPH_FILES = (ROOT / "docs/graph-files.md").read_text(encoding="utf-8")
GROUPS = ("eval", "import", "graphs")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("name", [name for name in COMMANDS if name not in GROUPS])
def test_every_command_and_flag_is_documented(name):
    section = CLI.partition(f"\n## {name}\n")[2].partition("\n## ")[0]
    command = getattr(import_module(f"gkg_mcp.cli.{name}"), name)
    parameters = inspect.signature(command).parameters.values()
    names = [p.name for p in parameters if p.kind is p.KEYWORD_ONLY]
    if "source" in names:
        names.remove("source")
        names += inspect.signature(SourceFlags).parameters
    flags = {f"--{name}".replace("_", "-") for name in names}
    assert set(re.findall(r"--[\w-]+", blocks(section, "text")[0])) == flags


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_every_flag_of_an_eval_is_documented(run, name):
    text = (ROOT / "docs/evals.md").read_text(encoding="utf-8")
    flags = set(re.findall(r"^\W*?(--[\w-]+)", run("eval", name, "--help").out, re.MULTILINE))
    assert "--graph" in flags
    assert flags <= set(re.findall(r"--[\w-]+", text))


@pytest.mark.parametrize("setting", sorted(Settings.model_fields.keys() - {"clickhouse"}))
def test_every_setting_is_documented(setting):
    assert f"| `GKG_{setting.upper()}` |" in CLI


def test_every_text_of_the_server_is_documented():
    for path in [*PROMPTS.glob("tools/*"), *PROMPTS.glob("server/*")]:
        assert f"`{path.relative_to(PROMPTS).as_posix()}`" in SERVER


@pytest.mark.parametrize(
    "page", [README, CLI, CYPHER, GRAPH_FILES], ids=["README", "cli", "cypher", "graph-files"]
)
def test_the_examples_print_what_is_shown(run, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in re.findall(r"`([\w.]+)`:\n\n```\w+\n(.*?)^```", page, re.M | re.S):
        Path(name).write_text(text, encoding="utf-8")
    examples = blocks(page, "console")
    assert examples
    for example in examples:
        # A command ends at the first line break outside its quotes.
        command, shown = re.fullmatch(r"\$ ((?:'[^']*'|[^'\n])+)\n(.*)", example, re.S).groups()
        assert run(*shlex.split(command)[1:])[:2] == (0, shown)


@pytest.mark.parametrize("page", ["README.md", "docs/install.md"])
def test_the_install_commands_give_an_entry(run, page):
    text = (ROOT / page).read_text(encoding="utf-8")
    hosts = re.findall(r"gkg-mcp install ([a-z][a-z-]+)", text)
    assert hosts
    for host in hosts:
        read = tomllib.loads if host == "codex" else json.loads
        [servers] = read(run("install", host, "--print").out).values()
        assert "serve" in servers["gkg"]["args"]


def test_the_readme_links_every_page_of_the_docs():
    linked = set(re.findall(r"\]\((docs/[\w-]+\.md)", README))
    assert linked == {f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md")}
