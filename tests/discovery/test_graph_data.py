"""Graph data as it is published, and lists in JSON, become the graph that they describe."""

import io
import json
import tarfile
import zipfile

import pytest

from gkg_mcp.errors import GraphFileError
from gkg_mcp.importers.files.draft_graph_file import discover_files
from gkg_mcp.importers.files.text_layouts import text_layout
from gkg_mcp.readers import archives, text_decoding
from tests.cli.conftest import run  # noqa: F401

GRAPHML = """<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="node" attr.name="labelV" attr.type="string"/>
<key id="d1" for="node" attr.name="age" attr.type="int"><default>18</default></key>
<key id="d2" for="edge" attr.name="labelE" attr.type="string"/>
<key id="d3" for="edge" attr.name="weight" attr.type="double"/>
<graph edgedefault="directed">
<node id="a"><data key="d0">person</data><data key="d1">30</data></node>
<edge source="a" target="b"><data key="d2">knows</data><data key="d3">0.5</data></edge>
<node id="b"><data key="d0">person</data></node>
<node id="c"><data key="d0">firm</data></node>
<edge source="b" target="c"><data key="d2">worksAt</data></edge>
</graph></graphml>"""


def discovered(path, **more):
    return discover_files([path], lambda _: None, **more)


def written(folder, files):
    for name, held in files.items():
        (folder / name).write_text(held if isinstance(held, str) else json.dumps(held))
    return folder


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


@pytest.fixture
def graph_of(tmp_path, load):
    """The draft of some files, and a function that gives a query's rows."""

    def graph_of(files):
        draft = discovered(written(tmp_path, files))
        graph = load(draft.text)
        return draft, lambda query: graph.query(query).text.splitlines()[1:]

    return graph_of


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("ties.csv", "Source,Target,weight\n1,2,3\n1,3,1\n2,3,2\n2,3,2\n"),
        ("web.txt", "# Directed graph\n# FromNodeId\tToNodeId\tWeight\n1\t2\t3\n1\t3\t1\n"
         "# more\n2\t3\t2\n2\t3\t2"),
        ("out.ties", "% asym positive\n% 4 3 3\n1 2  3 \n1 3 1\n 2\t3 2\r\n2 3 2\n"),
    ],
)  # fmt: skip
def test_an_edge_list_alone_gives_its_nodes_and_every_edge(graph_of, name, text):
    _, rows = graph_of({name: text})
    assert rows("MATCH (n:Node) RETURN count(n)") == ["3"]
    assert rows("MATCH ()-[r]->() RETURN count(r), sum(r.weight)") == ["4|8"]


@pytest.mark.parametrize(
    ("name", "text", "has_header"),
    [
        ("links.tsv", "11\t12\n11\t13\n12\t13\n", False),
        ("iris.csv", "5.1,3.5,setosa\n4.9,3.0,setosa\n", False),
        ("pairs.csv", "Ola,Pim\nOla,Quy\nPim,Quy\n", False),
        ("days.csv", "2024-01-01,rain\n2024-01-02,sun\n", False),
        ("people.dat", "1::Ola\n2::Pim\n", False),
        ("region.tbl", "0|AFRICA|packages go to |\n1|ASIA|even ideas|\n", False),
        ("rules.csv", "1,Dress code\n2,Pets\n", False),
        ("sizes.csv", "name,10,25\nbolt,3,4\nnut,5,6\n", True),
        ("towns.csv", "town,land\nUr,Sumer\nTyre,Phoenicia\n", True),
        ("wide.csv", "land,2019,2020\nPeru,5,6\nChad,7,8\n", True),
        ("frame.csv", "0,1,2\n0.5,0.1,0.2\n0.3,0.2,0.9\n", True),
        ("codes.csv", "a1,b2\n5,6\n7,8\n", True),
        ("colours.csv", "#,colour\n#fff,white\n#000,black\n", True),
    ],
)
def test_a_first_row_is_a_header_unless_it_looks_like_data(tmp_path, name, text, has_header):
    layout = text_layout(written(tmp_path, {name: text}) / name)
    assert bool(layout.header) == has_header
    assert len(layout.rows) == text.count("\n") - has_header


