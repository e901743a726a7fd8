import shutil
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import GkgError
from gkg_mcp.graph import is_reloading, open_graph
from gkg_mcp.hosts.launch_command import launch_of
from gkg_mcp.importers.named import run_import
from gkg_mcp.server.access_check import AccessCheck
from gkg_mcp.server.app import build_server
from gkg_mcp.settings import Settings
from tests.server.host import connected, hosted

CUSTOMERS = "id,name\n1,Ada\n2,Bo\n3,Cy\n"
ORDERS = "id,customer_id,total\n10,1,5\n11,1,7\n12,2,30\n"
SPENT = "MATCH (o:Order)--(c:Customer {name: 'Ada'}) RETURN sum(o.total) AS n"
COUNT = "MATCH (c:Customer) RETURN count(*) AS n"
SECURED = """\
security:
  jwt: {secret_env: SHOP_SECRET, issuer: shop, audience: shop}
graph_schema:
  nodes:
    - {label: Customer, table: customers, source: customers.csv, node_id: id,
       access: {public: true}}
"""


@pytest.fixture
def shop(tmp_path, monkeypatch):
    monkeypatch.setenv("SHOP_SECRET", "s" * 40)
    folder = tmp_path / "My shop [1]"
    folder.mkdir()
    (folder / "customers.csv").write_text(CUSTOMERS)
    (folder / "orders.csv").write_text(ORDERS)
    return folder


def number(graph, query):
    return int(graph.query(query).text.split()[-1])


def test_a_server_answers_about_a_folder_and_writes_nothing_there(shop):
    with hosted("--graph", shop) as host:
        assert "- my-shop-1" in host.client.instructions
        assert host.answer("query_graph", query=SPENT).split()[-1] == "12"
        (shop / "orders.csv").write_text(ORDERS + "13,1,100\n")
        assert host.answer("query_graph", query=SPENT).split()[-1] == "112"
    assert sorted(one.name for one in shop.iterdir()) == ["customers.csv", "orders.csv"]


def test_unchanged_files_are_imported_once_however_many_open_them(shop):
    steps, settings = [], Settings(home=shop / "own data")

    def count(_):
        with open_graph(shop, settings=settings, progress=steps.append) as graph:
            return number(graph, COUNT), len(graph.ontology().entities)

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(count, range(2))) == [(3, 2)] * 2
    (shop / "notes.docx").write_text("no data")
    assert count(None) == (3, 2)
    assert steps.count("Importing my-shop-1") == 1
    (manifest,) = settings.home.rglob("manifest.json")
    shutil.rmtree(manifest.parent / "tables")
    assert count(None) == (3, 2)


def test_files_that_come_go_or_are_half_written_are_followed(shop):
    (shop / "orders.csv").unlink()
    with open_graph(shop) as graph:
        (shop / "orders.csv").write_text("id,customer_id,total\n10,99,5\n")
        assert number(graph, "MATCH (o:Order) RETURN count(*) AS n") == 1
        (shop / "orders.csv").write_text(ORDERS + '13,1,"4')
        with pytest.raises(GkgError, match=r"orders\.csv"):
            graph.query(COUNT)
        (shop / "orders.csv").write_text(ORDERS)
        assert number(graph, SPENT) == 12
        (shop / "orders.csv").unlink()
        assert list(graph.ontology().entities) == ["Customer"]


def test_a_key_stays_while_it_tells_rows_apart_and_no_row_is_lost_once_it_does_not(tmp_path):
    file = tmp_path / "customers.csv"
    file.write_text("name,city\nAda,Oslo\nBo,Oslo\n")
    with open_graph(file) as graph:
        before = graph.query("MATCH (c:Customer {name: 'Bo'}) RETURN elementId(c)").text
        file.write_text("id,name,city\n1,Ada,Oslo\n2,Bo,Oslo\n")
        assert graph.query("MATCH (c:Customer {name: 'Bo'}) RETURN elementId(c)").text == before
        file.write_text("id,name,city\n1,Ada,Oslo\n2,Bo,Oslo\n3,Bo,Rome\n")
        assert number(graph, COUNT) == 3


def test_rows_that_are_only_in_the_log_of_a_sqlite_file_are_followed(tmp_path):
    with closing(sqlite3.connect(tmp_path / "shop.db")) as database:
        database.executescript(
            "PRAGMA journal_mode = WAL; CREATE TABLE customers (id INTEGER PRIMARY KEY);"
            "INSERT INTO customers VALUES (1);"
        )
        with open_graph(tmp_path / "shop.db") as graph:
            database.executescript("INSERT INTO customers VALUES (2);")
            assert number(graph, COUNT) == 2


def test_a_call_during_an_import_says_that_it_is_under_way(shop, monkeypatch):
    may_run, run = threading.Event(), run_import.run_import
    monkeypatch.setattr(run_import, "run_import", lambda *a: may_run.wait() and run(*a))
    server = build_server([str(shop)], Settings(timeout=0.5), prompts=Prompts())
    with connected(server) as host:
        try:
            while "(Opening" in (text := host.error("get_schema")):
                pass
            assert "not ready yet (Importing my-shop-1)" in text
            may_run.set()
            graph = server.graphs["my-shop-1"].opening().result()
            may_run.clear()
            (shop / "orders.csv").unlink()
            while not is_reloading(graph):  # a call may run out of time before it sees the change
                host.error("get_schema")
            assert "is being rebuilt" in host.error("get_schema")
        finally:
            may_run.set()
        assert list(graph.ontology().entities) == ["Customer"]


def test_a_folder_that_gains_security_is_never_served_openly_again(shop):
    access = AccessCheck(str(shop), Settings(), anonymous=True)
    with open_graph(shop) as graph:
        assert access.admit(None) is None
        (shop / "graph.yaml").write_text(SECURED)
        for _ in "with the file", "without it":
            for call in (lambda: graph.query(COUNT), lambda: access.admit(None)):
                with pytest.raises(GkgError, match=r"token|not available"):
                    call()
            (shop / "graph.yaml").unlink(missing_ok=True)
    for folder in shop, shop.parent:
        with pytest.raises(GkgError, match="had `security`") as refused:
            open_graph(folder)
    (Settings().home / str(refused.value).rpartition("delete ")[2]).unlink()
    with open_graph(shop) as graph:
        assert number(graph, COUNT) == 3


def test_a_secured_graph_file_of_any_name_keeps_its_folder_shut(shop):
    (shop / "shop.yml").write_text(SECURED)
    with pytest.raises(GkgError, match=r"shop\.yml: This graph file has `security`"):
        open_graph(shop)


def test_a_link_to_a_graph_file_that_is_gone_does_not_open_the_folder(shop):
    (shop / "graph.yaml").symlink_to("gone.yaml")
    with pytest.raises(GkgError, match="no such graph file"):
        open_graph(shop)


def test_a_folder_with_too_many_files_is_refused(tmp_path):
    for count in range(2001):
        (tmp_path / f"{count}.jpg").touch()
    with pytest.raises(GkgError, match="more than 2,000 files"):
        open_graph(tmp_path)


def test_a_host_is_given_the_folder_itself(shop):
    assert launch_of([str(shop)], Settings()).command[-2:] == ("--graph", str(shop))
