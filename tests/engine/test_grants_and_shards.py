"""What a server's grants, quotas and shards do to a call."""

import time

import pytest

from gkg_mcp import GkgError, open_graph
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.engine.remote.engine import remote_engine
from gkg_mcp.errors import EngineError
from gkg_mcp.settings import ClickHouseSettings, Settings
from tests.clickhouse_server import CLUSTER, PASSWORD, SHARDS, ClickHouseServer, User

READ_ONLY = {"readonly": 1}
USERS = {
    "one_table": User(("SELECT ON shop.people",), READ_ONLY),
    "some_columns": User(("SELECT(id, name) ON shop.people",), READ_ONLY),
    "one_view": User(("SELECT ON shop.names",), READ_ONLY),
    "rationed": User(profile=READ_ONLY, most_queries=10),
    "patient": User(profile={"max_block_size": 1, **READ_ONLY}),
    "final_free": User(profile={"final": 1}),
    "final_fixed": User(profile={"final": 1, **READ_ONLY}),
    "forgiving": User(profile={"skip_unavailable_shards": 1}),
}
TABLES = [
    "CREATE DATABASE shop",
    "CREATE TABLE shop.people (id UInt8, name String, salary UInt32, version UInt8) "
    "ENGINE = ReplacingMergeTree(version) ORDER BY (name, id)",
    "SYSTEM STOP MERGES shop.people",
    "INSERT INTO shop.people VALUES (1, 'Old', 10, 1)",
    "INSERT INTO shop.people VALUES (1, 'Ada', 20, 2)",
    "CREATE VIEW shop.names DEFINER = owner SQL SECURITY DEFINER "
    "AS SELECT id, argMax(name, version) AS name FROM shop.people GROUP BY id",
    *(
        f"CREATE TABLE {database}.staff (id UInt8, name String, version UInt8, gone UInt8) "
        "ENGINE = ReplacingMergeTree(version, gone) ORDER BY (name, id)"
        for database in ("shop", *SHARDS)
    ),
    f"CREATE TABLE shop.all_staff AS shop.staff ENGINE = Distributed({CLUSTER}, '', staff)",
    "INSERT INTO s1.staff VALUES (1, 'Old', 1, 0), (2, 'Ben', 1, 0)",
    "INSERT INTO s2.staff VALUES (1, 'Renamed', 2, 1)",
    "INSERT INTO shop.staff SELECT * FROM shop.all_staff",
    *(
        f"CREATE TABLE {shard}.part ENGINE = MergeTree ORDER BY n "
        f"AS SELECT 2 * number + {first} AS n FROM numbers(3000)"
        for first, shard in enumerate(SHARDS)
    ),
    f"CREATE TABLE shop.numbers AS s1.part ENGINE = Distributed({CLUSTER}, '', part)",
]
COUNT = Statement("SELECT count() FROM numbers")


@pytest.fixture(scope="module")
def server(home, tmp_path_factory):
    with ClickHouseServer(tmp_path_factory.mktemp("clickhouse"), USERS) as running:
        for statement in TABLES:
            running.sql(statement)
        yield running


@pytest.fixture
def login(server):
    def settings(user):
        values = {"url": server.url, "user": user, "password": PASSWORD, "database": "shop"}
        return Settings(clickhouse=ClickHouseSettings(**values))

    return settings


@pytest.fixture
def people(login, tmp_path):
    def of(user, table):
        file = tmp_path / "people.yaml"
        node = f"{{label: P, table: {table}, node_id: id, property_mappings: {{name: name}}}}"
        file.write_text(f"graph_schema: {{nodes: [{node}]}}")
        with open_graph(file, settings=login(user)) as graph:
            answer = graph.query({"nodes": [{"id": "p", "entity": "P", "columns": "*"}]})
        return [dict(node.properties) for node in answer.response.nodes]

    return of


def problem_of(engine, statement, deadline=None):
    with pytest.raises(EngineError) as caught:
        engine.select(statement, deadline)
    return caught.value.problems[0]


def test_select_on_one_table_is_enough_to_leave_out_its_old_versions(people):
    assert people("one_table", "people") == [{"name": "Ada"}]


@pytest.mark.parametrize(("user", "table"), [("one_table", "names"), ("some_columns", "people")])
def test_a_missing_grant_is_named_and_the_user_is_not(people, user, table):
    with pytest.raises(GkgError, match=rf"grant SELECT\b.* ON shop\.{table}") as caught:
        people(user, table)
    assert user not in str(caught.value).partition("cannot be read")[2]


def test_a_view_serves_some_columns_of_a_table_that_the_user_may_not_read(people):
    assert people("one_view", "names") == [{"name": "Ada"}]


@pytest.mark.parametrize("table", ["staff", "all_staff"])
def test_final_in_a_profile_brings_no_deleted_row_back(people, table):
    assert people("patient", table) == [{"name": "Ben"}]
    assert people("final_free", table) == [{"name": "Ben"}]
    with pytest.raises(GkgError, match="Set final = '0'"):
        people("final_fixed", table)


def test_final_in_a_profile_is_no_bar_where_no_tombstone_is_read(people):
    assert people("final_fixed", "people") == [{"name": "Ada"}]


def test_a_quota_that_is_used_up_is_named(login):
    engine = remote_engine(login("rationed"))
    assert engine.select(COUNT) == [(6000,)]
    with pytest.raises(EngineError, match="quota is used up"):
        list(map(engine.select, [COUNT] * 10))
    assert "quota is used up" in problem_of(remote_engine(login("rationed")), COUNT).message


def test_a_long_list_reaches_each_shard(login):
    sql = "SELECT _shard_num, count() FROM numbers WHERE n IN {a:Array(UInt64)} GROUP BY 1"
    found = remote_engine(login("patient")).select(Statement(sql, {"a": [*range(5995, 20_000)]}))
    assert sorted(found) == [(1, 2), (2, 3)]


def test_a_deadline_stops_the_query_on_each_shard(login, server):
    slow = Statement(f"SELECT sum(sleepEachRow(0.02)) FROM cluster({CLUSTER}, numbers(3000))")
    assert problem_of(remote_engine(login("patient")), slow, Deadline(1)).code == "timeout"
    running = "SELECT count() FROM system.processes WHERE query LIKE '%sleepEach' || 'Row(0.02%'"
    patience = Deadline(20)
    while server.sql(running) != "0\n":
        patience.check()
        time.sleep(0.05)


def test_a_shard_that_is_down_fails_the_call_even_if_the_user_would_skip_it(login, server):
    engine = remote_engine(login("forgiving"))
    server.stop()  # which closes the connections to the shards that it keeps
    server.start()
    server.sql("SYSTEM STOP MERGES shop.people")
    server.sql("SYSTEM STOP LISTEN TCP")
    try:
        problem = problem_of(engine, COUNT)
    finally:
        server.sql("SYSTEM START LISTEN TCP")
    assert (problem.code, problem.message[:7]) == ("engine_unavailable", "A shard")
    assert engine.select(COUNT) == [(6000,)]
