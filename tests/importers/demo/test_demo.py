"""The demo as a user gets it, checked in SQL against what a real organization's data is like."""

import json
import re

import pytest
import yaml

from gkg_mcp import open_graph
from gkg_mcp.assets import CONFIG
from gkg_mcp.engine.protocol import Statement

SCHEMA = yaml.safe_load((CONFIG / "graphs/sdlc.yaml").read_bytes())["graph_schema"]
TABLES = {node["label"]: node["table"] for node in SCHEMA["nodes"]}

# Each of these finds the rows that could not exist.
IMPOSSIBLE = {
    "an update before its creation": "merge_requests WHERE updated_at < created_at",
    "a merge time that disagrees with the state": (
        "merge_requests WHERE (state = 'merged') != (merged_at IS NOT NULL)"
    ),
    "a closing time that disagrees with the state": (
        "work_items WHERE (state = 'closed') != (closed_at IS NOT NULL) OR closed_at < created_at"
    ),
    "a fix before the finding": "vulnerabilities WHERE resolved_at < created_at",
    "a job that ends before it starts": "jobs WHERE finished_at < created_at",
    "a pipeline after the last day": "pipelines WHERE finished_at >= '2026-12-16'",
    "work before its project": (
        "merge_requests m JOIN projects p ON m.project_id = p.id WHERE m.created_at < p.created_at"
    ),
    "work before its author": (
        "notes n JOIN users u ON n.author_id = u.id WHERE n.created_at < u.created_at"
    ),
    "a note before its merge request": (
        "notes n JOIN merge_requests m ON n.merge_request_id = m.id "
        "WHERE n.created_at < m.created_at"
    ),
    "a commit before its parent": (
        "commit_parents e JOIN commits c ON e.commit_id = c.id "
        "JOIN commits p ON e.parent_id = p.id WHERE c.committed_date < p.committed_date"
    ),
    "an author who reviews their own work": (
        "merge_request_reviewers r JOIN merge_requests m ON r.merge_request_id = m.id "
        "WHERE r.user_id = m.author_id"
    ),
    "a green pipeline with a failed job": (
        "jobs j JOIN pipelines p ON j.pipeline_id = p.id "
        "WHERE j.status = 'failed' AND p.status != 'failed'"
    ),
    "a group's path outside its parent's": (
        "groups g JOIN groups p ON g.parent_id = p.id "
        "WHERE g.traversal_path != concat(p.traversal_path, toString(g.id), '/')"
    ),
    "a project's path outside its group's": (
        "projects p JOIN groups g ON p.group_id = g.id "
        "WHERE p.traversal_path != concat(g.traversal_path, toString(p.id), '/')"
    ),
} | {
    f"{table} outside their project's path": (
        f"{table} t JOIN projects p ON t.project_id = p.id "
        "WHERE t.traversal_path != p.traversal_path"
    )
    for table in TABLES.values()
    if table not in ("users", "groups", "projects")
}


@pytest.fixture(scope="module")
def demo():
    with open_graph("demo") as graph:
        yield graph


@pytest.fixture(scope="module")
def select(demo):
    snapshot = demo._live.latest.snapshot

    def first_row(sql):
        qualified = re.sub(r"\b(FROM|JOIN) (?=\w)", rf"\1 {snapshot.mount()}.", sql)
        return tuple(snapshot.engine.select(Statement(qualified))[0])

    return first_row


def test_it_says_that_it_is_generated(demo):
    assert demo.name == "demo"
    assert "Generated data" in demo.schema()
    assert demo.warnings == ()


def test_it_has_about_twenty_thousand_nodes_with_keys_of_their_own(select):
    counts = [select(f"SELECT count(), uniqExact(id) FROM {table}") for table in TABLES.values()]
    assert all(rows == keys > 0 for rows, keys in counts)
    assert 18_000 < sum(rows for rows, _ in counts) < 23_000


@pytest.mark.parametrize("node", SCHEMA["nodes"], ids=lambda node: node["label"])
def test_every_property_is_filled_and_keeps_to_its_enum(select, node):
    columns = node["property_mappings"]
    counts = ", ".join(f"count({column})" for column in columns.values())
    assert all(select(f"SELECT {counts} FROM {node['table']}"))
    for name, info in node.get("property_info", {}).items():
        (values,) = select(f"SELECT groupUniqArray({columns[name]}) FROM {node['table']}")
        assert set(info.get("examples", ())) <= set(values) <= set(info.get("enum", values))


@pytest.mark.parametrize(
    "edge", SCHEMA["edges"], ids="{0[from_node]}-{0[type]}-{0[to_node]}".format
)
def test_every_relationship_is_filled_and_none_dangles_or_repeats(select, edge):
    source, target = edge["from_id"], edge["to_id"]
    edges, distinct, whole = select(
        f"SELECT count(), uniqExact({source}, {target}), "
        f"countIf({source} IN (SELECT id FROM {TABLES[edge['from_node']]}) "
        f"AND {target} IN (SELECT id FROM {TABLES[edge['to_node']]})) "
        f"FROM {edge['table']} WHERE {source} IS NOT NULL AND {target} IS NOT NULL"
    )
    assert edges == distinct == whole > 0


@pytest.mark.parametrize("fault", IMPOSSIBLE)
def test_it_holds_nothing_impossible(select, fault):
    assert select(f"SELECT count() FROM {IMPOSSIBLE[fault]}") == (0,)


def test_a_tenth_of_the_projects_has_over_a_third_of_the_work(select):
    (sizes,) = select(
        "SELECT arrayReverseSort(groupArray(n)) "
        "FROM (SELECT count() AS n FROM merge_requests GROUP BY project_id)"
    )
    assert sum(sizes[:10]) > sum(sizes) / 3


def test_groups_nest_and_some_descriptions_are_long_enough_to_be_cut(select):
    assert select("SELECT max(countSubstrings(full_path, '/')) FROM groups") == (2,)
    (share,) = select("SELECT avg(length(description) > 200) FROM merge_requests")
    assert 0.1 < share < 0.5


def test_the_starting_points_in_the_docs_are_there(select):
    assert select("SELECT username FROM users WHERE id = 1") == ("alice",)
    assert select("SELECT full_path FROM groups WHERE id = 20") == ("platform",)
    assert select("SELECT project_id FROM files WHERE id = 500") == (101,)
    assert select("SELECT min(id), max(id) FROM projects") == (101, 200)
    assert select(
        "SELECT p.id, any(full_path) FROM merge_requests m JOIN projects p ON m.project_id = p.id "
        "GROUP BY p.id ORDER BY count() DESC"
    ) == (101, "platform/identity/auth-service")
    to_last = "SELECT count() FROM merge_requests WHERE author_id = 1 AND project_id = 200"
    assert select(to_last) >= (2,)


def test_the_queries_of_the_published_catalog_have_answers(demo, shared):
    page = (shared / "reference/pipeline-and-query-catalog.md").read_text(encoding="utf-8")
    section = page[page.index("\n## 9.") : page.index("\n## 10.")]
    queries = re.findall(r"\*\*Query:\*\*\s*```json\n(.*?)```", section, re.DOTALL)
    assert len(queries) == 14
    for query in queries:
        assert demo.query(json.loads(query)).row_count > 0, query
