"""`Distributed` tables over two real shards, read by a `readonly=1` user in another database."""

import json

import pytest

from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.remote.engine import remote_engine
from gkg_mcp.pipeline.stages import Output, Pipeline
from tests.clickhouse_fixtures import database_on
from tests.clickhouse_server import CLUSTER, SHARDS

COLUMNS = "(tenant UInt8, id Int64, name String, manager Int64, v UInt32, gone UInt8)"
REPLACING = "ReplacingMergeTree(v, gone) ORDER BY (tenant, id)"
# b and c report to a. So did d, who has moved to another shard and manager.
ROWS = (
    "(1, 1, 'a', 0, 1, 0), (1, 2, 'b', 1, 1, 0), (1, 4, 'd', 1, 1, 0)",
    "(1, 3, 'c', 1, 1, 0), (2, 4, 'd', 3, 2, 0)",
)
REPORTS_OF_A = {
    "nodes": [
        {"id": "m", "entity": "Person", "filters": {"name": "a"}},
        {"id": "p", "entity": "Person"},
    ],
    "relationships": [{"type": "REPORTS_TO", "from": "p", "to": "m"}],
}


@pytest.fixture
def cluster(clickhouse_server):
    """The reader's own database. The graph's is its name with `_org` after it."""
    with database_on(clickhouse_server) as own:
        clickhouse_server.sql(f"CREATE DATABASE {own.database}_org")
        yield own
        clickhouse_server.sql(f"DROP DATABASE {own.database}_org SYNC")
        for shard in SHARDS:
            clickhouse_server.sql(f"DROP TABLE IF EXISTS {shard}.{own.database} SYNC")


def create(cluster, engine=REPLACING, rows=ROWS):
    run, local = cluster.server.sql, cluster.database
    for shard in SHARDS:
        run(f"CREATE TABLE {shard}.{local} {COLUMNS} ENGINE = {engine}")
    insert(cluster, rows)
    distributed = f"Distributed({CLUSTER}, '', {local}, rand())"
    run(f"CREATE TABLE {local}_org.staff {COLUMNS} ENGINE = {distributed}")


def insert(cluster, rows):
    for shard, values in zip(SHARDS, rows, strict=False):
        cluster.server.sql(f"INSERT INTO {shard}.{cluster.database} VALUES {values}")


@pytest.fixture
def opened(cluster, read):
    def opened(table="staff", user=None):
        node = {"label": "Person", "node_id": "id", "property_mappings": {"name": "name"}}
        edge = {"type": "REPORTS_TO", "from_node": "Person", "to_node": "Person"}
        edge |= {"from_id": "id", "to_id": "manager"}
        schema = {"nodes": [node | {"table": table}], "edges": [edge | {"table": table}]}
        file = read(json.dumps({"graph_schema": schema | {"database": f"{cluster.database}_org"}}))
        engine = remote_engine(user or cluster.reader)
        catalog = load_catalog(file, engine, database=cluster.database, snapshot=False)
        return catalog, Pipeline(catalog, engine)

    return opened


def reports(pipeline):
    edges = pipeline.answer(REPORTS_OF_A, Output(), Deadline(60)).response.edges
    return sorted(edge.source[1] for edge in edges)


@pytest.mark.parametrize("namesake", [None, REPLACING, "MergeTree ORDER BY id"])
def test_the_latest_version_is_followed_whatever_the_users_database_holds(
    cluster, opened, namesake
):
    create(cluster)
    if namesake:
        name = cluster.database
        cluster.server.sql(f"CREATE TABLE {name}.{name} {COLUMNS} ENGINE = {namesake}")
    catalog, pipeline = opened()
    assert reports(pipeline) == [2, 3]
    assert not catalog.warnings


def test_a_table_that_was_empty_as_the_graph_loaded_serves_no_old_version(cluster, opened):
    create(cluster, rows=())
    _, pipeline = opened()
    insert(cluster, ROWS)
    assert reports(pipeline) == [2, 3]


def test_a_namesake_stands_for_a_table_that_the_user_cannot_see(cluster, opened):
    create(cluster)
    org = f"{cluster.database}_org"
    cluster.server.sql(f"CREATE TABLE {org}.{cluster.database} {COLUMNS} ENGINE = {REPLACING}")
    user = cluster.user(
        [f"SELECT ON {org}.*", f"SHOW DATABASES ON {cluster.database}.*"], readonly=1
    )
    catalog, pipeline = opened(user=user)
    assert reports(pipeline) == [2, 3]
    assert ["cannot be seen on the shards" in one.message for one in catalog.warnings] == [True]


def test_a_view_that_reads_the_shards_twice_finds_its_rows(cluster, opened):
    create(cluster, "MergeTree ORDER BY id")
    org = f"{cluster.database}_org"
    halves = (f"SELECT * FROM {org}.staff WHERE id {test}" for test in ("< 3", "= 3"))
    cluster.server.sql(f"CREATE VIEW {org}.both AS {' UNION ALL '.join(halves)}")
    catalog, pipeline = opened("both")
    assert reports(pipeline) == [2, 3]
    assert catalog.nodes["Person"].parts[0].rows.distributed


def test_a_filter_on_a_column_that_a_subquery_computes_finds_its_rows(cluster, opened):
    create(cluster)
    query = "MATCH (p:Person) WHERE EXISTS { (p)-[:REPORTS_TO*]->({name: 'c'}) } RETURN p.name"
    rows = opened()[1].answer(query, Output(), Deadline(60)).response.rows
    assert list(rows) == [{"p.name": "d"}]


def test_a_window_that_reads_no_column_has_every_row(cluster, opened):
    create(cluster)
    pipeline = opened()[1]
    names, numbers = (
        pipeline.answer(f"MATCH (p:Person) RETURN {item}", Output(), Deadline(60)).response.rows
        for item in ("p.name", "row_number() OVER () AS n")
    )
    assert names
    assert [row["n"] for row in numbers] == list(range(1, len(names) + 1))


def test_rows_that_must_meet_to_merge_and_may_not_are_warned_of(cluster, opened):
    create(cluster, "SummingMergeTree(v) ORDER BY id", rows=())
    [warning] = opened()[0].warnings
    assert "is sharded by `rand()`, which is not in its sort key" in warning.message
