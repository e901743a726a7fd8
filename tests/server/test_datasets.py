"""A GFQL `RemoteGraph` leads to another graph of the server, through that graph's own door."""

import pytest

from gkg_mcp.assets import Prompts
from gkg_mcp.server.app import build_server
from gkg_mcp.settings import Settings
from tests.pipeline.gfql.writing import chain, let, n, ref, remote
from tests.server.host import connected
from tests.server.vault import SECRET, titles, token, write_vault


@pytest.fixture
def serving(tmp_path, monkeypatch):
    """An open graph, and a secured one of the same name, which the server calls `vault-2`."""
    monkeypatch.setenv("VAULT_SECRET", SECRET)
    graphs = [str(write_vault(tmp_path / "a", variable=None)), str(write_vault(tmp_path / "b"))]
    return lambda **given: connected(build_server(graphs, Settings(**given), prompts=Prompts()))


def test_the_other_graph_answers_under_its_own_security(serving):
    with serving(token=token("1/5/")) as host:
        assert titles(host.answer("query_graph", query=n())) == ["Alpha", "Beta", "Gamma"]
        message = let(here=n({"pin": 11}), there=remote("vault-2"), result=ref("there", n()))
        assert titles(host.answer("query_graph", query=message)) == ["Beta"]
        hidden = chain(remote("vault-2"), n({"pin": 22}))
        assert "code:unknown_property" in host.error("query_graph", query=hidden)


def test_it_needs_that_graphs_token_and_a_name_of_this_server(serving):
    with serving() as host:
        assert "code:unauthorized" in host.error("query_graph", query=remote("vault-2"))
        error = host.error("query_graph", query=chain(remote("elsewhere")))
        assert "code:unknown_graph\nat:chain[0].dataset_id" in error
