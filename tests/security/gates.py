"""Graph files with a `security` section, and tokens for them."""

import time

import jwt
import pytest

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.errors import GkgError
from gkg_mcp.security.authentication import open_gate

SECRET = "0123456789abcdef" * 4
ISSUER = "https://id.example.com"
SCHEMA = """
graph_schema:
  nodes:
    - {label: Town, table: towns, node_id: id, access: {public: true}}
"""


def graph_file(folder, key="secret_env: TEST_SECRET", authorizer=None, schema=SCHEMA):
    text = f"security:\n  jwt: {{issuer: '{ISSUER}', audience: gkg, {key}}}\n"
    if authorizer is not None:
        text += f"  authorizer: {authorizer}\n"
    (folder / "graph.yaml").write_text(text + schema, encoding="utf-8")
    return folder / "graph.yaml"


def gate_in(folder, *arguments, **named):
    return open_gate(read_graph_file(graph_file(folder, *arguments, **named)).security, folder)


def signed(key=SECRET, algorithm="HS256", kid=None, **claims):
    """A claim that is given as `...` is left out."""
    usual = {"iss": ISSUER, "aud": "gkg", "sub": "alice", "exp": time.time() + 3600}
    kept = {name: value for name, value in (usual | claims).items() if value is not ...}
    return jwt.encode(kept, key, algorithm, {"kid": kid} if kid else None)


def failure(call, *arguments, **named):
    with pytest.raises(GkgError) as raised:
        call(*arguments, **named)
    [problem] = raised.value.problems
    return problem


def refusal(gate, token):
    problem = failure(gate.identify, token)
    assert (problem.code, problem.at) == ("unauthorized", None)
    return problem.message
