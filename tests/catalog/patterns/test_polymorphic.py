import pytest

from tests.pipeline.sketch import edge_lines

NODES = [
    "label: User, table: users, node_id: id",
    "label: Post, table: items, node_id: id, label_column: kind, label_value: post",
    "label: Tag, table: tags, node_id: name",
    "label: Pair, table: tags, node_id: [name, n]",
]
EVENTS = (
    "polymorphic: true, table: events, type_column: type, type_values: [LIKES, FOLLOWS], "
    "from_label_column: a_kind, from_id: a, to_label_column: b_kind, to_id: b"
)


@pytest.fixture(autouse=True)
def tables(table):
    table("users", "id UInt8", "(1), (2)")
    table("items", "id Int64, kind String", "(1, 'post'), (2, 'page')")
    table("tags", "name String, n Int8", "('1', 0), ('tea', 0)")
    table(
        "events",
        "type Enum('LIKES', 'FOLLOWS', 'HID'), a_kind Nullable(String), a Int64, "
        "b_kind LowCardinality(String), b String",
        "('LIKES', 'User', 1, 'Post', '1'), ('LIKES', 'User', 2, 'post', '1'), "
        "('LIKES', 'User', 1, 'Post', '2'), ('LIKES', 'User', 1, 'Tag', 'tea'), "
        "('FOLLOWS', 'User', 2, 'User', '1'), ('FOLLOWS', 'User', 1, 'User', '258'), "
        "('FOLLOWS', 'User', 1, 'User', '02'), ('HID', 'User', 1, 'Tag', '1'), "
        "('LIKES', NULL, 1, 'Tag', '1'), ('LIKES', 'User', 1, 'Song', '1')",
    )


def pairs(catalog, name):
    return {f"{one.source} {one.target}" for one in catalog.ontology.relationships[name]}


def test_keys_of_different_types_share_a_column_and_never_collide(load, answer, matches, snapshot):
    catalog = load(NODES, [EVENTS], snapshot=snapshot)
    query = {"nodes": [{"id": "u", "entity": "User", "node_ids": [1]}], "neighbors": {}}
    assert edge_lines(answer(catalog, query)) == {
        "User:1 LIKES Post:1",
        "User:1 LIKES Tag:tea",
        "User:2 FOLLOWS User:1",
    }
    assert matches(catalog, "u:User p:Post", "u LIKES p") == {"1 1", "2 1"}
    assert matches(catalog, "u:User t:Tag", ("u * t", {"hops": [2, 2]})) == {"2 tea"}


def test_a_snapshot_offers_only_the_pairs_that_have_rows(load):
    catalog = load(NODES, [EVENTS.replace("FOLLOWS]", "FOLLOWS, SHARES]")])
    assert pairs(catalog, "LIKES") == {"User Post", "User Tag"}
    assert pairs(catalog, "FOLLOWS") == {"User User"}
    assert "SHARES" not in catalog.ontology.relationships
    assert ["`SHARES`" in one.message for one in catalog.warnings] == [True]


def test_a_server_offers_the_pairs_whose_keys_can_match(load):
    catalog = load(NODES, [f"{EVENTS}, to_label_values: [$any]"], snapshot=False)
    expected = {f"{a} {b}" for a in ("User", "Post") for b in ("User", "Post", "Tag")}
    assert pairs(catalog, "LIKES") == expected
    narrowed = f"{EVENTS}, from_node: User, to_label_values: [post, Tag]"
    assert pairs(load(NODES, [narrowed], snapshot=False), "LIKES") == {"User Post", "User Tag"}


def test_a_foreign_key_can_point_at_several_labels(load, table, matches, snapshot):
    table("notes", "id Int64, on_kind String, on_id Int64", "(7, 'User', 1), (8, 'Post', 1)")
    edge = "type: ON, table: notes, from_node: Note, from_id: id, to_label_column: on_kind"
    nodes = [*NODES, "label: Note, table: notes, node_id: id"]
    catalog = load(nodes, [f"{edge}, to_id: on_id"], snapshot=snapshot)
    assert matches(catalog, "n:Note p:Post", "n ON p") == {"8 1"}


def test_faults_name_their_cause(load, refusal):
    for written, faulty, said in [
        ("type_values: [LIKES, FOLLOWS],", "", "`type_values` must list"),
        ("type_column: type,", "", "need a `type_column`"),
        ("type_column: type", "type_column: typ", "no column `typ`"),
        ("from_label_column: a_kind,", "", "`from_node` is missing"),
        ("from_label_column: a_kind", "from_node: $any", "needs a `from_label_column`"),
        ("to_id: b", "to_id: b, to_label_values: [Usr]", "Did you mean `User`"),
        ("to_id: b", "to_id: b, to_label_values: [Pair]", "one column for each part"),
    ]:
        found = refusal(load, NODES, [EVENTS.replace(written, faulty)])
        assert [said in one for one in found] == [True], found
