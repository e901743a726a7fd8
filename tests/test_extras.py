"""The command for a missing extra, from the records that each installer leaves."""

import json
import shlex
from importlib.metadata import requires

import pytest

from gkg_mcp.extras import Installation

METADATA = """\
Name: gkg-mcp
Requires-Dist: anyio<5
Requires-Dist: python-gitlab<10,>=9; extra == 'gitlab'
Requires-Dist: pymysql[rsa]<2,>=1.2; extra == 'mysql'
Requires-Dist: duckdb<3,>=2; extra == 'duckdb'
"""
URL = "https://git.example/gkg.git"
GIT = {"url": URL, "vcs_info": {"vcs": "git", "commit_id": "abc"}}
BOTH = f"gkg-mcp[gitlab,mysql] @ git+{URL}"
PIP = ["/env/python", "-m", "pip", "install"]
UV_PIP = ["uv", "pip", "install", "--python", "/env/python"]
MYSQL = "pymysql[rsa]<2,>=1.2"


def pipx(suffix=""):
    return {"pipx_metadata.json": json.dumps({"main_package": {"suffix": suffix}})}


def uv_tool(others="", rest=""):
    return {"uv-receipt.toml": f'[tool]\nrequirements = [{{name = "gkg-mcp"}}, {others}]\n{rest}'}


@pytest.fixture
def command(tmp_path):
    """The words of the command in an environment that has the extra `gitlab`."""

    def command(origin, records=None, at="venvs/gkg-mcp", installer="uv", **wanted):
        files = {
            "site/gkg_mcp-1.dist-info/METADATA": METADATA,
            "site/gkg_mcp-1.dist-info/INSTALLER": installer,
            "site/python_gitlab-9.dist-info/METADATA": "Name: python-gitlab",
            f"site/{installer}-1.dist-info/METADATA": f"Name: {installer}",
        }
        if origin:
            files["site/gkg_mcp-1.dist-info/direct_url.json"] = json.dumps(origin)
        for name, text in (files | (records or {})).items():
            (tmp_path / at / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / at / name).write_text(text)
        copy = Installation(tmp_path / at, "/env/python", [str(tmp_path / at / "site")])
        return shlex.split(copy.advice(**wanted or {"extra": "mysql"}).partition(": ")[2])

    return command


@pytest.mark.parametrize(
    ("how", "expected"),
    [
        ({"installer": "pip"}, [*PIP, f"gkg-mcp[mysql] @ git+{URL}"]),
        ({}, [*UV_PIP, f"gkg-mcp[mysql] @ git+{URL}"]),
        ({"records": uv_tool()}, ["uv", "tool", "install", BOTH]),
        (
            {"records": uv_tool('{name = "six", specifier = "<2"}', 'python = "3.12"')},
            ["uv", "tool", "install", "--python", "3.12", BOTH, "--with", "six<2"],
        ),
        ({"records": pipx()}, ["pipx", "install", "--force", BOTH]),
        ({"records": pipx("-2")}, ["pipx", "install", "--force", "--suffix=-2", BOTH]),
        ({"at": "uv/archive-v0/x"}, ["uvx", "--from", BOTH, "gkg-mcp"]),
        ({"at": "pipx/x", "records": pipx()}, ["pipx", "run", "--spec", BOTH, "gkg-mcp"]),
        ({"records": pipx(), "package": "six"}, ["pipx", "inject", "gkg-mcp", "six"]),
        (
            {"records": uv_tool(), "package": "six"},
            ["uv", "tool", "install", f"gkg-mcp[gitlab] @ git+{URL}", "--with", "six"],
        ),
    ],
)
def test_each_installer_gets_its_own_command_which_keeps_what_is_installed(command, how, expected):
    assert command(GIT, **how) == expected


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("https://me:secret@git.example:8443/gkg", "https://git.example:8443/gkg"),
        ("https://secret@git.example/gkg", "https://git.example/gkg"),
        ("ssh://git:secret@git.example/gkg", "ssh://git@git.example/gkg"),
    ],
)
def test_a_url_keeps_its_revision_and_folder_and_loses_its_credentials(command, url, shown):
    origin = {"url": url, "vcs_info": {"vcs": "git", "requested_revision": "v1"}}
    words = command(origin | {"subdirectory": "py"})
    assert words[-1] == f"gkg-mcp[mysql] @ git+{shown}@v1#subdirectory=py"


def test_an_editable_clone_stays_editable_whatever_its_folder_is_called(command, tmp_path):
    clone = tmp_path / "it's $(mine); é"
    clone.mkdir()
    origin = {"url": clone.as_uri(), "dir_info": {"editable": True}}
    assert command(origin) == [*UV_PIP, "--editable", f"{clone}[mysql]"]


@pytest.mark.parametrize(
    "origin",
    [None, {"url": "file:///gone/gkg.whl"}, {"url": "https://files.example/gkg.whl?token=secret"}],
)
@pytest.mark.parametrize(
    ("records", "start"),
    [({}, UV_PIP), (uv_tool(), UV_PIP), (pipx(), ["pipx", "inject", "gkg-mcp"])],
)
def test_with_no_source_to_name_only_the_extras_packages_are_asked_for(
    command, origin, records, start
):
    assert command(origin, records) == [*start, MYSQL]


def test_a_copy_that_was_never_installed_gets_no_command(tmp_path):
    assert "pyproject.toml" in Installation(tmp_path, "python", []).advice(extra="mysql")


def test_no_extra_makes_an_installer_look_for_gkg_mcp_on_an_index():
    assert [one for one in requires("gkg-mcp") if one.startswith("gkg")] == []
