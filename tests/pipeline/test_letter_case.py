"""The text operators find what Unicode's case folding finds, in any script."""

import json

import pytest

from gkg_mcp import open_graph
from tests.oracle.evaluator.filters import TEXT_TESTS

TEXTS = [
    *("İzmir", "IZMIR", "i\u0307zmir", "Diyarbak\u0131r", "DİYARBAKIR", "Straße", "STRASSE 5"),
    *("GROẞ", "Maßstab", "ΟΔΟΣ", "οδος", "ΟΔΟΣΤΡΩΜΑ", "o\ufb03ce", "Wa\u017f\u017fer", "5 \u212a"),
    *("\u01c5ep", "\u1c90\u1c91", "\u13a0", "\U00010400", "a.b", "axb", "[x]\\", "x\ny", "東京"),
]
WANTED = [
    *("izmir", "İZMİR", "d\u0131yarbakir", "strasse", "ß", "stras", "se", "MASSSTAB", "οδοσ"),
    *("OFFICE", "fi", "wasser", "k", "\u01c6", "\u10d0", "\uab70", "\U00010428", "a.b", "[X]\\"),
    *("x\nY", "x", "京", "s" * 40),
]


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    folder = tmp_path_factory.mktemp("case")
    rows = (json.dumps({"id": n, "text": text}) for n, text in enumerate(TEXTS))
    (folder / "t.jsonl").write_text("\n".join(rows))
    mappings = {"text": "text", "city": "'izmir'", "street": "'strasse'"}
    nodes = [{"label": "T", "source": "t.jsonl", "node_id": "id", "property_mappings": mappings}]
    (folder / "graph.yaml").write_text(json.dumps({"graph_schema": {"nodes": nodes}}))
    with open_graph(folder / "graph.yaml") as graph:
        yield graph


def texts_of(graph, query):
    return [TEXTS[node.id] for node in graph.query(query).response.nodes]


def found(graph, operator, wanted):
    node = {"id": "t", "entity": "T", "filters": {"text": {operator: wanted}}, "columns": []}
    return texts_of(graph, {"node": node})


def test_every_turkish_i_is_one_letter_and_a_sharp_s_is_two(graph):
    assert found(graph, "contains", "izmir") == TEXTS[:3]
    assert found(graph, "all_tokens", "diyarbakir") == TEXTS[3:5]
    assert found(graph, "starts_with", "straße") == ["Straße", "STRASSE 5"]


@pytest.mark.parametrize("operator", ["contains", "starts_with", "ends_with", "token_match"])
def test_an_operator_agrees_with_case_folding(graph, operator):
    assert {wanted: found(graph, operator, wanted) for wanted in WANTED} == {
        wanted: [text for text in TEXTS if TEXT_TESTS[operator](text, wanted)] for wanted in WANTED
    }


def test_another_property_is_folded_too(graph):
    assert found(graph, "contains", {"ref": "t.city"}) == TEXTS[:3]
    assert found(graph, "contains", {"ref": "t.street"}) == ["Straße", "STRASSE 5"]


@pytest.mark.parametrize("predicate", ["Contains", "Startswith", "Match", "Fullmatch"])
def test_gfql_folds_alike(graph, predicate):
    test = {"type": predicate, "pat": "izmir", "case": False}
    step = {"type": "Node", "filter_dict": {"type": "T", "text": test}}
    assert texts_of(graph, {"type": "Chain", "chain": [step]}) == TEXTS[:3]
