"""The page in a browser: one test, so that workers do not each start a server and a browser."""

import csv
import signal
import threading
from http.client import HTTPConnection
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.explorer.club import BIG, MARKUP, PATHS, TEMPLATE
from tests.explorer.visit import exploring, find_chromium, visiting
from tests.server.vault import SECRETS, token
from tests.server.web import wait_until

PERSON = {"id": "p", "entity": "Person"}
ADA = PERSON | {"node_ids": [1]}


def test_a_visit_to_every_part_of_the_page(club, authorizer, tmp_path):
    chromium = find_chromium()
    prompts, log = tmp_path / "prompts", tmp_path / "log"
    (prompts / "tools").mkdir(parents=True)
    flags = "--graph", club, "--prompts", prompts
    admin = token("1/", "2/", admin=True)
    with exploring(log, *flags, GKG_TOKEN=admin, **SECRETS) as (process, url):
        with visiting(url, chromium) as visit:
            the_first_example_runs_by_itself(visit)
            a_click_on_the_schema_lists_an_entity(visit)
            an_export_keeps_text_as_text(visit)
            an_aggregation_opens_as_a_table(visit)
            paths_are_highlighted(visit)
            cypher_shows_a_table_with_its_notes_and_draws_paths(visit)
            a_click_adds_neighbors(visit)
            markup_shows_as_text(visit)
            collections_colour_nodes(visit)
            the_texts_and_the_sql_are_shown(visit)
            an_error_is_marked_in_its_place(visit)
            history_runs_a_query_again(visit)
            long_paths_can_be_told_apart(visit)
            a_reload_shows_the_result_again(visit)
            a_narrow_window_holds_the_whole_page(visit)
            a_large_result_says_that_it_is_drawn_in_part(visit)
            a_slow_query_leaves_the_page_alive(visit, authorizer)
            an_edited_prompt_shows_at_once(visit, prompts)

            assert visit.complaints == []
            fetched = {urlsplit(address)[:2] for address in visit.addresses}
            own = urlsplit(url).netloc
            assert fetched - {("blob", ""), ("data", "")} == {("http", own), ("ws", own)}
        other_sites_are_refused(own)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 0
    assert "Traceback" not in log.read_text()
    assert admin not in log.read_text()


def the_first_example_runs_by_itself(visit):
    expect(visit.summary).to_contain_text("table")
    expect(visit.page.get_by_role("button", name="What do two nodes")).to_be_visible()


def a_click_on_the_schema_lists_an_entity(visit):
    expect(visit.page.locator(".heading").first).to_have_text("members")
    visit.button("Person").click()
    visit.expect_result("table · 5 rows", "Tables")
    expect(visit.view.get_by_role("cell", name=str(BIG))).to_be_visible()
    expect(visit.view.get_by_role("cell", name=MARKUP)).to_be_visible()
    visit.view.locator("th", has_text="balance").click()
    expect(visit.view.locator("td:last-child")).to_have_text(["-5", "0", "9", "10", "100"])


def an_export_keeps_text_as_text(visit):
    with visit.page.expect_download() as download:
        visit.button("Export CSV").click()
    assert download.value.suggested_filename == "Rows.csv"
    lines = download.value.path().read_text(encoding="utf-8-sig").splitlines()
    assert list(csv.reader(lines)) == [
        ["n.id", "n.name", "n.role", "n.balance"],
        ["1", "Ada", "chair", "-5"],
        ["2", MARKUP, "member", "10"],
        ["3", "'=1+1", "member", "9"],
        ["4", TEMPLATE, "member", "0"],
        [str(BIG), "Zoë", "member", "100"],
    ]


def an_aggregation_opens_as_a_table(visit):
    visit.submit({"nodes": [PERSON], "group_by": ["p.role"], "aggregations": [{"count": "p"}]})
    visit.expect_result("aggregation · 2 rows", "Tables")
    expect(visit.view.locator("td")).to_have_text(["member", "4", "chair", "1"])


def paths_are_highlighted(visit):
    end = {"id": "z", "entity": "Person", "node_ids": [BIG]}
    visit.submit({"nodes": [ADA, end], "path": {"type": "all_shortest", "from": "p", "to": "z"}})
    visit.expect_result("path_finding · 2 rows", "Graph")
    highlighted = visit.view.locator('svg path[fill="none"][stroke="#d97706"]')
    expect(highlighted).to_have_count(5)
    visit.view.get_by_text("2 paths").click()
    visit.page.get_by_role("option", name="Path 1").click()
    expect(highlighted).to_have_count(3)
    visit.tab("Tables").click()
    expect(visit.view.locator(".sheet .strong")).to_have_text(["Person", "Edges"])


def cypher_shows_a_table_with_its_notes_and_draws_paths(visit):
    visit.submit("MATCH (p:Person)-[:OWNED_BY]->(t:Pet) RETURN p.name, count(t) AS pets")
    visit.expect_result("table · 1 row", "Tables")
    expect(visit.view.locator("td")).to_have_text(["=1+1", "600"])
    expect(visit.view.get_by_role("note")).to_contain_text("OWNED_BY")
    visit.submit("MATCH p = (:Person {id: 1})-[:KNOWS]->()-[:KNOWS]->() RETURN p")
    visit.expect_result("table · 2 rows", "Graph")
    expect(visit.view.locator('svg path[fill="none"][stroke="#d97706"]')).to_have_count(4)
    visit.submit("MATCH (p:Person)\nRETURN p.rol")
    expect(visit.page.locator(".where")).to_have_text("line 2, column 10")
    assert "".join(visit.page.locator(".fault").all_text_contents()) == "rol"


