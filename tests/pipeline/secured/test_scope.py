"""Which rows a caller sees, under each way of storing them."""

import random

import pytest

from gkg_mcp.errors import GraphFileError
from tests.pipeline.secured.asking import BY_PATH, PUBLIC, ask, keys, link, node, pairs, said

measured_or_not = pytest.mark.parametrize("snapshot", [False, True], ids=["server", "snapshot"])

DOC = f"label: Doc, table: docs, node_id: id, {BY_PATH}"
CITES = "type: CITES, table: cites, from_node: Doc, to_node: Doc, from_id: a, to_id: b"
PATHS = "(1, '1/2/'), (2, '1/22/'), (3, '1/2/5/'), (4, '1/2'), (5, '1/'), (6, NULL), (7, '')"


def docs(rows):
    return {"docs": ("(id UInt8, path Nullable(String))", rows)}


@measured_or_not
def test_paths_match_by_whole_segments_and_by_role(secured, snapshot):
    secret = (
        "label: Secret, table: docs, node_id: id, access: {path_column: path, required_role: owner}"
    )
    graph = secured(docs(PATHS), [DOC, secret], snapshot=snapshot)
    assert keys(graph, "Doc", "1/2/") == [1, 3, 4]
    assert keys(graph, "Doc", "1/") == [1, 2, 3, 4, 5]
    assert keys(graph, "Doc", admin=True) == []
    assert keys(graph, "Doc", {"path": "1/", "role": "guest"}) == []
    assert keys(graph, "Secret", "1/", {"path": "1/22/", "role": "owner"}) == [2]


def test_a_scope_is_left_untested_only_if_it_holds_every_row(secured):
    graph = secured(docs("(1, '1/2/3/'), (2, '1/2/4/'), (3, '1/22/')"), [DOC], snapshot=True)
    assert keys(graph, "Doc", "1/2/") == [1, 2]
    assert keys(graph, "Doc", "1/2/3/", "1/22/") == [1, 3]
    assert keys(graph, "Doc", "1/2/", "1/22/7/") == [1, 2]
    query = {"nodes": [node("d", "Doc")], "options": {"include_debug_sql": True}}
    whole = ask(graph, query, "1/2/", "1/22/", admin=True)
    assert whole.row_count == 3
    assert "SELECT" in whole.text
    assert "startsWith" not in whole.text


@measured_or_not
@pytest.mark.parametrize("rows", ["(1, 44)", "(1, 44), (2, 7)"])
def test_an_organization_sees_its_own_rows(secured, snapshot, rows):
    entry = "label: Doc, table: docs, node_id: id, access: {org_column: org}"
    graph = secured({"docs": ("(id UInt8, org UInt8)", rows)}, [entry], snapshot=snapshot)
    assert keys(graph, "Doc", org_id=44) == [1]
    assert keys(graph, "Doc", org_id=300) == keys(graph, "Doc", "44/") == []


@pytest.mark.parametrize("remote", [False, True], ids=["embedded", "HTTP"])
def test_a_token_may_hold_5000_paths(secured, request, remote):
    server = request.getfixturevalue("clickhouse") if remote else None
    paths = [f"1000000/2000000/{3_000_000 + at}/{at**2}/" for at in range(5000)]
    rows = f"(1, '{paths[0]}'), (2, '{paths[-1]}9/'), (3, '{paths[-1][:-1]}0/')"
    tables = docs(rows) | {"cites": ("(a UInt8, b UInt8)", "(1, 2), (1, 3)")}
    graph = secured(tables, [DOC], [CITES], server=server)
    assert pairs(graph, "Doc", "CITES", "Doc", *paths) == {(1, 2)}


@measured_or_not
def test_a_hidden_node_on_the_shortest_path_gives_the_longer_one(secured, snapshot):
    tables = docs("(1, 'a/'), (2, 'b/'), (3, 'a/'), (4, 'a/'), (5, 'a/')")
    tables["cites"] = "(a UInt8, b UInt8)", "(1, 2), (2, 5), (1, 3), (3, 4), (4, 5)"
    graph = secured(tables, [DOC], [CITES], snapshot=snapshot)
    query = {
        "nodes": [node("a", "Doc", node_ids=[1]), node("b", "Doc", node_ids=[5])],
        "path": {"type": "shortest", "from": "a", "to": "b", "max_depth": 3},
    }
    for paths, on_the_way in (["a/", "b/"], {1, 2, 5}), (["a/"], {1, 3, 4, 5}):
        assert {one.id for one in ask(graph, query, *paths).response.nodes} == on_the_way


@pytest.mark.parametrize("order", ["id", "(path, id)"])
def test_an_old_version_does_not_reveal_a_row_that_moved_away(secured, order):
    columns = "(id UInt8, path String, parent UInt8, v UInt8)"
    old, new = "(1, 'a/', 0, 1), (2, 'a/', 1, 1)", "(2, 'b/', 1, 2)"
    tables = {"docs": (f"{columns} ENGINE = ReplacingMergeTree(v) ORDER BY {order}", old, new)}
    under = "type: UNDER, table: docs, from_node: Doc, to_node: Doc, from_id: id, to_id: parent"
    graph = secured(tables, [DOC], [under])
    assert (keys(graph, "Doc", "a/"), keys(graph, "Doc", "b/")) == ([1], [2])
    assert ask(graph, {"nodes": [node("d", "Doc", node_ids=[2])]}, "a/").row_count == 0
    assert pairs(graph, "Doc", "UNDER", "Doc", "a/") == set()
    assert pairs(graph, "Doc", "UNDER", "Doc", "a/", "b/") == {(2, 1)}


