import json

import httpx2
import pytest
from mcp.client.streamable_http import streamable_http_client

from tests.server.host import connected
from tests.server.towns import COUNT
from tests.server.vault import (
    ISSUER,
    LEDGERS,
    OTHER_SECRET,
    SECRETS,
    titles,
    token,
    write_vault,
)
from tests.server.web import HELLO, on_http

PUBLIC = "https://graph.example.com/team/mcp"
BAD_TOKENS = {
    "missing": None,
    "garbage": "not a token \xe9",
    "expired": token("1/", exp=1),
    "unsigned": token("1/", key=None, algorithm="none"),
    "another key": token("1/", key=OTHER_SECRET),
    "another algorithm": token("1/", key=SECRETS["VAULT_SECRET"] * 2, algorithm="HS512"),
    "another audience": token("1/", aud="billing"),
    "malformed paths": token(traversal_paths=[{"path": 7}]),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("vault")


@pytest.fixture(scope="module")
def web(folder):
    """It is given a good token of its own, which no caller may profit from."""
    variables = SECRETS | {"GKG_TOKEN": token("1/", "2/"), "GKG_AUDIT_LOG": folder / "audit"}
    with on_http("--graph", write_vault(folder), "--public-url", PUBLIC, **variables) as web:
        yield web


@pytest.fixture(scope="module")
def mixed(towns, tmp_path_factory):
    folder = tmp_path_factory.mktemp("mixed")
    vault, other = write_vault(folder / "a"), write_vault(folder / "b", "other", "OTHER_SECRET")
    late = write_vault(folder / "c", "late", None)
    flags = [f"--graph={graph}" for graph in (vault, other, towns, late)]
    with on_http(*flags, **SECRETS, GKG_TOKEN=token("1/")) as web:
        web.late = late.parent
        yield web


@pytest.mark.parametrize("kind", BAD_TOKENS)
def test_a_bad_token_gets_401_and_nothing_of_the_graph(web, kind):
    bad = BAD_TOKENS[kind]
    for reply in web.ask("initialize", bad, **HELLO), web.call("query_graph", bad, query=LEDGERS):
        assert reply.status == 401
        error = 'error="invalid_token", ' if bad else ""
        metadata = "https://graph.example.com/.well-known/oauth-protected-resource/team/mcp"
        assert reply.headers["WWW-Authenticate"] == f'Bearer {error}resource_metadata="{metadata}"'
        assert not any(word in reply.body for word in ("vault", "Ledger", "Alpha", "owes"))


@pytest.mark.parametrize("path", ["", "/mcp", "/team/mcp"])
def test_the_metadata_names_the_resource_and_its_issuer(web, path):
    described = web.request("GET", f"/.well-known/oauth-protected-resource{path}").message
    assert (described["resource"], described["authorization_servers"]) == (PUBLIC, [ISSUER])


@pytest.mark.parametrize("mode", ["legacy", "auto"])
def test_two_callers_get_their_own_answers_through_the_sdk(web, mode):
    for path, seen in ("1/", ["Alpha", "Beta"]), ("2/", ["Gamma"]):
        client = httpx2.AsyncClient(headers={"Authorization": f"Bearer {token(path)}"}, timeout=60)
        with connected(streamable_http_client(web.url, http_client=client), mode) as host:
            assert titles(host.answer("query_graph", query=LEDGERS)) == seen
            assert not any(word in host.client.instructions for word in ("vault", "owes"))


def test_a_token_with_5000_paths_fits(web):
    paths = [{"path": f"1000000/2000000/{n}/", "role": "maintainer"} for n in range(4999)]
    assert titles(web.call("query_graph", token(*paths, "2/"), query=LEDGERS).text) == ["Gamma"]


def test_the_schema_and_the_ontology_are_the_callers_own(web):
    for admin in False, True:
        own = token("1/", admin=admin)
        ontology = web.ask("resources/read", own, uri="gkg://graphs/vault/ontology")
        assert ('"pin"' in ontology.message["result"]["contents"][0]["text"]) == admin
        assert (" pin" in web.call("get_schema", own).text) == admin


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "graph.example.com", "Origin": "https://graph.example.com"}, 200),
        ({"Host": "localhost:1", "Origin": "http://localhost:6274"}, 200),
        ({"Host": "elsewhere.example.com"}, 421),
        ({"Host": "localhost.example.com"}, 421),
        ({"Host": 'localhost"'}, 421),
        ({"Origin": "https://elsewhere.example.com"}, 403),
        ({"Origin": "http://graph.example.com"}, 403),
        ({"Origin": "null"}, 403),
        ({"Content-Length": str(4 * 1024**2 + 1)}, 413),
    ],
)
def test_host_origin_and_size_are_checked(web, headers, status):
    assert web.ask("ping", token("1/"), headers).status == status


