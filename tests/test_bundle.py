"""The bundle's parts agree. `make bundle-check` validates and starts the built bundle."""

import json
import tomllib
from importlib.metadata import version
from zipfile import ZipFile

import pytest

from bundle.build import pack
from bundle.serve import arguments_for
from gkg_mcp.assets import Prompts
from gkg_mcp.server.tool_definitions import list_tools


def test_the_bundle_holds_what_its_manifest_names_and_describes_this_release(tmp_path):
    wheel = tmp_path / "gkg_mcp-1-py3-none-any.whl"
    wheel.touch()
    pack(wheel, tmp_path / "a.mcpb")
    with ZipFile(tmp_path / "a.mcpb") as archive:
        names = archive.namelist()
        manifest = json.loads(archive.read("manifest.json"))
        project = tomllib.loads(archive.read("pyproject.toml").decode())
    server = manifest["server"]
    assert project["tool"]["uv"]["sources"]["gkg-mcp"]["path"] in names
    assert server["entry_point"] in names
    settings = [f"${{user_config.{name}}}" for name in manifest["user_config"]]
    assert server["mcp_config"]["args"][-3:] == [server["entry_point"], *settings]
    assert manifest["version"] == version("gkg-mcp")
    served = [tool.name for tool in list_tools(["demo"], Prompts())]
    assert [tool["name"] for tool in manifest["tools"]] == served


@pytest.mark.parametrize(
    ("settings", "graphs"),
    [
        ([], ["demo"]),
        (["", " "], ["demo"]),
        (["${user_config.folder}", "${user_config.graph}"], ["demo"]),
        (["/my shop", "${user_config.graph}"], ["/my shop"]),
        (["/my shop", "crm"], ["/my shop", "crm"]),
    ],
)
def test_the_demo_is_served_only_when_no_setting_is_filled_in(settings, graphs):
    assert arguments_for(settings) == ["serve", *(f"--graph={one}" for one in graphs)]
