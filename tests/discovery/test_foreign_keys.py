import re
import sqlite3
from contextlib import closing

import pytest
import yaml

from gkg_mcp.importers.files.draft_graph_file import discover_files
from tests.discovery.made_up import references_in, write_tables
from tests.discovery.schemas import ABBREVIATED, STYLES


def discovered(*paths):
    return discover_files(paths, lambda _: None)


@pytest.mark.parametrize("style", STYLES)
def test_the_references_of_a_schema_are_found_and_no_others(style, tmp_path):
    references = write_tables(tmp_path, STYLES[style])
    assert references_in(discovered(tmp_path).text) == references


def test_abbreviations_logs_and_polymorphic_pairs_give_a_graph_that_answers(tmp_path, load, count):
    references = write_tables(tmp_path, ABBREVIATED)
    draft = discovered(tmp_path)
    assert references_in(draft.text) == references
    assert draft.entities == ("Dept", "Proj", "Ticket", "Usr")
    assert "# An event log: each row is an edge." in draft.text
    assert re.search(r"# tickets.reporter -> usr.uid: .*; (\d+) of \1 values found", draft.text)
    graph = load(draft.text)
    assert count(graph, "Usr", "AUDIT_LOG", "Ticket") == 100
    assert count(graph, "Ticket", "HAS_ASSIGNEE", "Usr") == 150


@pytest.mark.parametrize("name", ["chinook", "chinook.sqlite"])
def test_chinook_has_the_foreign_keys_that_its_database_declares(shared, name):
    declared = """SELECT t.name || '.' || k."from" || '>' || k."table"
        FROM sqlite_master AS t, pragma_foreign_key_list(t.name) AS k"""
    with closing(sqlite3.connect(f"file:{shared}/data/chinook.sqlite?mode=ro", uri=True)) as file:
        references = {one for (one,) in file.execute(declared)}
    assert len(references) == 11
    assert references_in(discovered(shared / "data" / name).text) == references


def test_references_are_found_though_some_dangle(shared):
    draft = discovered(shared / "data/openflights")
    ends = {"routes.src_id>airports", "routes.dst_id>airports"}
    assert references_in(draft.text) == {"routes.airline_id>airlines", *ends}
    assert ("ROUTES", "Airport", "Airport") in draft.relationships


def test_declared_constraints_need_no_telling_names(tmp_path, load, count):
    with closing(sqlite3.connect(tmp_path / "a.db")) as file:
        file.executescript("""
            CREATE TABLE a (x, y, PRIMARY KEY (x, y));
            CREATE TABLE b (n INTEGER PRIMARY KEY, tag TEXT UNIQUE);
            CREATE TABLE c (k PRIMARY KEY, p, q, r REFERENCES B(TAG), s, t REFERENCES gone,
                            FOREIGN KEY (q, p) REFERENCES a (y, x));
            CREATE VIEW d AS SELECT 1;
            INSERT INTO a VALUES (1, 2), (1, 3);
            INSERT INTO b VALUES (1, 'u');
            INSERT INTO c VALUES (1, 1, 2, 'u', 0, 0), (2, 1, 3, 'u', 0, 0), (3, 2, 1, NULL, 0, 0);
        """)
    draft = discovered(tmp_path)
    assert references_in(draft.text) == {"c.p+q>a", "c.r>b"}
    assert draft.notes == ("Left out d: it is a view or a virtual table.",)
    assert count(load(draft.text), "C", "HAS_A", "A") == 2


def test_a_key_of_two_parts_is_found_and_referred_to(tmp_path):
    (tmp_path / "rooms.csv").write_text("site_code,room_no,seats\nA,1,5\nA,2,5\nB,1,9\n")
    (tmp_path / "talks.csv").write_text("id,site_code,room_no\n1,A,2\n2,B,1\n3,A,2\n")
    assert references_in(discovered(tmp_path).text) == {"talks.site_code+room_no>rooms"}


def test_a_node_has_a_label_field_and_examples_but_none_of_a_secret(tmp_path):
    write_tables(tmp_path, "Members 20: Id=1+ FirstName LastName Plan=free|pro Password=abc|xyz")
    draft = discovered(tmp_path)
    [node] = yaml.safe_load(draft.text)["graph_schema"]["nodes"]
    assert (node["label"], node["node_id"], node["label_field"]) == ("Member", "Id", "name")
    assert list(node["property_mappings"]) == [
        "name",
        "first_name",
        "last_name",
        "plan",
    ]
    assert node["property_info"] == {"plan": {"examples": ["free", "pro"]}}
    assert [row["Id"] for row in draft.tables[0].samples] == ["1", "2", "3"]
