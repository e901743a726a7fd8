import json
from dataclasses import replace

import pytest

from gkg_mcp.errors import GkgError
from gkg_mcp.evaluation import encodings
from gkg_mcp.evaluation.encodings import choose, write
from gkg_mcp.response.model import Edge, GraphResponse, Node

ADA = Node("User", 1, {"name": "Ada", "tags": ["a"], "bio": None})
BEN = Node("User", 2, {"name": "Ben"})
CITY = Node("City", "007", {"name": "São Paulo"})
RESPONSE = GraphResponse(
    "traversal", (ADA, BEN, CITY), (Edge("IN", ADA.ref, CITY.ref, {"to": 2020}),)
)


def test_the_baseline_comes_first_and_once():
    assert choose(["col, kv", "raw", "col"]) == ("raw", "col", "kv")


def test_toon_is_offered_only_with_its_package(monkeypatch):
    monkeypatch.setattr(encodings, "find_spec", lambda _: None)
    assert "toon" not in choose(None)
    with pytest.raises(GkgError, match="pip install"):
        choose(["toon"])


def test_indented_raw_is_the_same_document():
    assert json.loads(write("raw-indented", RESPONSE)) == json.loads(write("raw", RESPONSE))


def test_toon_has_a_table_for_each_type_and_loses_nothing():
    toon_format = pytest.importorskip("toon_format")
    text = write("toon", RESPONSE)
    document = toon_format.decode(text)
    assert text.count("]{") == 3
    assert document["nodes"] == {
        "City": [{"id": "007", "name": "São Paulo"}],
        "User": [{"id": 1, "name": "Ada", "tags": '["a"]'}, {"id": 2, "name": "Ben", "tags": None}],
    }
    assert document["edges"] == {"User.IN.City": [{"from": 1, "to": "007", "to_": 2020}]}


@pytest.mark.parametrize("name", encodings.available())
def test_long_text_is_whole_unless_asked(name):
    response = replace(RESPONSE, nodes=(Node("Note", 1, {"body": "x" * 300}),), edges=())
    assert "x" * 300 in write(name, response)
    is_baseline = name in ("raw", "raw-indented", "toon")
    assert ("x" * 300 in write(name, response, full_text=False)) == is_baseline


def test_toon_gives_a_table_answer_its_columns_once_and_in_order():
    toon_format = pytest.importorskip("toon_format")
    rows = ({"who": BEN.ref, "n": 2, "none": None}, {"who": None, "n": 0, "none": None})
    table = GraphResponse("table", (BEN,), rows=rows, column_names=("who", "n", "none"))
    text = write("toon", table)
    assert text.replace("|", ",").replace("\t", ",").count("{who,n,none}") == 1
    assert toon_format.decode(text) == {
        "rows": [{"who": "User/2", "n": 2, "none": None}, {"who": None, "n": 0, "none": None}],
        "nodes": {"User": [{"id": 2, "name": "Ben"}]},
    }
