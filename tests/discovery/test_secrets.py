"""A draft shows no secret, to an agent or to a model that revises it."""

import json
import re

import pytest

from gkg_mcp.assets import Prompts
from gkg_mcp.discovery.llm.prompts import tables_prompt
from gkg_mcp.discovery.llm.validate_reply import validated
from gkg_mcp.discovery.secret_columns import is_secret_name
from gkg_mcp.errors import GraphFileError
from gkg_mcp.importers.files.draft_graph_file import discover_files

SECRET = """password PasswordHash PASSWORD_HASH passwd pwd hashed_password encrypted_password apiKey
APIKEY secret client_secret token refresh_token accessToken private_key salt otp_seed
password_salt totp_secret session_key card_number CreditCardNumber CVV SSN user_pass password2
password_digest aws_secret_access_key reset_password_token social_security_number"""
HARMLESS = """token_count passenger pass_rate commit_hash secret_santa_id password_changed_at
compass passport_type has_password is_secret
tokens total_tokens token_type api_key_id basalt secretary
session_id key sort_key bypass mountain_pass card_type lesson seed max_token public_key"""
BCRYPT = "$2b$12$" + "hush" * 13 + "x"


def test_a_secret_is_told_by_its_name():
    assert [name for name in SECRET.split() if not is_secret_name(name)] == []
    assert [name for name in HARMLESS.split() if is_secret_name(name)] == []


@pytest.fixture(scope="module")
def draft(tmp_path_factory):
    folder = tmp_path_factory.mktemp("secrets")
    users = [
        {
            "id": n,
            "name": f"user{n}",
            "Password": "hush",
            "h": BCRYPT,
            "settings": {"about": "x" * 300, "mail": {"apiKey": "hush"}},
            "layout": {"theme": "dark"},
            "salt": 0.5,
            "pass": "yes",
        }
        for n in (1, 2)
    ]
    (folder / "users.json").write_text(json.dumps(users))
    (folder / "sessions.csv").write_text("session_key\nhush-a\nhush-b\n")
    (folder / "visits.csv").write_text("id,session,page\n1,hush-a,x\n2,hush-a,y\n3,hush-b,y\n")
    (folder / "teams.csv").write_text("id,name\n7,a\n")
    (folder / "user_teams.csv").write_text("user_id,team_id,api_key\n1,7,hush\n2,7,hush\n")
    return discover_files([folder], lambda _: None)


def test_no_secret_is_in_the_schema_an_answer_or_a_prompt(draft, load):
    graph = load(draft.text)
    nodes = graph.query("MATCH (n) RETURN n, properties(n)").text
    edges = graph.query("MATCH (a)-[r]->(b) RETURN a, r, properties(r), b").text
    prompt = tables_prompt(draft, Prompts(), samples=True)
    assert all(shown in nodes for shown in ("user1", "dark", "0.5"))
    assert "HAS_TEAM" in edges
    assert "hush" not in nodes + edges + prompt + draft.text + graph.schema()


def test_a_key_that_is_a_secret_still_joins_its_rows(draft, load, count):
    assert count(load(draft.text), "Visit", "HAS_SESSION", "Session") == 3


def test_the_summary_names_each_secret_and_removing_a_hash_sign_adds_it_back(draft, load):
    named = ("users.Password", "users.h", "users.settings", "user_teams.api_key", "uncomment")
    assert all(name in draft.summary for name in named)
    graph = load(re.sub(r"# (password|property_mappings):", r"\1:", draft.text))
    assert "hush|hush" in graph.query("MATCH (u:User)-[r]->() RETURN u.password, r.api_key").text


@pytest.mark.parametrize(
    "keys",
    [
        "node_id: pwd",
        "node_id: id, property_mappings: {a: lower(pwd)}",
        "node_id: id, filter: pwd > 'm'",
    ],
)
def test_a_model_may_not_map_a_secret(keys, tmp_path):
    reply = f"graph_schema: {{nodes: [{{label: A, table: t, {keys}}}]}}"
    with pytest.raises(GraphFileError, match="reads a secret"):
        validated(reply, {"t": ["id", "pwd"]}, tmp_path / "reply.yaml", {"t": ["pwd"]})