def test_gephi_files_keep_an_end_that_the_nodes_lack(graph_of):
    draft, rows = graph_of(
        {
            "got-nodes.csv": "Id,Label\na,Ann\nb,Bo\nc,Cy\n",
            "got-edges.csv": "Source,Target,Type,Weight\na,b,Undirected,2\nb,x,Undirected,3\n",
        }
    )
    assert draft.relationships == (("LINKS_TO", "Node", "Node"),)
    assert "Undirected" in draft.text
    assert rows("MATCH (n:Node) RETURN count(n)") == ["4"]
    assert rows("MATCH ({label: 'Bo'})-[r]-() RETURN sum(r.weight)") == ["5"]


def test_typed_headers_give_labels_types_spaces_and_lists(graph_of):
    draft, rows = graph_of(
        {
            "nodes.csv": "uid:ID,age:int,tags:string[],no:IGNORE,:LABEL\n"
            "a,30,x;y,1,Person\nb,41,,2,Boss;Person\nc,,,3,Firm\n",
            "rels.csv": ":START_ID,:END_ID,:TYPE\na,b,KNOWS\na,c,WORKS_AT\nb,c,WORKS_AT\n",
            "towns-header.csv": ":ID(Town),zip:string\n",
            "towns-part1.csv": "a,10115\n",
            "towns-part2.csv": "b,20095\n",
            "lives_in.csv": ":START_ID,:END_ID(Town)\na,b\n",
        }
    )
    assert set(draft.relationships) == {
        ("KNOWS", "Person", "Person"),
        ("WORKS_AT", "Person", "Firm"),
        ("LIVES_IN", "Person", "Town"),
    }
    assert rows("MATCH (p:Person)-[:WORKS_AT]->(:Firm) RETURN sum(p.age)") == ["71"]
    assert rows("MATCH (t:Town) RETURN count(t)") == ["2"]
    lives = "MATCH (p)-[:LIVES_IN]->({zip: '20095'}) WHERE 'y' IN p.tags RETURN p.age"
    assert rows(lives) == ["30"]


def test_the_files_of_benchmark_generators_are_joined_as_they_declare(graph_of):
    draft, rows = graph_of(
        {
            "person_0_0.csv": "id|firstName\n1|Ola\n2|Pim\n",
            "person_knows_person_0_0.csv": "Person.id|Person.id|since\n2|1|2010\n",
            "region.tbl": "0|AFRICA|warm|\n1|ASIA|wide|\n",
            "nation.tbl": "0|KENYA|0|a|\n1|INDIA|1|b|\n2|JAPAN|1|c|\n",
        }
    )
    assert set(draft.entities) == {"Person", "Region", "Nation"}
    assert rows("MATCH (a:Person)-[:KNOWS]->(b) RETURN a.first_name, b.first_name") == ["Pim|Ola"]
    assert rows("MATCH (n:Nation)--(:Region {name: 'ASIA'}) RETURN count(n)") == ["2"]


def test_graphml_gives_labels_types_and_defaults(graph_of):
    draft, rows = graph_of({"g.xml": GRAPHML})
    assert set(draft.relationships) == {
        ("KNOWS", "Person", "Person"),
        ("WORKS_AT", "Person", "Firm"),
    }
    assert rows("MATCH (a)-[r:KNOWS]->(b) RETURN a.age, r.weight, b.age") == ["30|0.5|18"]


def test_graphml_with_no_data_gives_its_nodes_and_edges(graph_of):
    graph = '<graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph>'
    _, rows = graph_of({"g.graphml": f"<graphml>{graph}</graphml>"})
    assert rows("MATCH (a:Node)-[:LINKS_TO]->(b:Node) RETURN id(a), id(b)") == ["a|b"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('<!DOCTYPE graphml [<!ENTITY a "b">]>\n<graphml>&a;</graphml>', "1: A DOCTYPE is refused"),
        ("<graphml>\n<graph>&a;</graph></graphml>", "2: This is not valid XML: undefined entity"),
        (GRAPHML[:-30], "This is not valid XML"),
    ],
)
def test_graphml_with_entities_or_cut_short_is_refused(tmp_path, text, said):
    with pytest.raises(GraphFileError, match=said):
        discovered(written(tmp_path, {"g.graphml": text}))


