import re

import pytest
from mcp import MCPError

from gkg_mcp import open_graph
from gkg_mcp.assets import Prompts
from gkg_mcp.server.app import build_server
from gkg_mcp.settings import Settings
from tests.server.host import connected
from tests.server.vault import SECRET, token, write_vault
from tests.server.web import on_http


def task_of(host, **arguments):
    [message] = host.get_prompt("map_tables", arguments).messages
    return message.content.text


def test_the_draft_in_the_prompt_opens_once_it_has_the_line_that_is_asked_for(host, tmp_path):
    task = task_of(host)
    assert "São Paulo" in task
    [lender] = re.findall(r"^tables_from: .*", task, re.M)
    draft = re.findall(r"```yaml\n(.*?)```", task, re.S)[-1]
    (tmp_path / "mine.yaml").write_text(f"{lender}\n{draft}", encoding="utf-8")
    with open_graph(tmp_path / "mine.yaml") as graph:
        assert "São Paulo" in graph.query({"nodes": [{"id": "t", "entity": "Town"}]}).text


def test_samples_can_be_left_out_and_a_slip_does_not_show_them(host):
    assert "Paulo" not in task_of(host, samples="No")
    with pytest.raises(MCPError, match="yes or no"):
        task_of(host, samples="none")


def test_a_caller_over_http_gets_no_value_and_no_folder(towns):
    with on_http(f"--graph={towns}") as web:
        body = web.ask("prompts/get", name="map_tables", arguments={"samples": "yes"}).body
    assert "label: Town" in body
    assert "Paulo" not in body
    assert str(towns.parent) not in body


def test_no_argument_names_a_file(host, tmp_path):
    with pytest.raises(MCPError, match="There is no graph"):
        task_of(host, graph=str(write_vault(tmp_path, variable=None)))


def test_one_secured_graph_takes_the_prompt_off_the_server(towns, tmp_path, monkeypatch):
    monkeypatch.setenv("VAULT_SECRET", SECRET)
    graphs, settings = (
        [str(towns), str(write_vault(tmp_path))],
        Settings(token=token("1/", admin=True)),
    )
    with connected(build_server(graphs, settings, prompts=Prompts())) as host:
        assert [prompt.name for prompt in host.list_prompts().prompts] == ["explore"]
        for graph in "towns", "vault":
            with pytest.raises(MCPError, match="Unknown prompt"):
                task_of(host, graph=graph)
