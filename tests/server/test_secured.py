"""A secured graph without HTTP, where the caller's token is the one in the settings."""

import json

import pytest
from mcp import MCPError

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import GkgError
from gkg_mcp.server.app import build_server
from gkg_mcp.settings import Settings
from tests.server.host import connected, text_of
from tests.server.vault import LEDGERS, SECRET, titles, token, write_vault


@pytest.fixture
def serving(tmp_path, monkeypatch):
    monkeypatch.setenv("VAULT_SECRET", SECRET)
    graphs = [str(write_vault(tmp_path))]
    return lambda **given: connected(build_server(graphs, Settings(**given), prompts=Prompts()))


@pytest.mark.parametrize("bad", [None, token("1/", exp=1)])
def test_without_a_good_token_there_are_no_answers_prompts_or_resources(serving, bad):
    with serving(token=bad) as host:
        assert not any(word in host.client.instructions for word in ("vault", "owes"))
        assert "code:unauthorized" in host.error("get_schema", nonsense=1)
        assert "code:unauthorized" in host.error("query_graph", query=LEDGERS)
        assert host.list_prompts().prompts == host.list_resources().resources == []
        with pytest.raises(MCPError, match="token"):
            host.get_prompt("explore")
        for uri in "gkg://graphs/vault/ontology", "gkg://guides/query":
            with pytest.raises(MCPError, match="token"):
                host.read_resource(uri)


def test_a_caller_sees_their_own_part_nothing_of_the_build_and_is_audited(serving, tmp_path):
    reports = set()

    async def record(progress, total, message):
        reports.add(message)

    with serving(token=token("2/"), audit_log=str(tmp_path / "audit")) as host:
        result = host.call_tool("query_graph", LEDGERS, progress_callback=record)
        assert titles(text_of(result)) == ["Gamma"]
        assert "pin" not in host.read_resource("gkg://graphs/vault/ontology").contents[0].text
        host.get_prompt("explore")
    assert reports == {"Opening the graph"}
    lines = map(json.loads, (tmp_path / "audit").read_text().splitlines())
    assert [(one["subject"], one["graph"], one["action"], one["rows"]) for one in lines] == [
        ("ann", "vault", "query_graph", 1),
        ("ann", "vault", "resources/read", None),
        ("ann", "vault", "prompts/get", None),
    ]


def test_a_missing_secret_denies_and_is_logged(serving, monkeypatch, caplog):
    monkeypatch.delenv("VAULT_SECRET")
    with serving(token=token("1/")) as host:
        assert "code:unauthorized" in host.error("get_schema")
    assert "VAULT_SECRET" in caplog.text


def test_an_audit_log_that_cannot_be_written_stops_the_start(serving, tmp_path):
    with pytest.raises(GkgError, match="audit log cannot be written"):
        serving(audit_log=str(tmp_path / "no" / "audit"))
