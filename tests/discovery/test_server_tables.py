import pytest

from gkg_mcp.discovery.list_server_tables import discover_database
from gkg_mcp.engine.remote.engine import remote_engine
from gkg_mcp.errors import GkgError
from tests.clickhouse_fixtures import database_on
from tests.discovery.made_up import references_in
from tests.stand_ins.idle_service import IdleService

TABLES = [
    "users (id UInt32, name LowCardinality(String), state Enum8('on' = 1), seen DateTime)"
    " ENGINE = ReplacingMergeTree ORDER BY id",
    "posts (id UUID, user_id Nullable(String), tags Array(String), more Map(String, UInt8),"
    " digest FixedString(2)) ENGINE = MergeTree ORDER BY id",
    "likes (at DateTime, user_id Int64, item_type String, item_id String) ENGINE = Log",
    "pings (at DateTime64(3), took Float32) ENGINE = Log",
]
POST = "00000000-0000-0000-0000-000000000001"
ROWS = [
    "users VALUES (1, 'a', 'on', 0), (2, 'b', 'on', 0)",
    "users VALUES (1, 'c', 'on', 0)",
    f"posts VALUES ('{POST}', '2', ['x'], {{}}, unhex('FFFE'))",
    f"likes VALUES (1, 1, 'Post', '{POST}'), (2, 1, 'User', '2'), (3, 2, 'User', '1')",
    "pings VALUES (1, 0.5), (1, 0.7)",
]


def test_a_reader_drafts_a_graph_that_answers_in_place(clickhouse, load, count):
    for statement in [f"CREATE TABLE {one}" for one in TABLES] + [f"INSERT INTO {r}" for r in ROWS]:
        clickhouse.admin.command(statement)
    draft = discover_database(clickhouse.database, remote_engine(clickhouse.reader), lambda _: None)
    likes = {"likes.user_id>users", "likes.item_id>users", "likes.item_id>posts"}
    assert references_in(draft.text) == {"posts.user_id>users", *likes}
    assert "# Key id: unique in 2 rows." in draft.text
    graph = load(draft.text, settings=clickhouse.reader)
    assert count(graph, "Post", "HAS_USER", "User") == 1
    assert count(graph, "User", "LIKES", "User") == 2
    assert count(graph, "User", "LIKES", "Post") == 1
    assert count(graph, "Ping") == 2


def test_a_database_with_no_tables_is_named(clickhouse):
    with pytest.raises(GkgError, match="`missing` has no table"):
        discover_database("missing", remote_engine(clickhouse.reader), lambda _: None)


@pytest.mark.parametrize(
    "broken",
    [
        "TABLE broken (id UInt64) ENGINE = File(CSV, 'missing.csv')",
        "VIEW broken AS SELECT number AS id, throwIf(number = 0) AS x FROM numbers(9)",
        "VIEW broken AS SELECT number AS id, throwIf(number = 70000) AS x FROM numbers(99999)",
        "VIEW broken AS SELECT number + throwIf(number = 299999) AS id FROM numbers(300000)",
        "VIEW broken AS SELECT * FROM dropped",
    ],
    ids=["missing file", "first row", "in the sample", "past the sample", "dropped table"],
)
def test_a_table_that_cannot_be_read_is_left_out_and_named(clickhouse_server, broken):
    with database_on(clickhouse_server) as server:
        for name in "users", "dropped":
            server.admin.command(f"CREATE TABLE {name} ENGINE = Log AS SELECT 1 AS id")
        server.admin.command(f"CREATE {broken}")
        server.admin.command("DROP TABLE dropped")
        draft = discover_database(server.database, remote_engine(server.reader), lambda _: None)
    assert draft.entities == ("User",)
    assert "Left out broken: it cannot be read" in draft.summary


def test_a_table_that_is_granted_only_in_part_is_left_out_and_named(clickhouse):
    for name in "open", "shut":
        clickhouse.admin.command(f"CREATE TABLE {name} ENGINE = Log AS SELECT 1 AS id, 2 AS pin")
    database = clickhouse.database
    user = clickhouse.user([f"SELECT ON {database}.open", f"SELECT(id) ON {database}.shut"])
    draft = discover_database(database, remote_engine(user), lambda _: None)
    assert draft.entities == ("Open",)
    assert draft.notes == ("Left out shut: it cannot be read (ACCESS_DENIED).",)


def test_a_server_that_goes_down_is_not_blamed_on_its_tables(clickhouse_server):
    with database_on(clickhouse_server) as server, IdleService(server.url) as service:
        server.admin.command("CREATE TABLE users ENGINE = Log AS SELECT 1 AS id")
        engine = remote_engine(service.in_front_of(server.reader))
        with pytest.raises(GkgError) as caught:
            discover_database(server.database, engine, lambda _: service.close())
    assert caught.value.problems[0].code == "engine_unavailable"
