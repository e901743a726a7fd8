"""The keys and the paths of a scope, which the engine holds as sets from call to call."""

from dataclasses import replace

import pytest

from gkg_mcp.compiler.optimizations import ALL_PASSES, Pass
from gkg_mcp.engine.embedded.engine import EmbeddedEngine, embedded_engine
from gkg_mcp.engine.errors import query_failure
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.pipeline import scope_sets
from tests.pipeline.secured.asking import BY_PATH, PUBLIC, ask

PATHS = {at: "abbbbbbbbc"[at % 10] + "/" for at in range(20)} | {20: None}
NODES = [
    f"label: User, table: users, node_id: id, {PUBLIC}, property_mappings: {{id: id}}",
    f"label: Doc, table: docs, node_id: id, {BY_PATH}, property_mappings: {{id: id}}",
]
READ = "type: READ, table: reads, from_node: User, to_node: Doc, from_id: user, to_id: doc"
COUNTS = "MATCH (u:User)-[:READ]->(:Doc) RETURN u.id, count(*)"


def readers(secured, read=PATHS, paths=PATHS, nodes=NODES):
    """Each user has read the doc of the same id, so an answer tells which docs were in scope."""
    docs = ", ".join(f"({at}, {path!r})".replace("None", "NULL") for at, path in paths.items())
    tables = {
        "users": ("(id UInt8)", "SELECT number FROM numbers(100)"),
        "docs": ("(id UInt8, path Nullable(String))", docs),
        "reads": ("(user UInt8, doc Nullable(UInt8))", *(f"({at}, {at})" for at in read)),
    }
    return secured(tables, nodes, [READ], snapshot=True)


def seen(graph, *paths):
    lines = ask(graph, COUNTS, *paths).text.splitlines()
    return [int(line.partition("|")[0]) for line in lines if line[:1].isdigit()]


def under(*paths):
    return [at for at, path in PATHS.items() if path in paths]


def held_sets():
    listed = "SELECT name FROM system.tables WHERE database = 'gkg_held_sets'"
    return {name for [name] in embedded_engine().select(Statement(listed))}


@pytest.fixture
def sent(monkeypatch):
    statements, select = [], EmbeddedEngine.select

    def recording(engine, statement, deadline=None):
        statements.append(statement.sql)
        return select(engine, statement, deadline)

    monkeypatch.setattr(EmbeddedEngine, "select", recording)
    return statements


@pytest.mark.parametrize("read", [PATHS, [*PATHS, 99]], ids=["every end exists", "one dangles"])
def test_callers_who_take_turns_each_see_their_own_nodes(secured, read):
    graph = readers(secured, read)
    plain = replace(graph, passes=ALL_PASSES - {Pass.HOLD_SCOPE_SETS})
    for paths in 2 * [["a/"], ["b/"], ["c/"], ["a/", "b/"], ["a/", "b/", "c/"], ["d/"], []]:
        assert seen(graph, *paths) == seen(plain, *paths) == under(*paths), paths


def test_a_second_call_does_not_read_the_nodes_again(secured, sent):
    graph = readers(secured)
    seen(graph, "b/")
    sent.clear()
    assert seen(graph, "b/") == under("b/")
    assert sent
    assert not any("docs" in sql for sql in sent)


def test_a_filter_that_may_change_is_tested_in_every_call(secured, sent):
    graph = readers(secured, nodes=[NODES[0], f"{NODES[1]}, filter: id < toYear(now())"])
    seen(graph, "b/")
    sent.clear()
    assert seen(graph, "b/") == under("b/")
    assert any("now()" in sql for sql in sent)


@pytest.mark.parametrize("step", [2, 3], ids=["half are held", "a third is hidden"])
def test_many_paths_at_several_depths_are_sent_once(secured, sent, step):
    paths = {at: f"{at % 5}/{'x/' * (at % 4)}{at}/" for at in range(250)}
    graph = readers(secured, paths=paths)
    for first in 0, 1, 0:
        held = {at: path for at, path in paths.items() if at % step != first}
        sent.clear()
        answer = ask(graph, "MATCH (d:Doc) RETURN sum(d.id)", *held.values())
        assert answer.text.splitlines()[1] == str(sum(held))
        assert sent
        assert not any("Array(String)" in sql for sql in sent)


def test_two_snapshots_share_no_set(secured):
    first, second = (readers(secured, paths={1: a, 2: b}) for a, b in (("a/", "b/"), ("b/", "a/")))
    assert (seen(first, "a/"), seen(second, "a/")) == ([1], [2])


def test_the_sets_that_were_used_longest_ago_are_dropped(secured, monkeypatch):
    graph = readers(secured)
    monkeypatch.setattr(scope_sets._SETS, "most_bytes", 600 * 1024)
    for paths in ["a/"], ["b/"], ["c/"], ["a/", "c/"], ["a/"]:
        assert seen(graph, *paths) == under(*paths)
    assert len(held_sets()) == 2


def test_a_set_that_is_too_large_or_cannot_be_filled_gives_way_to_the_subquery(
    secured, monkeypatch
):
    def failing(*_):
        raise query_failure("(MEMORY_LIMIT_EXCEEDED)")

    graph, before = readers(secured), held_sets()
    with monkeypatch.context() as patch:
        patch.setattr(EmbeddedEngine, "insert", failing)
        assert seen(graph, "b/") == under("b/")
    monkeypatch.setattr(scope_sets._SETS, "most_bytes", 300 * 1024)
    assert seen(graph, "a/") == under("a/")
    assert held_sets() <= before


@pytest.mark.parametrize(("paths", "count"), [(["a/"], 1), (["b/"], 2)])
def test_a_key_may_have_several_parts_of_any_type(secured, paths, count):
    keys = [
        "'x', '2024-01-01 00:00:00'",
        "'x', '2024-01-02 00:00:00'",
        "'y', '2024-01-01 00:00:00'",
    ]
    docs = ", ".join(f"({key}, '{path}/')" for key, path in zip(keys, "abb", strict=True))
    reads = ", ".join(f"(1, {key})" for key in [*keys, "NULL, '2024-01-01 00:00:00'"])
    tables = {
        "users": ("(id UInt8)", "(1)"),
        "docs": ("(name LowCardinality(String), at DateTime, path String)", docs),
        "reads": ("(user UInt8, name Nullable(String), at DateTime)", reads),
    }
    doc = f"label: Doc, table: docs, node_id: [name, at], {BY_PATH}"
    graph = secured(
        tables, [NODES[0], doc], [READ.replace("to_id: doc", "to_id: [name, at]")], snapshot=True
    )
    before = held_sets()
    assert ask(graph, COUNTS, *paths).text.splitlines()[1] == f"1|{count}"
    assert held_sets() - before
