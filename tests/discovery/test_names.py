"""Labels, relationship types and directions read the way that a person would say them."""

import json

import pytest

from gkg_mcp.catalog.types import Kind
from gkg_mcp.discovery.column_stats import Column, Profile
from gkg_mcp.discovery.name_parsing import words_of
from gkg_mcp.discovery.nodes_and_edges import edges_of, labels_of
from gkg_mcp.discovery.primary_keys import FoundKey
from gkg_mcp.discovery.references.foreign_keys import Reference
from gkg_mcp.discovery.singulars import singular
from gkg_mcp.discovery.table_metadata import Table
from gkg_mcp.discovery.table_roles import Structure
from gkg_mcp.importers.files.draft_graph_file import discover_files

ADD_S = """tie movie cookie base menu cache niche drive archive objective valve curve move shoe toe
house warehouse cause course case database price slice invoice olive native calorie zombie pie
sku cpu wiki photo video logo employee fee degree license expense response purchase release phase
api exercise size prize quote route note site suite file profile rule module schedule vehicle
day key survey journey area idea schema user order item product customer payment account metric
statistic topic clinic sale use abuse clause spouse reserve sleeve wave executive incentive specimen
human german roof chief belief month path graph epoch tech stomach coupon session dose nurse horse
disease lease promise enterprise franchise resource service device invoice office practice notice"""
ADD_ES = """status address bus campus virus bonus census class process business box tax batch match
branch search coach church dish crash hero potato alias canvas gas lens syllabus loss pass"""
UNCHANGED = """status address series species data news geographic staff media equipment analysis gas
atlas alias canvas analytics logistics sms gps dns has bus campus axis diagnosis class inventory"""
OTHERS = """analyses:analysis people:person indices:index diagnoses:diagnosis cities:city
categories:category companies:company countries:country children:child women:woman shelves:shelf
lives:life knives:knife vertices:vertex matrices:matrix quizzes:quiz theses:thesis crises:crisis
salespeople:salesperson criteria:criterion activities:activity leaves:leaf copies:copy
supplies:supply replies:reply parties:party entities:entity allergies:allergy zipcodes:zipcode"""


def test_a_plural_has_its_singular():
    wanted = {f"{word}s": word for word in ADD_S.split()}
    wanted |= {f"{word}es": word for word in ADD_ES.split()}
    wanted |= dict(pair.split(":") for pair in OTHERS.split())
    wanted |= {word: word for word in (*UNCHANGED.split(), *wanted.values())}
    assert {word: singular(word) for word in wanted} == wanted


def structure_of(text):
    """`a; b(id, x>a)`: tables, with their columns and references. One with no columns has `id`."""
    profiles, links = {}, []
    for table in text.split("; "):
        name, _, listed = table.rstrip(")").partition("(")
        pairs = [one.partition(">")[::2] for one in (listed or "id").split(", ")]
        columns = {
            one: Column(one, words_of(one), Kind.STRING, 9, 9, 9, None, ()) for one, _ in pairs
        }
        profiles[name] = Profile(Table(name, name, dict.fromkeys(columns, "String")), 9, columns)
        links += [(name, column, target) for column, target in pairs if target]
    keys = {one: FoundKey(("id",), "") for one in profiles.values() if "id" in one.columns}
    references = [Reference(profiles[a], (c,), profiles[b], ("id",), "") for a, c, b in links]
    return Structure(list(profiles.values()), keys, references, [])


@pytest.mark.parametrize(
    ("tables", "labels"),
    [
        ("ties; movies; post_hasTag_0_0", "Tie Movie PostHasTag"),
        ("sales_2024; trips-part-00000; covid_19; top_100", "Sale Trip Covid19 Top100"),
        ("sales_2023; sales_2024", "Sale2023 Sale2024"),
        ("olist_orders_dataset; olist_order_items_dataset", "Order OrderItem"),
        ("tbl_users; dim_dates; raw_events; t_shirts", "User Date Event TShirt"),
        ("sbCustomer; sbTicker; sbDailyPrice", "Customer Ticker DailyPrice"),
        ("sbcustomer; sbticker; sbtransaction", "Customer Ticker Transaction"),
        ("stores; staff; states", "Store Staff State"),
        ("book_ratings; film_ratings", "BookRating FilmRating"),
        ("order_items(id, order_id); order_notes", "OrderItem OrderNote"),
        ("raw_users; users", "RawUser User"),
        (
            "sales_orders; units_of_measure; users; users_roles",
            "SalesOrder UnitOfMeasure User UserRole",
        ),
    ],
)
def test_a_label_says_what_one_row_is(tables, labels):
    assert list(labels_of(structure_of(tables)).values()) == labels.split()


def arrows(text):
    structure = structure_of(text)
    return [
        "{from_id} {type} {to_id}".format(**edge.keys)
        for edge in edges_of(structure, labels_of(structure))
    ]


NODES = "users; posts; tags; person; comment; author; publication; playlist; track; employees"


