"""Through a real graph, whose keys decide how an id is read."""

import json
import os

import pytest

from gkg_mcp import open_graph
from tests.security.gates import failure, graph_file, signed

BIG = 2**63 - 1
UUID = "0a1b2c3d-0000-4000-8000-00000000000a"
SCHEMA = """
graph_schema:
  nodes:
    - label: Town
      source: rows.csv
      node_id: id
      access: &asked {public: true, ability: read}
    - {label: Code, source: rows.csv, node_id: code, access: *asked}
    - {label: Leg, source: rows.csv, node_id: [id, code], access: *asked}
    - label: Thing
      source: rows.csv
      node_id: uuid
      property_mappings: {uuid: uuid}
      property_types: {uuid: uuid}
      access: *asked
    - {label: Open, source: rows.csv, node_id: id, access: {public: true}}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("policy")
    rows = ["id,code,uuid,n", f"7,007,{UUID},", "8,NO,,", f"{BIG - 1},a|é,,", f"{BIG},7,,"]
    (folder / "rows.csv").write_text("\n".join(rows), encoding="utf-8")
    graph_file(folder, authorizer="{policy: policy.yaml}", schema=SCHEMA)
    return folder


@pytest.fixture
def policy(folder):
    (folder / "policy.yaml").write_text("deny: {}")
    return folder / "policy.yaml"


@pytest.fixture
def seen(folder, policy):
    def seen(entity, sub="alice"):
        query = {"nodes": [{"id": "n", "entity": entity}]}
        answer = graph.query(query, format="raw", token=signed(sub=sub))
        return {node["id"] for node in json.loads(answer.text)["nodes"]}

    with open_graph(folder) as graph:
        yield seen


def test_an_id_is_denied_in_any_spelling(seen, policy):
    for entity, ids, gone in [
        ("Town", f"[7, '{BIG}']", {"7", str(BIG)}),
        ("Town", "['Town:8']", {"8"}),
        ("Code", "[007, NO, a|é]", {"007", "NO", "a|é"}),
        ("Leg", f"[7|007, [8, NO], '{BIG - 1}|a\\|é']", {"7|007", "8|NO", f"{BIG - 1}|a\\|é"}),
        ("Thing", f"[{UUID.upper()}]", {UUID}),
    ]:
        policy.write_text(f"deny: {{alice: {{{entity}: {ids}}}}}", encoding="utf-8")
        assert seen(entity, "bob") - seen(entity) == gone


def test_a_star_adds_to_the_denials_of_every_subject(seen, policy):
    policy.write_text("deny: {'*': {Code: [7, 007]}, alice: {Code: [NO]}}")
    assert (seen("Code"), seen("Code", "bob")) == ({"a|é"}, {"a|é", "NO"})


def test_an_edit_counts_at_once_even_with_the_same_size_and_time(seen, policy):
    for denied, other in "78", "87":
        policy.write_text(f"deny: {{alice: {{Town: [{denied}]}}}}")
        os.utime(policy, (1, 1))
        assert seen("Town") & {denied, other} == {other}


def test_a_policy_that_breaks_fails_calls_until_it_is_mended(seen, policy, caplog):
    for text in [
        "",
        "deny:",
        "deny: [",
        "denied: {alice: {Town: [7]}}",
        "deny: {}\nallow: {}",
        "deny: {alice: [7]}",
        "deny: {alice: {Town: [7]}, alice: {Town: [8]}}",
        *[f"deny: {{bob: {{{name}: [7]}}}}" for name in ("town", "Towns", "Open", "Leg", "Thing")],
        *[
            f"deny: {{alice: {{Town: {ids}}}}}"
            for ids in ("", "7", "[7 8]", "[7.5]", "[[7]]", "[{id: 7}]", f"[{2**70}]")
        ],
        "deny: {alice: {Code: ['*']}}",
    ]:
        policy.write_text(text)
        assert failure(seen, "Town").code == "authorizer_unavailable", text
        policy.write_text("deny: {}")
        assert len(seen("Town")) == 4
    assert "Did you mean `Town`?" in caplog.text
    policy.unlink()
    assert failure(seen, "Town").code == "authorizer_unavailable"


def test_a_graph_does_not_open_with_a_policy_that_does_not_fit_it(folder, policy):
    policy.write_text("deny:\n  alice:\n    Town:\n      - 7\n      - 8x\n")
    problem = failure(open_graph, folder)
    assert problem.at == f"{policy}:5"
    assert problem.message.startswith("Item 2 cannot be an id of `Town`.")
