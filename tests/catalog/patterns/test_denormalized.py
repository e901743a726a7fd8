import pytest

AIRPORT = (
    "label: A, table: flights, node_id: code, from_node_properties: {code: o, city: o_city}, "
    "to_node_properties: {code: d, city: d_city, gate: gate}"
)
FLIGHT = "type: TO, table: flights, from_node: A, to_node: A, from_id: o, to_id: d"


@pytest.fixture(autouse=True)
def flights(table):
    table(
        "flights",
        "o UInt8, o_city Nullable(String), d Nullable(UInt16), d_city String, gate String",
        "(1, 'Oslo', 2, 'Rome', 'b'), (1, 'Oslo', 2, 'Roma', 'a'), (2, NULL, 300, 'Bern', 'c'), "
        "(4, 'Riga', NULL, 'Nowhere', 'z')",
    )


@pytest.fixture
def nodes(answer):
    def nodes(catalog, **more):
        found = answer(catalog, {"nodes": [{"id": "a", "entity": "A", "columns": "*"} | more]})
        return {
            node.id: {k: v for k, v in node.properties.items() if v and k != "code"}
            for node in found.nodes
        }

    return nodes


def test_a_node_exists_once_for_each_key_on_either_side(load, nodes, matches, snapshot):
    catalog = load([AIRPORT], [FLIGHT], snapshot=snapshot)
    assert catalog.warnings == ()
    assert catalog.ontology.entities["A"].key_properties == ("code",)
    assert catalog.ontology.entities["A"].key[0].clickhouse == "UInt16"
    assert nodes(catalog) == {
        1: {"city": "Oslo"},
        2: {"city": "Roma", "gate": "a"},
        4: {"city": "Riga"},
        300: {"city": "Bern", "gate": "c"},
    }
    assert nodes(catalog, filters={"city": "Rome"}) == {}
    assert matches(catalog, "a:A b:A c:A", "a TO b", "b TO c") == {"1 2 300"}


def test_a_key_may_be_named_by_its_property_or_by_one_of_its_columns(load, matches):
    by_property = FLIGHT.replace("from_id: o, to_id: d", "from_id: code, to_id: code")
    for node, edge in (AIRPORT, by_property), (AIRPORT.replace("id: code", "id: o"), FLIGHT):
        assert matches(load([node], [edge]), "a:A b:A", "a TO b") == {"1 2", "2 300"}


def test_a_label_has_the_nodes_of_all_its_tables(load, table, nodes, matches, snapshot):
    table("airports", "id Int64, name String, hub Int64", "(1, 'Gardermoen', 300), (9, 'New', 8)")
    own = "label: A, table: airports, node_id: id, property_mappings: {name: name}"
    hub = "type: HUB, table: airports, from_node: A, to_node: A, from_id: id, to_id: hub"
    catalog = load([own, AIRPORT], [FLIGHT, hub], snapshot=snapshot)
    found = nodes(catalog)
    assert set(found) == {1, 2, 4, 9, 300}
    assert found[1] == {"name": "Gardermoen", "city": "Oslo"}
    assert matches(catalog, "a:A b:A", "a * b") == {"1 2", "2 300", "1 300"}


def test_an_edge_to_a_node_that_is_filtered_out_does_not_exist(load, matches, snapshot):
    catalog = load([f"{AIRPORT}, filter: gate = 'a'"], [FLIGHT], snapshot=snapshot)
    assert matches(catalog, "a:A b:A", "a TO b") == {"1 2"}


def test_a_composite_key_can_be_embedded(load, matches):
    node = AIRPORT.replace("node_id: code", "node_id: [code, city]")
    edge = FLIGHT.replace("from_id: o, to_id: d", "from_id: [o, o_city], to_id: [d, d_city]")
    found = matches(load([node], [edge]), "a:A b:A", "a TO b", show="b")
    assert found == {"(2, 'Rome')", "(2, 'Roma')"}


def test_copies_in_an_edge_table_leave_a_table_of_nodes_in_charge(load, table, nodes):
    table("airports", "code Int64", "(1), (2)")
    node = "label: A, table: airports, node_id: code, property_mappings: {code: code}"
    catalog = load([f"{node}, from_node_properties: {{code: o, city: o_city}}"], [FLIGHT])
    assert nodes(catalog) == {1: {}, 2: {}}
    assert [one.message[:18] for one in catalog.warnings] == ["`city` is left out"]


def test_two_labels_in_each_row_of_a_server_table_are_each_counted_once(load, answer):
    labels = ["label: A, table: flights, node_id: o", "label: G, table: flights, node_id: gate"]
    query = {"nodes": [{"id": "a", "entity": "A"}], "aggregations": [{"count": "*"}]}
    assert answer(load(labels, snapshot=False), query).rows == ({"count": 3},)


def test_a_list_as_a_key_is_one_node_and_a_warning(load, table, matches):
    table("dns", "q String, ips Array(String)", "('x', ['a', 'b']), ('y', [])")
    catalog = load(
        [
            "label: D, table: dns, node_id: q, from_node_properties: {name: q}",
            "label: R, table: dns, node_id: ips, to_node_properties: {all: ips}",
        ],
        ["type: TO, table: dns, from_node: D, to_node: R, from_id: q, to_id: ips, edge_id: ips"],
        snapshot=False,
    )
    assert matches(catalog, "d:D r:R", ("d TO r", {"id": "e"})) == {'x ["a","b"]'}
    assert "each whole list is one `R`" in catalog.warnings[0].message


def test_faults_name_their_cause(load, refusal):
    for written, faulty, said in [
        ("d_city", "d_cty", "no column `d_cty`. Did you mean `d_city`"),
        ("code: d,", "code: gate,", "`gate` has the type string, but the key of `A`"),
        ("code: d,", "", "`to_node_properties` must map `code`"),
    ]:
        found = refusal(load, [AIRPORT.replace(written, faulty)], [FLIGHT], snapshot=False)
        assert [said in one for one in found] == [True], found
