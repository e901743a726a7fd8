import json

import anyio
import pytest

from gkg_mcp import open_graph
from gkg_mcp.assets import Prompts
from gkg_mcp.cli import main
from gkg_mcp.errors import GkgError
from gkg_mcp.explorer import example_queries as starters
from gkg_mcp.explorer.error_positions import position_of
from gkg_mcp.explorer.graph_client import GraphClient
from gkg_mcp.response.model import NodeRef
from gkg_mcp.settings import Settings
from tests.explorer.club import BIG
from tests.server.vault import SECRET, token

PEOPLE = '{"nodes": [{"id": "p", "entity": "Person"}]}'
PETS = '{"nodes": [{"id": "t", "entity": "Pet"}], "limit": 200}'


@pytest.fixture
def bench(club, monkeypatch):
    monkeypatch.setenv("VAULT_SECRET", SECRET)

    def bench(holder, **settings):
        workbench = GraphClient(Settings(graph=str(club), token=holder, **settings), Prompts())
        assert workbench.open()
        return workbench

    return bench


def everyone(**fields):
    chain = {"type": "gfql_chain", "gfql": [{"type": "Node", "filter_dict": {"type": "Person"}}]}
    return {"type": "set", "node_color": "teal", "expr": chain} | fields


@pytest.mark.parametrize(("query", "is_cut"), [(PEOPLE, False), (PETS, True)])
def test_the_agents_text_is_the_tools_and_the_result_is_whole(bench, query, is_cut):
    workbench = bench(token("1/", admin=True), layout="col", max_tokens=300)
    answer = anyio.run(workbench.answer, query)
    with open_graph(settings=workbench.settings) as graph:
        assert answer.agent.body == graph.query(query, max_tokens=300).text
    assert (answer.agent_rows < answer.rows) == is_cut
    assert len(answer.response.nodes) == (200 if is_cut else 4)
    assert answer.sql
    assert not any("SELECT" in text.body for text in answer.others)


def test_a_caller_sees_no_sql_and_nothing_out_of_scope(bench):
    workbench = bench(token("1/"))
    answer = anyio.run(workbench.answer, PEOPLE)
    around = anyio.run(workbench.neighbors, NodeRef("Person", 4), 0)
    colouring = anyio.run(workbench.colouring, json.dumps([everyone()]))
    assert answer.sql is None
    assert {node.id for node in answer.response.nodes} == {1, 2, 3, 4}
    assert {node.id for node in around.nodes} == {2, 3, 4}
    assert {node.id for node in colouring.nodes} == {1, 2, 3, 4}


def test_every_query_that_the_page_writes_finds_rows(bench):
    workbench = bench(token("1/", "2/"))
    ontology = anyio.run(workbench.ontology)
    entities = ontology.entities.values()
    queries = [
        *map(starters.of_entity, entities),
        *(starters.of_property(one, prop) for one in entities for prop in one.properties.values()),
        *map(starters.of_relationship, ontology.variants),
        *anyio.run(workbench.sampled_examples).values(),
        *starters.examples(ontology).values(),
        starters.of_node(NodeRef("Person", BIG), ontology),
    ]
    assert any("RETURN p" in query for query in queries)
    for query in queries:
        assert anyio.run(workbench.answer, query).rows, query


def test_clicks_on_a_node_page_through_its_edges(bench):
    workbench, owner = bench(token("1/")), NodeRef("Person", 3)  # 600 pets and two friends
    pages = [anyio.run(workbench.neighbors, owner, offset) for offset in (0, 20, 582, 600)]
    assert [len(page.edges) for page in pages] == [20, 20, 20, 2]
    assert [page.truncated for page in pages] == [True, True, False, False]
    assert {node.ref for node in pages[0].nodes} & {node.ref for node in pages[1].nodes} == {owner}
    assert anyio.run(workbench.neighbors, NodeRef("Safe", 1), 0).edges == ()


@pytest.mark.parametrize("listed", [True, False])
def test_a_mistake_in_collections_has_its_place(bench, listed):
    wrong = everyone(node_color="url(x)")
    text = json.dumps([everyone(), wrong] if listed else wrong)
    with pytest.raises(GkgError) as raised:
        anyio.run(bench(token("1/")).colouring, text)
    place = position_of(raised.value.problems[0], text)
    assert text[place.start : place.end] == '"node_color": "url(x)"'


def test_a_secured_graph_does_not_open_without_a_token(bench):
    with pytest.raises(GkgError, match="token"):
        bench(None)


def test_without_the_extra_the_command_says_how_to_install_it(monkeypatch, capfd):
    monkeypatch.setattr("gkg_mcp.extras.find_spec", lambda _: None)
    with pytest.raises(SystemExit, match="2"):
        main(["explore"])
    assert "[explore]" in capfd.readouterr().err
