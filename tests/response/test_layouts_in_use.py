"""The layouts as the pipeline, the server and the command line give them."""

import subprocess
import sys

import pytest

from gkg_mcp import open_graph
from gkg_mcp.assets import PROMPTS, Prompts
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.pipeline.stages import Pipeline
from gkg_mcp.response.formats import decode
from gkg_mcp.response.token_counting import count_tokens
from gkg_mcp.server.app import build_server
from gkg_mcp.server.tool_definitions import list_tools
from gkg_mcp.settings import Settings
from tests.pipeline.sketch import ask, sketched
from tests.pipeline.test_budget import BOOKS, HUGE, QUERIES, books_in, pages
from tests.response.test_goldens import GOLDENS
from tests.response.test_layouts import OTHERS
from tests.server.host import hosted
from tests.server.towns import FIRST, write_towns

ROADS = {
    "nodes": [{"id": "a", "entity": "Town", "node_ids": [1]}, {"id": "b", "entity": "Town"}],
    "relationships": [{"type": "ROAD", "from": "a", "to": "b"}],
}


@pytest.fixture(scope="module")
def library():
    books = {f"Book:{n}": {"name": f"Volume {n}", "blurb": HUGE.get(n, "Short.")} for n in BOOKS}
    many = "".join(f"\nReader:1 RELATIONSHIP_NUMBER_{n} Shelf:1" for n in range(20))
    with sketched(f"Shelf:1 HOLDS {' '.join(books)}\nBook:1 CITES Book:2{many}", books) as catalog:
        yield Pipeline(catalog, embedded_engine())


@pytest.mark.parametrize("layout", OTHERS)
def test_the_budget_holds_and_paging_loses_nothing(library, layout):
    texts = list(pages(library, QUERIES["traversal"], layout=layout, max_tokens=200))
    assert len(texts) > 1
    assert [book for text in texts for book in books_in(text)] == BOOKS
    assert max(map(count_tokens, texts)) <= 200
    assert max(len(text.encode()) for text in texts) <= 5 * 200


def test_hints_name_what_leaves_the_entities_that_are_shown(library):
    text = ask(library, {"nodes": [{"id": "s", "entity": "Shelf"}]}, layout="hints").text
    assert text.endswith("\n@hints\nShelf: HOLDS to Book\n")


def test_hints_give_way_when_one_row_would_not_fit(library):
    query = {"nodes": [{"id": "r", "entity": "Reader"}]}
    assert len(decode(ask(library, query, layout="hints").text).hints) == 20
    read = decode(ask(library, query, layout="hints", max_tokens=100).text)
    assert (len(read.nodes), read.hints) == (1, ())


def test_every_layout_but_the_default_has_a_prompt():
    assert {page.stem for page in PROMPTS.glob("layouts/*.md")} == set(OTHERS)


@pytest.mark.parametrize("layout", OTHERS)
def test_a_model_is_told_of_the_layout_within_what_hosts_accept(layout, tmp_path):
    graph = write_towns(tmp_path, size=2)
    graph.write_text(graph.read_text().replace("Towns and", "word " * 2000))
    note, settings = Prompts().read(f"layouts/{layout}"), Settings(layout=layout)
    told = build_server([str(graph)], settings, prompts=Prompts()).instructions
    assert f"layout:{layout}" in note
    assert told.endswith(f"word...\n\n{note}")
    assert len(told) <= 2000
    tool = list_tools(["towns"], Prompts(), layout)[0]
    described = tool.input_schema["properties"]["query"]["description"]
    assert note in described
    assert max(len(described), len(tool.description)) < 1024
    raw = build_server([str(graph)], settings, prompts=Prompts(), format="raw")
    assert note not in raw.instructions


def test_a_server_answers_in_its_layout_and_explains_it(tmp_path):
    note = Prompts().read("layouts/col")
    with hosted("--graph", write_towns(tmp_path, size=3), "--layout", "col") as host:
        assert host.answer("query_graph", query=ROADS).endswith(": Town --> Town\n1 --> 2,3\n")
        assert note in host.client.instructions
        assert note in host.list_tools().tools[0].input_schema["properties"]["query"]["description"]
        assert host.read_resource("gkg://guides/goon").contents[0].text.endswith(note)


def test_the_variable_chooses_the_layout_unless_an_argument_does(tmp_path, monkeypatch):
    monkeypatch.setenv("GKG_LAYOUT", "col")
    with open_graph(write_towns(tmp_path, size=2)) as graph:
        assert '\n1|"São Paulo"\n' in graph.query(FIRST).text
        assert "\nlayout:hier\n" in graph.query(FIRST, layout="hier").text


def test_encode_writes_the_layout_that_its_flag_names(tmp_path):
    golden = GOLDENS["one_relationship"]
    (tmp_path / "in.json").write_text(golden["raw"], encoding="utf-8")
    command = [sys.executable, "-m", "gkg_mcp", "encode", tmp_path / "in.json", "--layout", "min"]
    text = subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout
    assert "\nlayout:min\n" in text
    assert decode(text) == decode(golden["goon"])
