import re

import pytest

from gkg_mcp import GkgError, Settings, open_graph
from gkg_mcp.engine.embedded.engine import EmbeddedEngine
from tests.catalog.test_guide import GUIDE

OWNER = """\
name: owner
graph_schema:
  nodes:
    - {label: Person, source: people.csv, node_id: id, property_mappings: {name: name}}
"""
BORROWER = """\
tables_from: ../owner.yaml
graph_schema:
  nodes:
    - {label: Adult, table: people, node_id: id, filter: age >= 18,
       property_mappings: {name: upper(name)}}
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "owner.yaml").write_text(OWNER)
    (tmp_path / "people.csv").write_text("id,name,age\n1,Ada,36\n2,Ben,7\n")
    (tmp_path / "views").mkdir()
    (tmp_path / "views/adults.yaml").write_text(BORROWER)
    return tmp_path / "views/adults.yaml"


def names(graph, entity="Adult"):
    nodes = graph.query({"nodes": [{"id": "n", "entity": entity}]}).response.nodes
    return [node.properties["name"] for node in nodes]


def test_it_copies_nothing_and_follows_the_owner(file, tmp_path):
    with open_graph(file, settings=Settings(home=tmp_path / "home")) as graph:
        assert names(graph) == ["ADA"]
        # The key is no longer unique, so what was measured before would give Cy twice.
        (tmp_path / "people.csv").write_text("id,name,age\n3,Cy,40\n3,Cy,41\n")
        assert names(graph) == ["CY"]
        (tmp_path / "owner.yaml").write_text("nodes: [")
        with pytest.raises(GkgError, match=r"owner\.yaml:1"):
            names(graph)
        (tmp_path / "owner.yaml").write_text(OWNER)
        assert names(graph) == ["CY"]
    [tables] = (tmp_path / "home").glob("snapshots/*/*/tables")
    assert tables.parents[1].name.startswith("owner-")


def test_what_was_measured_is_kept_and_a_damaged_record_is_made_again(file, tmp_path, monkeypatch):
    settings = Settings(home=tmp_path / "home")
    open_graph(file, settings=settings).close()
    [record] = settings.home.glob("snapshots/adults-*/facts.json")
    record.write_bytes(b'{"snap\xff')
    open_graph(file, settings=settings).close()
    for method in ("select", "describe"):
        monkeypatch.setattr(EmbeddedEngine, method, lambda *asked: pytest.fail(str(asked)))
    open_graph(file, settings=settings).close()


def test_the_demo_lends_its_tables(file):
    file.write_text(
        "tables_from: demo\ngraph_schema: {nodes: [{label: Repo, table: projects, node_id: id}]}"
    )
    count = {"nodes": [{"id": "r", "entity": "Repo"}], "aggregations": [{"count": "r"}]}
    with open_graph(file) as graph:
        assert graph.query(count).text.split()[-1] == "count_r=100"


def test_graphs_of_one_file_keep_their_own_tables_and_lend_them_on(file, tmp_path):
    (tmp_path / "pets.csv").write_text("id,name\n1,Rex\n")
    node = "{label: N, table: t, node_id: id, property_mappings: {name: name}"
    (tmp_path / "all.yaml").write_text(
        "schemas:\n"
        f"  a: {{graph_schema: {{nodes: [{node}, source: people.csv}}]}}}}\n"
        f"  b: {{graph_schema: {{nodes: [{node}, source: pets.csv}}]}}}}\n"
        f"  c: {{graph_schema: {{nodes: [{node}}}]}}, tables_from: d}}\n"
        f"  d: {{graph_schema: {{nodes: [{node}}}]}}, tables_from: b}}\n"
    )
    for name, expected in (("", ["Ada", "Ben"]), ("#b", ["Rex"]), ("#c", ["Rex"])):
        with open_graph(f"{tmp_path}/all.yaml{name}") as graph:
            assert names(graph, "N") == expected
    open_graph(tmp_path / "all.yaml#a", progress=pytest.fail).close()


def test_the_example_of_the_guide_runs(tmp_path):
    [example] = re.findall(r"```yaml\n(default_schema.*?)```", GUIDE, re.S)
    (tmp_path / "shop.yaml").write_text(example)
    (tmp_path / "people.csv").write_text("id,orders\n1,0\n2,5\n")
    with open_graph(f"{tmp_path}/shop.yaml#buyers") as graph:
        nodes = graph.query({"nodes": [{"id": "b", "entity": "Buyer"}]}).response.nodes
    assert [str(node.id) for node in nodes] == ["2"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("../owner.yaml", "dmeo", "yaml:1: `tables_from` names `dmeo`, and there is no such"),
        ("../owner.yaml", "../owner.yaml#x", "The file has no graph `x`"),
        ("../owner.yaml", "adults", "yaml:1: .* circle: adults → adults"),
        ("../owner.yaml", "back.yaml", "yaml:1: .* circle: adults → back → adults"),
        ("table: people", "table: peple", "yaml:4: .* no table `peple`. Did you mean `people`"),
        ("table: people", "source: people.csv", "yaml:4: With `tables_from`"),
    ],
    ids=range(6),
)
def test_tables_that_cannot_be_borrowed_are_a_clear_error(file, old, new, said):
    file.with_name("back.yaml").write_text(BORROWER.replace("../owner.yaml", "adults.yaml"))
    file.write_text(BORROWER.replace(old, new))
    with pytest.raises(GkgError, match=said):
        open_graph(file)
