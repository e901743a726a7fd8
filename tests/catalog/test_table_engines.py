"""Tables that keep old versions of their rows. Merges are stopped, so that they do."""

import pytest

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.errors import query_failure
from gkg_mcp.pipeline.stages import Output, Pipeline

COLUMNS = "id UInt8, path String, state Nullable(String), parent UInt8, v UInt8, gone UInt8"
ISSUE = "label: Issue, table: t, node_id: id, property_mappings: {state: state, path: path}"
PARENT = "type: PARENT, table: t, from_node: Issue, to_node: Issue, from_id: id, to_id: parent"
# 1 closes, 2 loses its state, 3 is deleted, 4 moves, 5 moves and is deleted there,
# 6 moves and leaves a tombstone of the same version, and 7 is deleted by an equal version.
HISTORY = [
    "(4, 'b', 'closed', 2, 2, 0)",
    ", ".join(f"({key}, 'a', 'open', 1, 1, 0)" for key in range(1, 8)),
    "(1, 'a', 'closed', 0, 2, 0), (2, 'a', NULL, 1, 2, 0), (3, 'a', 'open', 1, 2, 1)",
    "(5, 'b', 'open', 1, 2, 1), (6, 'b', 'closed', 0, 2, 0), (7, 'a', 'open', 1, 1, 1)",
    "(6, 'a', 'open', 1, 2, 1)",
]


class ServerStandIn:
    """The embedded engine, with `system.tables` as a cluster or a confined user would see it."""

    def __init__(self, **definitions):
        self.definitions, self.describe = definitions, embedded_engine().describe

    def select(self, statement, deadline=None):
        name = statement.parameters.get("name")
        if "system.tables" not in statement.sql or name not in self.definitions:
            return embedded_engine().select(statement, deadline)
        if (full := self.definitions[name]) == "denied":
            raise query_failure("Not enough privileges. (ACCESS_DENIED)")
        return [(full.partition("(")[0], full, "id", "", "CREATE TABLE t")] if full else []


@pytest.fixture
def create(database):
    def create(engine, inserts, columns=COLUMNS, name="t"):
        run, table = embedded_engine().command, f"{database}.{name}"
        run(f"CREATE TABLE {table} ({columns}) ENGINE = {engine}")
        run(f"SYSTEM STOP MERGES {table}")
        for rows in inserts:
            run(f"INSERT INTO {table} VALUES {rows}")

    return create


@pytest.fixture
def server(load):
    return lambda nodes, edges=(), **options: load(nodes, edges, snapshot=False, **options)


def ask(catalog, query):
    return Pipeline(catalog, embedded_engine()).answer(query, Output(), Deadline(30)).response


def states(catalog, entity="Issue", **filters):
    query = {"nodes": [{"id": "i", "entity": entity, "filters": filters}]}
    return [(node.id, node.properties.get("state")) for node in ask(catalog, query).nodes]


def links(catalog, **more):
    nodes = [{"id": alias, "entity": "Issue"} for alias in "ab"]
    query = {"nodes": nodes, "relationships": [{"type": "PARENT", "from": "a", "to": "b"} | more]}
    return sorted((edge.source[1], edge.target[1]) for edge in ask(catalog, query).edges)


@pytest.mark.parametrize(
    "layout", ["ORDER BY (path, id)", "PARTITION BY path ORDER BY (id, path)", "ORDER BY (id, v)"]
)
def test_only_the_latest_version_of_a_node_is_matched_shown_or_followed(create, server, layout):
    history = HISTORY[:-1] if layout.endswith("v)") else HISTORY
    create(f"ReplacingMergeTree(v, gone) {layout}", history)
    catalog = server([ISSUE], [PARENT])
    assert states(catalog) == [(1, "closed"), (2, None), (4, "closed"), (6, "closed")]
    assert states(catalog, state="open") == []
    assert states(catalog, path="a") == [(1, "closed"), (2, None)]
    assert links(catalog) == [(2, 1), (4, 2)]
    assert states(server([f"{ISSUE}, filter: \"path = 'a'\""])) == [(1, "closed"), (2, None)]


@pytest.mark.parametrize("layout", ["ORDER BY id", "PARTITION BY path ORDER BY id"])
def test_no_filter_runs_before_final(create, server, layout):
    indexed = f"{COLUMNS}, INDEX by_path path TYPE set(0) GRANULARITY 1"
    create(f"ReplacingMergeTree(v, gone) {layout}", HISTORY[:-1], indexed)
    catalog = server([ISSUE])
    assert catalog.nodes["Issue"].parts[0].rows.final == (layout == "ORDER BY id")
    assert states(catalog, path="a") == [(1, "closed"), (2, None)]
    assert states(catalog, state="open") == []


@pytest.mark.parametrize("engine", ["CollapsingMergeTree(s)", "VersionedCollapsingMergeTree(s, v)"])
def test_a_cancelled_row_is_no_row(create, server, engine):
    inserts = [
        "(1, 'a', 'open', 1, 1), (2, 'a', 'open', 1, 1)",
        "(1, 'a', 'open', 1, -1), (2, 'a', 'open', 1, -1), (3, 'a', 'open', 1, -1)",
        "(1, 'a', 'closed', 2, 1)",
    ]
    create(f"{engine} ORDER BY id", inserts, "id UInt8, path String, state String, v UInt8, s Int8")
    assert states(server([ISSUE])) == [(1, "closed")]


