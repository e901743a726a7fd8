import json
from pathlib import Path

import pytest

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.catalog.graph_file.security_section import AuthorizerSection, JwtSection
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.security.authentication import open_gate
from gkg_mcp.security.authorizer import Check
from gkg_mcp.security.context import SecurityContext
from tests.cli.test_docs import blocks
from tests.security.gates import SCHEMA, SECRET, gate_in, signed
from tests.stand_ins.authorizer import authorizer_service
from tests.stand_ins.json_service import Reply

PAGE = (Path(__file__).parents[2] / "docs/security.md").read_text(encoding="utf-8")
PROJECTS = Check("Project", "read_project", [7, 8])


@pytest.mark.parametrize("key", [*JwtSection.model_fields, *AuthorizerSection.model_fields])
def test_every_key_is_documented(key):
    assert f"`{key}`" in PAGE or f"{{{key}: " in PAGE


def test_the_section_and_the_policy_that_are_shown_work(tmp_path, monkeypatch):
    monkeypatch.setenv("GKG_JWT_SECRET", SECRET)
    section, policy = blocks(PAGE, "yaml")
    (tmp_path / "graph.yaml").write_text(section + SCHEMA)
    (tmp_path / "policy.yaml").write_text(policy)
    gate = open_gate(read_graph_file(tmp_path / "graph.yaml").security, tmp_path)
    checks = [PROJECTS, Check("Leg", "read_leg", [(12, "AUS"), (12, "DFW"), (12, "SFO")])]
    allowed = gate.authorizer.allowed(gate.identify(signed()), checks, Deadline(10))
    assert allowed == {"Project": [8], "Leg": [(12, "SFO")]}


def test_the_service_gets_the_request_that_is_shown(tmp_path):
    request, answer = map(json.loads, blocks(PAGE, "json"))
    with authorizer_service() as service:
        service.fault = lambda: Reply(answer)
        authorizer = gate_in(tmp_path, authorizer=f"{{url: '{service.url}'}}").authorizer
        allowed = authorizer.allowed(SecurityContext("alice"), [PROJECTS], Deadline(10))
    assert (service.requests, allowed) == ([request], {"Project": {8}})