@pytest.mark.parametrize(
    "case",
    [
        "person_knows_person_0_0: from_id>person KNOWS to_id>person",
        "comment_hasCreator_person: c>comment HAS_CREATOR p>person",
        "person_likes_comment: p>person LIKES c>comment",
        "comment_likedBy_person: c>comment LIKED_BY p>person",
        "post_has_tag: post_id>posts HAS_TAG tag_id>tags",
        "posts_to_tags: post_id>posts HAS_TAG tag_id>tags",
        "post_likes: user_id>users LIKES post_id>posts",
        "writes: aid>author WRITES pid>publication",
        "written_by: pid>publication WRITTEN_BY aid>author",
        "works_on: employee_id>employees WORKS_ON track_id>track",
        "playlist_track: playlist_id>playlist HAS_TRACK track_id>track",
        "follows: follower_id>users FOLLOWS followee_id>users",
        "follows: follower_id>users FOLLOWS following_id>users",
        "follows: follower_id>users FOLLOWS user_id>users",
        "user_followers: user_id>users HAS_FOLLOWER follower_id>users",
        "blocks: user_id>users BLOCKS blocked_user_id>users",
        "cite: citing>publication CITE cited>publication",
        "cited_by: cited>publication CITED_BY citing>publication",
        "reports_to: employee_id>employees REPORTS_TO manager_id>employees",
        "manages: manager_id>employees MANAGES employee_id>employees",
        "employee_managers: employee_id>employees HAS_MANAGER manager_id>employees",
        "parent_of: parent_id>person PARENT_OF child_id>person",
        "links: source>posts LINKS target>posts",
        "messages: sender_id>users MESSAGES receiver_id>users",
    ],
)
def test_a_junction_points_the_way_that_it_reads_whatever_the_order_of_its_columns(case):
    table, source, name, target = case.replace(":", "").split()
    wanted = f"{source.partition('>')[0]} {name} {target.partition('>')[0]}"
    for columns in (f"{source}, {target}", f"{target}, {source}"):
        assert arrows(f"{NODES}; {table}({columns})") == [wanted]


@pytest.mark.parametrize(
    ("column", "name"),
    {
        "user_id": "HAS_USER",
        "manager_id": "HAS_MANAGER",
        "ReportsTo": "REPORTS_TO",
        "reportsto": "REPORTS_TO",
        "from_user": "FROM_USER",
        "created_by_user_id": "CREATED_BY",
        "has_owner": "HAS_OWNER",
        "feed_user_id": "HAS_FEED_USER",
        "sales_rep_id": "HAS_SALES_REP",
        "head_of_unit": "HAS_HEAD_OF_UNIT",
    }.items(),
)
def test_a_reference_has_the_short_name_that_reads_right(column, name):
    assert arrows(f"users; items(id, {column}>users)") == [f"id {name} {column}"]


@pytest.mark.parametrize(
    ("one", "other", "steps"),
    [
        ("dest", "origin", ["origin TRIPS dest"]),
        ("arrival_place", "departure_place", ["departure_place TRIPS arrival_place"]),
        ("to_place_id", "place_id", ["place_id TRIPS to_place_id"]),
        ("home_place", "away_place", []),
        ("created_by", "assigned_to", []),
        ("bill_to_place", "ship_to_place", []),
    ],
)
def test_a_node_is_also_an_edge_only_if_it_goes_from_one_node_to_another(one, other, steps):
    assert arrows(f"places; trips(id, {one}>places, {other}>places, note)")[2:] == steps


@pytest.mark.parametrize(
    ("header", "zero"), [("zip_code", "000"), ("zip_code", ""), ("Zip Code", "")]
)
def test_a_key_answers_to_its_own_name(tmp_path, load, header, zero):
    (tmp_path / "zipcodes.csv").write_text(f"{header},city\n{zero}11,Aby\n{zero}12,Bex\n")
    graph = load(discover_files([tmp_path], lambda _: None).text)
    value = f"{zero}12" if zero else 12
    node = {"id": "z", "entity": "Zipcode"}
    ordered = {"order_by": {"node": "z", "property": "zip_code", "direction": "DESC"}, "limit": 1}
    for query in (
        f"MATCH (z:Zipcode {{zip_code: {json.dumps(value)}}}) RETURN z.city",
        {"nodes": [node | {"filters": {"zip_code": value}, "columns": ["zip_code", "city"]}]},
        {"nodes": [node], **ordered},
    ):
        answer = graph.query(query).text
        assert ("Bex" in answer, "Aby" in answer) == (True, False), answer
    counted = {
        "query_type": "aggregation",
        "nodes": [node],
        "group_by": [{"kind": "property", "node": "z", "property": "zip_code"}],
        "aggregations": [{"function": "count", "target": "z"}],
    }
    answer = graph.query(counted).text
    assert all(f"{zero}{code}" in answer for code in (11, 12)), answer


def test_the_schema_lists_the_properties_of_a_step_once(tmp_path, load):
    (tmp_path / "airports.csv").write_text("code\nAAA\nBBB\n")
    (tmp_path / "flights.csv").write_text(
        "id,origin,dest,departure_delay,arrival_delay,tail_name\n1,AAA,BBB,5,7,x\n2,BBB,AAA,9,8,y\n"
    )
    graph = load(discover_files([tmp_path], lambda _: None).text)
    assert graph.schema().count("arrival_delay") == 1
    assert "[:FLIGHTS {properties of Flight except id origin dest}]" in graph.schema()
    assert "17" in graph.query("MATCH ()-[f:FLIGHTS]->() RETURN max(f.arrival_delay) + 9").text
