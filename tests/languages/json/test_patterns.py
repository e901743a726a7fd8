import pytest

from gkg_mcp.plan.pattern import Hops, Page
from tests.languages.json.forge import link, node, query, read, sketch

WROTE = link("u", "AUTHORED", "c")


def crossings(steps):
    return [
        f"{step.leaves} {step.variant.type} {step.reaches}" + "<" * step.reversed for step in steps
    ]


def tree(part):
    return (part.match, [one.alias for one in part.nodes], len(part.links), *map(tree, part.parts))


def test_a_relationship_that_fits_only_the_other_way_is_turned():
    found = read(query("c", "u", link("c", ["AUTHORED", "FOLLOWS"], "u"))).links[0]
    assert (found.start, crossings(found.steps)) == ("c", ["Change AUTHORED User<"])


def test_both_crosses_a_variant_each_way():
    found = read(query("u", "u2", link("u", "*", "u2", direction="both"))).links[0]
    assert crossings(found.steps) == ["User FOLLOWS User", "User FOLLOWS User<"]


def test_hops_keep_only_the_steps_that_can_lie_on_a_walk():
    found = read(query("p", "u", link("p", "*", "u", hops=2))).links[0]
    assert found.hops == Hops(1, 2, "AUTHORED|CONTAINS|IN_PROJECT|MEMBER_OF|REVIEWED", True)
    assert "Group CONTAINS Group<" not in crossings(found.steps)


def test_an_edge_property_has_a_type_that_holds_every_variant():
    either = link("u", ["AUTHORED", "REVIEWED"], "c", columns="*")
    found = read(query("u", "c", either)).links[0]
    types = [(one.name, one.type.clickhouse, one.type.nullable) for one in found.columns]
    assert (found.distinct, types) == (True, [("lines", "Int64", False), ("note", "String", True)])


def test_a_node_belongs_to_the_first_optional_relationship_that_reaches_it():
    links = [
        link("u", "REVIEWED", "c", match="absent"),
        link("u", "AUTHORED", "c", match="optional"),
        link("c", "IN_PROJECT", "p"),
        link("u", "MEMBER_OF", "g", match="absent"),
    ]
    found = read(query("u", "g", "c", "p", *links))
    optional = ("optional", ["c", "p"], 2, ("absent", [], 1))
    assert tree(found.root) == ("required", ["u"], 0, optional, ("absent", ["g"], 1))
    assert [one.alias for one in found.nodes] == ["u", "c", "p"]


@pytest.mark.parametrize(
    ("alias", "columns", "expected"),
    [
        ("u", None, ("name",)),
        ("u", "*", ("name", "age", "bot")),
        ("u", ["id", "AGE", "age"], ("age",)),
        ("p", "*", ("code", "id")),
    ],
)
def test_the_key_called_id_is_never_a_column(alias, columns, expected):
    assert read(query(node(alias, columns=columns))).nodes[0].columns == expected


def test_sorting_by_a_composite_id_sorts_by_each_part():
    found = read(query("a", order_by="-a.id"))
    assert [(sketch(one.field), one.descending) for one in found.order] == [
        ("a.0", True),
        ("a.1", True),
    ]
    assert found.order_names == ("-a.id",)


def test_output_columns_have_default_names_and_types():
    calls = [
        {"count": "*"},
        {"count": "u"},
        {"sum": "c.cost"},
        {"sum": "u.bot"},
        {"avg": "c"},
        {"collect": "c.due"},
    ]
    keys = ["u", "c.state", {"key": "c.at", "truncate": "month"}]
    found = read(query("u", "c", WROTE, group_by=keys, aggregations=calls))
    assert [
        (one.name, one.type and one.type.clickhouse) for one in found.groups + found.aggregates
    ] == [
        ("u", None),
        ("c_state", "String"),
        ("c_at_month", "Date32"),
        ("count", "UInt64"),
        ("count_u", "UInt64"),
        ("sum_c_cost", "Decimal(76, 2)"),
        ("sum_u_bot", "Int256"),
        ("avg_c", "Float64"),
        ("collect_c_due", "Array(Date)"),
    ]
    assert found.aggregates[1].of_matches
    assert [(sketch(one.field), one.descending) for one in found.order] == [(".count", True)]


def test_having_and_order_see_group_keys_by_either_name():
    keys = {"having": {"c.state": "MERGED", "u.age": 3}, "order_by": ["u", "c_state"]}
    found = read(query("u", "c", WROTE, group_by=["u", "c.state"], **keys))
    assert sketch(found.having) == "all(.c_state in ['merged'], u.age in [3])"
    assert [sketch(one.field) for one in found.order] == ["u.0", ".c_state"]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, Page(30, 0, None)),
        ({"cursor": {}}, Page(10_000, 0, 30)),
        ({"limit": "5000", "cursor": {"offset": 2.0, "page_size": None}}, Page(5_000, 2, 30)),
    ],
)
def test_a_cursor_changes_the_default_limit(keys, expected):
    assert read(query("u", **keys)).page == expected


def test_neighbors_leave_the_centre_in_both_directions():
    found = read(query("p", query_type="neighbors"))
    assert crossings(found.steps) == ["Project IN_PROJECT Change<", "Project CONTAINS Group<"]


def test_a_path_takes_only_the_steps_that_can_reach_its_end():
    found = read(query("p", "g", path={"from": "g", "to": "p", "type": "all_shortest"}))
    assert (found.start.alias, found.max_depth, found.every) == ("g", 4, True)
    assert crossings(found.steps) == ["Group CONTAINS Group", "Group CONTAINS Project"]