@pytest.mark.parametrize(
    "document",
    [
        {"nodes": [{"name": "Ola", "id": 7}, {"name": "Pim", "id": 0}], "directed": True,
         "links": [{"w": 2, "source": 7, "target": 0}]},
        {"nodes": [{"name": "Ola"}, {"name": "Pim"}],
         "links": [{"source": 0, "target": 1, "w": 2}]},
        {"elements": {"nodes": [{"data": {"id": n, "name": n}} for n in ("Ola", "Pim")],
                      "edges": [{"data": {"source": "Ola", "target": "Pim", "w": 2}}]}},
    ],
)  # fmt: skip
def test_node_link_json_names_nodes_by_id_or_by_place(graph_of, document):
    _, rows = graph_of({"g.json": document})
    assert rows("MATCH (a)-[r]->(b) RETURN a.name, r.w, b.name") == ["Ola|2|Pim"]


@pytest.mark.parametrize("chunk", [7, text_decoding.CHUNK_BYTES])
def test_each_list_of_a_json_object_is_a_table(graph_of, monkeypatch, chunk):
    monkeypatch.setattr(text_decoding, "CHUNK_BYTES", chunk)
    document = {
        "exported": 123456789.25,
        "users": {"1": {"name": "Ola"}, "2": {"name": "Pim"}},
        "blog": {"posts": [{"id": 1, "userId": 1}, {"id": 2, "userId": 2}, {"id": 3, "userId": 2}]},
    }
    draft, rows = graph_of({"db.json": document})
    assert "Left out of db, as they hold no records: exported." in draft.notes
    posts = "MATCH (p:Post)--(u:User) RETURN u.name, count(p) ORDER BY u.name"
    assert rows(posts) == ["Ola|1", "Pim|2"]


def test_nested_lists_become_edges_or_child_nodes_and_plain_lists_stay(graph_of):
    orders = [
        {"orderID": 10, "details": [{"productID": 1, "qty": 2}, {"productID": 2, "qty": 1}]},
        {"orderID": 11, "details": [{"productID": 2, "qty": 5}], "giftProductIds": [1, 2]},
    ]
    products = [
        {"productID": 1, "name": "tea", "sizes": ["S", "M"]},
        {"productID": 2, "name": "bun", "sizes": []},
    ]
    visits = [{"by": "x", "steps": [{"page": "a"}, {"page": "b"}]}, {"by": "x", "steps": []}]
    draft, rows = graph_of(
        {"orders.json": orders, "products.json": products, "visits.json": visits}
    )
    assert set(draft.entities) == {"Order", "Product", "Visit", "VisitStep"}
    assert rows("MATCH (:Order)-[r]->(:Product) RETURN count(r), sum(r.qty)") == ["5|8"]
    assert rows("MATCH (p:Product) WHERE 'M' IN p.sizes RETURN p.name") == ["tea"]
    assert rows("MATCH (v:Visit)--(s:VisitStep) RETURN count(DISTINCT v), count(s)") == ["1|2"]


def test_a_list_refers_to_the_table_of_its_name_or_to_its_own_kind(graph_of):
    users = [
        {"id": 1, "name": "Ola", "friends": [2], "scores": [1, 2]},
        {"id": 2, "name": "Pim", "friends": [], "products": [{"id": 7, "qty": 4}]},
    ]
    draft, rows = graph_of({"db.json": {"users": users, "products": [{"id": 7}, {"id": 8}]}})
    assert {one[1:] for one in draft.relationships} == {("User", "User"), ("User", "Product")}
    path = "MATCH (a:User)-->(b:User)-[r]->(:Product) RETURN a.name, b.name, r.qty"
    assert rows(path) == ["Ola|Pim|4"]


def test_the_fields_of_nested_objects_are_properties_and_references(graph_of):
    people = [
        {"pk": 1, "fields": {"name": "Ola", "password": "x9!"}},
        {"pk": 2, "fields": {"name": "Pim", "password": "y8?"}},
    ]
    boat = {"owner": {"id": 2}, "size": {"feet": 30}, "api_key": {"live": "k"}, "log": {"2024": 1}}
    boats = [{"id": 5, "skippers": [1, 2], **boat}, {"id": 6, "owner": None, "skippers": [2]}]
    draft, rows = graph_of({"people.json": people, "boats.json": boats})
    assert rows("MATCH (b:Boat)-[:HAS_OWNER]->(p) RETURN p.name, b.size_feet") == ["Pim|30"]
    assert rows("MATCH (:Boat)-[r]->(:Person) RETURN count(r)") == ["4"]
    secrets = {one.name: list(one.secrets) for one in draft.tables if one.secrets}
    assert secrets == {"people": ["password"], "boats": ["api_key"]}
    assert "flatten: [owner, size]" in draft.text
    assert "declared" not in draft.text