def a_click_adds_neighbors(visit):
    visit.submit({"query_type": "neighbors", "nodes": [ADA]})
    visit.expect_result("neighbors · 2 rows", "Graph")
    expect(visit.view.locator('svg path[fill="#123456"]')).to_have_count(3)
    visit.label(MARKUP).click()
    expect(visit.view.get_by_role("status")).to_contain_text("Added 1 node and 1 edge around <img")
    expect(visit.label(TEMPLATE)).to_be_visible()


def markup_shows_as_text(visit):
    visit.label(MARKUP).hover()
    expect(visit.page.locator(".tip")).to_contain_text(f"name: {MARKUP}")
    expect(visit.page.locator(".masthead")).to_contain_text("<b>Members</b>")
    expect(visit.page.locator("img, b")).to_have_count(0)


def collections_colour_nodes(visit):
    visit.tab("Collections").click()
    visit.button("Insert an example").click()
    expect(visit.editor).to_contain_text("gfql_chain")
    visit.button("Run").click()
    expect(visit.view.locator(".key")).to_have_text(["Person: chair1", "Person: member2"])
    expect(visit.view.locator('svg path[fill="#c026d3"]')).to_have_count(1)
    visit.editor.fill("")
    visit.tab("Query").click()


def the_texts_and_the_sql_are_shown(visit):
    visit.tab("SQL").click()
    expect(visit.view).to_contain_text("SELECT")
    visit.tab("Agent text").click()
    agent, other = visit.view.locator(".code").nth(0), visit.view.locator(".code").nth(1)
    expect(agent).to_contain_text("Person:1 --> Person:2")
    expect(other).to_contain_text('"query_type":"neighbors"')
    visit.page.locator(".cost", has_text="incident").click()
    expect(other).to_contain_text("Person:1 --> Person:2,3")
    visit.tab("Graph").click()


def an_error_is_marked_in_its_place(visit):
    visit.submit('{"nodes": [{"id": "p", "entity": "Person",\n  "filters": {"rol": "chair"}}]}')
    expect(visit.page.locator(".where")).to_have_text("line 2, column 15 · nodes[0].filters.rol")
    assert "".join(visit.page.locator(".fault").all_text_contents()) == '"rol": "chair"'
    expect(visit.view).to_contain_text("code:unknown_property")


def history_runs_a_query_again(visit):
    visit.tab("History").click()
    visit.page.locator(".past", has_text="p.role").click()
    visit.expect_result("aggregation · 2 rows", "Tables")
    expect(visit.page.locator(".fault")).to_have_count(0)


def long_paths_can_be_told_apart(visit):
    visit.submit("MATCH (t:Pet)-[o:OWNED_BY]->(p) WHERE t.id < 3 RETURN t, o, p")
    visit.expect_result("table · 3 rows", "Graph")
    for label in "…dogs…vaccinations.csv", "…cats…vaccinations.csv", "…/guests/cats/food.csv":
        expect(visit.label(label)).to_be_visible()
    visit.tab("Tables").click()
    cell = visit.view.get_by_role("cell", name=PATHS[0], exact=True)
    assert cell.evaluate("cell => cell.scrollWidth <= cell.clientWidth")


def a_reload_shows_the_result_again(visit):
    visit.page.reload()
    visit.expect_result("table · 3 rows", "Graph")
    expect(visit.label("=1+1")).to_be_visible()


def a_narrow_window_holds_the_whole_page(visit):
    wide = visit.page.viewport_size
    for width in 760, 420:
        visit.page.set_viewport_size({"width": width, "height": 1200})
        for part in visit.button("Run"), visit.tab("Prompts"), visit.summary, visit.label("=1+1"):
            expect(part).to_be_in_viewport(ratio=0.99)
        assert visit.page.evaluate("document.documentElement.scrollWidth") <= width
    visit.page.set_viewport_size(wide)


def a_large_result_says_that_it_is_drawn_in_part(visit):
    owned = {"type": "OWNED_BY", "from": "t", "to": "p"}
    nodes = [{"id": "t", "entity": "Pet"}, PERSON]
    visit.submit({"nodes": nodes, "relationships": [owned], "limit": 1000})
    visit.expect_result("traversal · 600 rows", "Graph")
    expect(visit.view).to_contain_text("The picture shows a part: 500 of 601 nodes")


def a_slow_query_leaves_the_page_alive(visit, authorizer):
    released = threading.Event()
    authorizer.fault = lambda: released.wait(60) and None
    authorizer.requests.clear()
    try:
        visit.button("Safe").click()
        wait_until(lambda: authorizer.requests)
        visit.page.get_by_placeholder("Search the schema").fill("balance")
        expect(visit.page.locator(".entity")).to_have_count(1)
        visit.button("Stop").click()
        expect(visit.summary).to_have_text("Stopped")
        visit.page.reload()
        expect(visit.view).to_contain_text("Press Run")
    finally:
        authorizer.fault = None
        released.set()


def an_edited_prompt_shows_at_once(visit, prompts):
    visit.tab("Prompts").click()
    expect(visit.view).to_contain_text("@entities")
    (prompts / "tools/query_graph.md").write_text("Ask <b>nicely</b>.")
    expect(visit.view).to_contain_text("Ask <b>nicely</b>.")


def other_sites_are_refused(own):
    def status(path, **headers):
        connection = HTTPConnection(own, timeout=30)
        try:
            connection.request("GET", path, headers=headers)
            return connection.getresponse().status
        finally:
            connection.close()

    socket = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
    upgrade = {
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "A" * 22 + "==",
    }
    for path, headers, accepted in ("/", {}, 200), (socket, upgrade, 101):
        assert status(path, **headers, Origin=f"http://{own}") == accepted
        assert status(path, **headers, Host="rebound.example") == 403
        for origin in "https://other.example", "http://127.0.0.1:1", "null":
            assert status(path, **headers, Origin=origin) == 403