def test_no_session_is_kept(web):
    assert "Mcp-Session-Id" not in web.ask("initialize", token(), **HELLO).headers


def test_health_needs_no_token_and_no_known_host(web):
    web.call("get_schema", token())
    for path in "/health", "/ready":
        reply = web.request("GET", path, headers={"Host": "balancer.example.com"})
        assert (reply.status, reply.message) == (200, {"status": "ok"})


def test_each_call_writes_one_audit_line_and_no_token(web, folder):
    (folder / "audit").unlink(missing_ok=True)
    own = token("1/", sub="bob")
    web.call("query_graph", own, query=LEDGERS)
    web.call("get_schema", own, token=own)
    web.call("get_schema", token("1/", exp=1))
    text = (folder / "audit").read_text()
    lines = [json.loads(line) for line in text.splitlines()]
    assert [(one["subject"], one["action"], one["outcome"], one["rows"]) for one in lines] == [
        ("bob", "query_graph", "ok", 2),
        ("bob", "get_schema", "unknown_key", None),
        (None, "http", "unauthorized", None),
    ]
    assert json.loads(lines[0]["arguments"]) == {"query": LEDGERS}
    assert not any(part in text + web.log for part in own.split("."))


def test_each_of_several_graphs_goes_by_its_own_security(mixed):
    tokens = {"vault": token("2/"), "other": token("2/", key=OTHER_SECRET), None: None}
    for owner, own in tokens.items():
        assert "n=60" in mixed.call("query_graph", own, graph="towns", query=COUNT).text
        assert (mixed.call("get_schema", own).status == 200) == (owner == "vault")
        listed = mixed.ask("resources/list", own).body
        for graph in "vault", "other":
            replies = [
                mixed.call("query_graph", own, graph=graph.upper(), query=LEDGERS),
                mixed.ask("resources/read", own, uri=f"gkg://graphs/{graph}/ontology"),
                mixed.ask("prompts/get", own, name="explore", arguments={"graph": graph}),
            ]
            assert {reply.status for reply in replies} == {200 if graph == owner else 401}
            assert titles(replies[0].body) == (["Gamma"] if graph == owner else [])
            assert (graph in listed) == (graph == owner)


def test_a_graph_follows_the_security_in_its_file(mixed):
    def seen(own):
        reply = mixed.call("query_graph", own, graph="late", query=LEDGERS)
        return titles(reply.text) if reply.status == 200 else reply.status

    ours, theirs = token("2/"), token("2/", key=OTHER_SECRET)
    assert seen(None) == ["Alpha", "Beta", "Gamma"]
    assert "late: Who owes" in mixed.ask("initialize", **HELLO).body

    write_vault(mixed.late, "late")
    assert "owes" not in mixed.ask("initialize", **HELLO).body
    assert [seen(None), seen(ours), seen(theirs)] == [401, ["Gamma"], 401]

    file = write_vault(mixed.late, "late", "OTHER_SECRET")
    assert [seen(None), seen(ours), seen(theirs)] == [401, 401, ["Gamma"]]

    for broken in file.read_text().replace("pin: pin", "pin: pinn"), "graph_schema: [pinn":
        file.write_text(broken)
        assert [seen(None), seen(ours)] == [401, 401]
        text = mixed.call("get_schema", theirs, graph="late").text
        assert "The graph cannot answer now" in text
        assert "pin" not in text
    assert "pinn" in mixed.log