def test_a_zip_of_one_more_table_is_read_and_a_copy_is_not(tmp_path):
    files = {"cats.csv": "id,name\n1,a\n", "dogs.csv": "id,name\n1,b\n"}
    written(tmp_path, {"cats.csv": files["cats.csv"]})
    zipped(tmp_path / "all.zip", files)
    for name, text in files.items():
        zipped(tmp_path / f"{name}.zip", {name: text})
    draft = discovered(tmp_path)
    assert draft.entities == ("Cat", "Dog")
    assert "Left out, as archives: all.zip, cats.csv.zip. Name one to read it." in draft.notes


def test_the_empty_parent_of_a_partitioned_table_is_left_out(tmp_path):
    rows = {"sales.csv": "", "sales_2023.csv": "1,a\n", "sales_2024.csv": "2,b\n", "shops.csv": ""}
    draft = discovered(written(tmp_path, {name: f"id,name\n{rows[name]}" for name in rows}))
    assert draft.entities == ("Sale", "Shop")


def test_json_by_column_is_refused_and_json_by_row_keeps_its_names(graph_of, tmp_path):
    _, rows = graph_of({"pets.json": {"columns": ["id", "name"], "data": [[1, "Rex"]]}})
    assert rows("MATCH (p:Pet) RETURN p.name") == ["Rex"]
    with pytest.raises(GraphFileError, match='orient="records"'):
        discovered(written(tmp_path, {"pets.json": {"name": {"0": "Rex", "1": "Zed"}}}))


FEED = {
    "feed/routes.txt": "route_id,route_name\nR1,Harbour\nR2,Hill\n",
    "feed/trips.txt": "trip_id,route_id\nT1,R1\nT2,R2\nT3,R1\n",
    "feed/LICENSE.txt": "Free, to all\nUse it, please\n",
    "feed/about.txt": "These are the routes.\nThey run daily, and on time.\n",
}


@pytest.mark.parametrize("name", ["feed.zip", "feed.tar.gz"])
def test_txt_tables_are_read_from_an_archive_and_prose_is_named(tmp_path, load, name):
    if name.endswith("zip"):
        zipped(tmp_path / name, FEED)
    else:
        with tarfile.open(tmp_path / name, "w:gz") as tar:
            for member, text in FEED.items():
                entry = tarfile.TarInfo(member)
                entry.size = len(text)
                tar.addfile(entry, io.BytesIO(text.encode()))
    draft = discovered(tmp_path / name)
    assert f"{tmp_path / name}/feed/trips.txt" in draft.text
    assert "LICENSE.txt, about.txt" in draft.summary
    answer = load(draft.text).query(
        "MATCH (t:Trip)--(:Route {route_name: 'Harbour'}) RETURN count(t)"
    )
    assert answer.text.splitlines()[1:] == ["2"]


def test_an_archive_is_refused_past_its_limits_or_with_a_path_that_leaves_it(tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "MOST_BYTES", 1000)
    monkeypatch.setattr(archives, "MOST_MEMBERS", 2)
    for files, said in (
        ({"a.csv": "a\n" * 501}, "unpacks to over"),
        ({f"{n}.csv": "a" for n in range(3)}, "holds over 2 files"),
        ({"../a.csv": "a\n1\n"}, "leads out of it"),
        ({"a.csv": 'a,b\n1,"2\n'}, "bad.zip/a.csv:2"),
    ):
        with pytest.raises(GraphFileError, match=said):
            discovered(zipped(tmp_path / "bad.zip", files))
    with pytest.raises(GraphFileError, match="damaged"):
        discovered(written(tmp_path, {"cut.zip": "PK\x03\x04"}) / "cut.zip")


def test_a_file_that_cannot_be_read_is_named_with_the_flag_that_goes_on(run, tmp_path):  # noqa: F811
    archive = zipped(tmp_path / "feed.zip", {**FEED, "feed/my notes.json": "{oops"})
    refused = run("import", "files", str(archive))
    assert "--exclude 'my notes.json'" in refused.err
    for _ in range(2):
        assert run("import", "files", str(archive), "--exclude", "my notes.json").status == 0
    assert "3" in run("query", "--graph", "feed", "MATCH (t:Trip) RETURN count(t)").out