def test_versions_of_an_edge_do_not_multiply_and_a_moved_one_is_one(create, server):
    create("MergeTree ORDER BY id", HISTORY[1:2])
    inserts = [f"(1, 2, 'a', {v}), (2, 3, '{path}', {v})" for v, path in enumerate("aab")]
    columns = "a UInt8, b UInt8, path String, v UInt8, n UInt8 MATERIALIZED 0"
    create("ReplacingMergeTree(v) ORDER BY (path, a, b)", inserts, columns, "e")
    edge = "type: PARENT, table: e, from_node: Issue, to_node: Issue, from_id: a, to_id: b"
    catalog = server([ISSUE], [f"{edge}, edge_id: n, property_mappings: {{path: path, v: v}}"])
    assert links(catalog, columns=["v"]) == [(1, 2), (2, 3)]
    assert links(catalog, filters={"path": "a"}) == [(1, 2)]
    assert links(catalog, hops=[2, 2]) == [(1, 3)]


@pytest.mark.parametrize("told", ["label_column: path, label_value: {}", "filter: path = '{}'"])
def test_two_kinds_of_node_in_one_table_may_share_a_key(create, server, told):
    create("ReplacingMergeTree(v) ORDER BY (path, parent, id)", HISTORY[:2])
    catalog = server([f"{ISSUE.replace('Issue', one.upper())}, {told.format(one)}" for one in "ab"])
    assert (4, "open") in states(catalog, "A")
    assert states(catalog, "B") == [(4, "closed")]


def test_use_final_false_reads_every_version_but_no_tombstone(create, server):
    create("ReplacingMergeTree(v, gone) ORDER BY id", HISTORY)
    found = states(server([f"{ISSUE}, use_final: false"]), path="b")
    assert [key for key, _ in found] == [4, 6]
    assert len(states(server([f"{ISSUE}, use_final: false"]), state="open")) == 7


def test_final_is_refused_where_the_engine_has_none(create, server, refusal):
    create("MergeTree ORDER BY id", [])
    assert not server([ISSUE]).nodes["Issue"].parts[0].rows.final
    assert refusal(server, [f"{ISSUE}, use_final: true"])[0].startswith("3: `use_final` does not")


def test_with_no_version_column_the_last_insert_wins_and_there_is_a_warning(create, server):
    create("ReplacingMergeTree ORDER BY (path, id)", [HISTORY[1], HISTORY[0]])
    catalog = server([ISSUE])
    assert states(catalog, state="closed") == [(4, "closed")]
    assert (4, "open") not in states(catalog)
    assert "has no version column" in catalog.warnings[0].message


def test_the_key_of_a_versioned_table_may_be_a_discovered_property(create, server):
    columns = COLUMNS.replace("id", "issue_id")
    create("ReplacingMergeTree(v, gone) ORDER BY (path, issue_id)", HISTORY, columns)
    found = "auto_discover_columns: true, naming_convention: camelCase"
    catalog = server([f"label: Issue, table: t, node_id: issueId, {found}"])
    assert states(catalog, path="a") == [(1, "closed"), (2, None)]


def test_a_faulty_key_of_a_versioned_table_is_named(create, server, refusal):
    create("ReplacingMergeTree(v) ORDER BY (path, id)", [])
    [found] = refusal(server, ["label: Issue, table: t, node_id: idd"])
    assert found.startswith("3: The table `t` has no column `idd`")


def test_a_materialized_view_is_read_as_its_target(create, server, database):
    create("ReplacingMergeTree(v, gone) ORDER BY (path, id)", HISTORY, name="kept")
    create("Null", [], name="incoming")
    embedded_engine().command(
        f"CREATE MATERIALIZED VIEW {database}.t TO {database}.kept "
        f"AS SELECT * FROM {database}.incoming"
    )
    assert states(server([ISSUE]), path="a") == [(1, "closed"), (2, None)]


@pytest.mark.parametrize(
    ("kind", "shard", "final"),
    [("Replicated", ", cityHash64(id)", True), ("Shared", ", rand()", False), ("", "", False)],
)
def test_a_distributed_table_is_read_as_its_shards_are(create, server, kind, shard, final):
    create("ReplacingMergeTree(v, gone) ORDER BY id", HISTORY[:-1])
    engine = ServerStandIn(
        t=f"Distributed('main', 'db', 'local'{shard}) SETTINGS fsync_after_insert = 0",
        local=f"{kind}ReplacingMergeTree('/t/{{shard}}, (x', '{{replica}}', v, gone) ORDER BY id",
    )
    catalog = server([ISSUE], [PARENT], engine=engine)
    rows = catalog.nodes["Issue"].parts[0].rows
    assert (rows.distributed, rows.final) == (True, final)
    query = {"nodes": [{"id": "i", "entity": "Issue", "node_ids": [4]}], "neighbors": {}}
    pipeline = Pipeline(catalog, embedded_engine())
    response = pipeline.answer(query, Output(show_sql=True), Deadline(30)).response
    assert {node.id for node in response.nodes} == {2, 4}
    sql = " ".join(response.sql)
    assert sql.count(" IN (SELECT") == sql.count(" GLOBAL IN (SELECT") > 0


@pytest.mark.parametrize("seen", ["denied", None])
@pytest.mark.parametrize("engine", ["ReplacingMergeTree(v, gone)", "MergeTree"])
def test_a_table_whose_engine_is_hidden_is_asked_whether_final_fits(create, server, engine, seen):
    create(f"{engine} ORDER BY id", HISTORY[1:3])
    catalog = server([ISSUE], engine=ServerStandIn(t=seen))
    replacing = engine != "MergeTree"
    assert 1 in dict(states(catalog, state="closed"))
    assert (1 in dict(states(catalog, state="open"))) is not replacing
    assert ["cannot be seen" in one.message for one in catalog.warnings] == [True] * replacing
