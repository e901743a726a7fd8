"""One real `serve` process, with graphs on ClickHouse and embedded, all from one file."""

from threading import Event

from gkg_mcp.assets import Prompts
from gkg_mcp.server.graphs import ServedGraph
from tests.clickhouse_server import User
from tests.loading.test_server_tables import EVERYONE, add_people
from tests.server.host import hosted, text_of
from tests.stand_ins.clickhouse import Refusal

SEVERAL = """\
default_schema: remote
schemas:
  - name: local
    graph_schema:
      nodes: [{label: Person, source: people.csv, node_id: id, property_mappings: {name: name}}]
  - name: remote
    graph_schema:
      nodes: [{label: Person, table: people, node_id: id, property_mappings: {name: name}}]
  - name: unfinished
"""


def test_a_call_does_not_inherit_a_failure_that_began_before_it(stand_in, tmp_path, monkeypatch):
    (tmp_path / "all.yaml").write_text(SEVERAL)
    add_people(stand_in)
    served = ServedGraph(str(tmp_path / "all.yaml"), stand_in.reader, Prompts(), False)
    asked, joined, answer = Event(), Event(), stand_in.stand_in.answer

    def refuse_once(*_):
        monkeypatch.setattr(stand_in.stand_in, "answer", answer)
        asked.set()
        joined.wait(30)
        raise Refusal.of(516, "AUTHENTICATION_FAILED", "not yet", status=403)

    monkeypatch.setattr(stand_in.stand_in, "answer", refuse_once)
    served.opening()
    assert asked.wait(30)
    opening = served.opening()
    joined.set()
    assert opening.result(30).name == "remote"


def test_the_server_outlasts_its_database(own_clickhouse, tmp_path):
    file, database = tmp_path / "all.yaml", own_clickhouse.server
    file.write_text(SEVERAL)
    (tmp_path / "people.csv").write_text("id,name\n1,Local\n")
    add_people(own_clickhouse)
    variables = own_clickhouse.environment()
    user, password = variables["CLICKHOUSE_USER"], variables["CLICKHOUSE_PASSWORD"]
    database.stop()

    with hosted("--graph", file, "--graph", f"{file}#local", **variables) as host:
        offered = host.list_tools().tools[0].input_schema["properties"]["graph"]["enum"]
        assert offered == ["remote", "local", "unfinished"]
        assert "`graph_schema` is missing" in host.error("get_schema", graph="unfinished")

        for _ in ("down from the start", "down after it has answered"):
            assert "engine_unavailable" in host.error("query_graph", query=EVERYONE)
            assert "engine_unavailable" in host.error("get_schema")
            assert "name=Local" in host.answer("query_graph", query=EVERYONE, graph="local")
            database.start()
            assert "name=Ada" in host.answer("query_graph", query=EVERYONE)
            database.stop()

        login = database.users[user]
        database.set_users({user: User(password="another")})
        refusal = host.error("query_graph", query=EVERYONE)
        assert "CLICKHOUSE_PASSWORD" in refusal
        assert password not in refusal
        database.set_users({user: login})

        # All twenty find that the table has changed.
        own_clickhouse.admin.command("ALTER TABLE people ADD COLUMN age UInt8")
        calls = [host.start("query_graph", {"query": EVERYONE}) for _ in range(20)]
        assert all("name=Ada" in text_of(call.result(60)) for call in calls)

        # An edit that is made while the database is down holds once it is back.
        database.stop()
        file.write_text(SEVERAL.replace("{name: name}", "{name: upper(name)}"))
        assert "engine_unavailable" in host.error("query_graph", query=EVERYONE)
        database.start()
        assert "name=ADA" in host.answer("query_graph", query=EVERYONE)