@pytest.mark.parametrize(
    ("folder_path", "role", "seen"), [("a/", "guest", 1), ("b/", "guest", 0), ("a/", "owner", 0)]
)
def test_a_foreign_key_is_trusted_only_where_its_node_is_as_visible(
    secured, folder_path, role, seen
):
    tables = {
        "docs": ("(id UInt8, path String, folder UInt8)", "(1, 'a/', 1), (2, 'c/', 2)"),
        "folders": ("(id UInt8, path String)", f"(1, '{folder_path}'), (2, 'c/')"),
    }
    access = f"access: {{path_column: path, required_role: {role}}}"
    nodes = [DOC, f"label: Folder, table: folders, node_id: id, {access}"]
    edge = "type: IN, table: docs, from_node: Doc, to_node: Folder, from_id: id, to_id: folder"
    graph = secured(tables, nodes, [edge], snapshot=True)
    assert len(pairs(graph, "Doc", "IN", "Folder", "a/")) == seen


ROWS = {
    "users": ("(id UInt8)", "(1), (2), (3)"),
    "docs": ("(id UInt8, path String, a UInt8, b UInt8)", "(1, 'a/', 1, 2), (2, 'b/', 2, 3)"),
}
USER = f"label: User, table: users, node_id: id, {PUBLIC}"
WROTE_TO = "type: WROTE_TO, table: docs, from_node: User, to_node: User, from_id: a, to_id: b"


@pytest.mark.parametrize(
    ("nodes", "edge"),
    [
        ([USER, DOC], WROTE_TO),
        ([USER], f"{WROTE_TO}, {BY_PATH}"),
        (
            [
                f"label: User, table: docs, node_id: id, {BY_PATH}, "
                "from_node_properties: {id: a}, to_node_properties: {id: b}"
            ],
            WROTE_TO,
        ),
    ],
    ids=["a third node's row", "its own access", "denormalized"],
)
def test_an_edge_is_hidden_with_the_row_that_stores_it(secured, nodes, edge):
    graph = secured(ROWS, nodes, [edge], snapshot=True)
    assert pairs(graph, "User", "WROTE_TO", "User", "a/") == {(1, 2)}


def test_an_edge_in_rows_of_differing_access_needs_its_own(secured):
    with pytest.raises(GraphFileError, match="Give the edge an `access` of its own"):
        secured(ROWS, [USER, DOC, f"label: Memo, table: docs, node_id: id, {PUBLIC}"], [WROTE_TO])


def test_coupled_edges_are_not_joined_across_rows_of_different_scopes(secured):
    columns = "(ip UInt8, name UInt8, answer UInt8, path String, other String)"
    tables = {"dns": (columns, "(1, 2, 3, 'a/', 'b/'), (1, 2, 3, 'b/', 'a/')")}
    nodes = [
        f"label: {label}, table: dns, node_id: id, {PUBLIC}, {side}_node_properties: {{id: {key}}}"
        for label, side, key in map(str.split, ["Ip from ip", "Name to name", "Answer to answer"])
    ]
    edges = [
        "type: ASKED, table: dns, from_node: Ip, to_node: Name, from_id: ip, to_id: name, "
        + BY_PATH,
        "type: GOT, table: dns, from_node: Name, to_node: Answer, from_id: name, to_id: answer, "
        "access: {path_column: other}",
    ]
    query = {
        "nodes": [node("a", "Ip"), node("b", "Name"), node("c", "Answer")],
        "relationships": [link("ASKED"), link("GOT", "b", "c")],
    }
    graph = secured(tables, nodes, edges)
    assert [ask(graph, query, *paths).row_count for paths in (["a/"], ["a/", "b/"])] == [0, 1]


def test_a_hidden_row_cannot_make_a_query_fail(secured):
    # In a wide part ClickHouse tests the smaller column first, which here is not the path.
    columns = (
        "(id UInt8, path String, size String) "
        "ENGINE = MergeTree ORDER BY id SETTINGS min_bytes_for_wide_part = 0"
    )
    rows = f"(1, 'a/{'x' * 200}/', '5'), (2, 'b/{'y' * 200}/', 'large')"
    entry = f"{DOC}, property_mappings: {{size: 'toUInt8(size)'}}"
    graph = secured({"docs": (columns, rows)}, [entry])
    query = {"nodes": [node("d", "Doc", filters={"size": 5})]}
    assert ask(graph, query, "a/").row_count == 1
    assert said(graph, query, "b/").startswith("error: ClickHouse could not run the query")


@pytest.mark.parametrize(
    "stored",
    [
        ["a/", "a/b/", "a/b/c/", "a/bb/", "a/c/d/", "b/a/", "b/b/", "c/"],
        ["", "/", "a", "a/b", "a//b/", "a/b/c", "a/bb/", "b/a", "b/b/", "c/", "é/b/"],
        ["a/b/", "b/a/", "c/1/2/3/4/5/6/7/8/", "c/1/2/3/4/5/6/7/9/"],
    ],
    ids=["closed", "open-ended", "deeper than measured"],
)
def test_a_snapshot_shows_the_same_rows_whichever_paths_it_tests(secured, stored):
    rows = ", ".join(f"({at}, '{path}')" for at, path in enumerate(stored))
    graph = secured(docs(rows), [DOC], snapshot=True)
    roots = ["a/", "a/b/", "a/bb/", "a/c/", "b/", "b/a/", "c/", "c/1/2/3/4/5/6/7/8/", "é/", "z/"]
    chance = random.Random(1)
    for _ in range(40):
        held = tuple(chance.sample(roots, chance.randint(1, 8)))
        seen = [at for at, path in enumerate(stored) if f"{path}/".startswith(held)]
        assert keys(graph, "Doc", *held) == seen, held
