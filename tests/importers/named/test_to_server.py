import re
from itertools import count

import pytest

from gkg_mcp import open_graph
from gkg_mcp.engine.errors import command_failure
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.engine.remote.engine import RemoteEngine
from gkg_mcp.engine.remote.errors import disconnected
from gkg_mcp.errors import GkgError
from gkg_mcp.importers.named import to_server
from gkg_mcp.importers.named.importer_interface import Importer
from tests.clickhouse_fixtures import database_on
from tests.importers.named.pets import first_pet, import_pets, pets


@pytest.fixture
def server(clickhouse_server):
    with database_on(clickhouse_server) as database:
        yield database


@pytest.fixture
def writer(server, settings):
    return settings.model_copy(update={"clickhouse": server.writer.clickhouse})


def tables(server):
    return [name for [name] in server.admin.select(Statement("SHOW TABLES"))]


def test_the_server_gets_every_row_and_both_sort_orders(server, writer, monkeypatch):
    monkeypatch.setattr(to_server, "BATCH_BYTES", 10_000)
    batches, insert = [], RemoteEngine.insert
    monkeypatch.setattr(RemoteEngine, "insert", lambda *given: batches.append(insert(*given)))
    file = import_pets(writer, pets("rex", rows=1000), to_server=True).file
    assert len(batches) == 3
    totals = server.admin.select(Statement("SELECT count(), sum(id) FROM pets"))
    assert list(totals[0]) == [1000, 499_500]
    [[definition]] = server.admin.select(Statement("SHOW CREATE pets"))
    assert "ORDER BY prey" in definition
    assert "ENGINE = MergeTree\nORDER BY id" in definition.replace("(id)", "id")
    assert not list(file.parent.glob("*/tables"))
    elsewhere = server.reader.clickhouse.model_copy(update={"database": "s1"})
    with open_graph("pets", settings=writer.model_copy(update={"clickhouse": elsewhere})) as graph:
        assert first_pet(graph) == "1 name=rex"


def test_nothing_is_overwritten_without_replace_or_by_a_failed_import(server, writer, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    import_pets(writer, pets("rex"), to_server=True)
    with open_graph("pets", settings=writer) as graph:
        with pytest.raises(GkgError, match=r"already has these tables: pets.*--replace"):
            import_pets(writer, pets("tom"), to_server=True, name="other")
        with monkeypatch.context() as patch:
            patch.setattr(RemoteEngine, "insert", interrupt)
            with pytest.raises(KeyboardInterrupt):
                import_pets(writer, pets("tom"), to_server=True, replace=True)
        assert (first_pet(graph), tables(server)) == ("1 name=rex", ["pets"])
        import_pets(writer, pets("tom"), to_server=True, replace=True)
        assert (first_pet(graph), tables(server)) == ("1 name=tom", ["pets"])


def test_values_and_odd_names_reach_the_server_unchanged(server, writer):
    def write(job):
        job.draft.write(
            "my `t`",
            "SELECT 18446744073709551615 AS id, 'a\\t\\n\\\\é' AS `a b`, "
            "toDecimal64('0.1', 4) AS d, "
            "toLowCardinality(toNullable('x')) AS w, toDateTime(86400, 'UTC') AS t, [1, NULL] AS l",
        )
        return "graph_schema: {nodes: [{label: T, table: 'my `t`', node_id: id}]}"

    import_pets(writer, Importer("test", "odd", "odd", write), to_server=True)
    select = "SELECT id, `a b`, toString(d), w, toUInt32(t), l FROM `my \\`t\\``"
    [row] = server.admin.select(Statement(select))
    assert list(row) == [2**64 - 1, "a\t\n\\é", "0.1", "x", 86400, [1, None]]


def test_a_missing_server_is_reported_before_the_importer_runs(settings):
    with pytest.raises(GkgError, match="CLICKHOUSE_URL"):
        import_pets(settings, pets("rex", during=pytest.fail), to_server=True)


def words(word, names):
    def write(job):
        for name in names:
            job.draft.write(name, f"SELECT 1 AS id, '{word}' AS word")
        nodes = ", ".join(f"{{label: {one.upper()}, table: {one}, node_id: id}}" for one in names)
        return f"graph_schema: {{nodes: [{nodes}]}}"

    return Importer("test", "words", "words", write)


def send(writer, word, names):
    import_pets(writer, words(word, names), to_server=True, replace=True)


def held(server):
    """The word in each table."""
    read = "SELECT word FROM {}".format
    return {name: server.admin.select(Statement(read(name)))[0][0] for name in tables(server)}


def intercept(patch, handle):
    """`handle` gets each statement that writes, and a function that sends it."""
    command = RemoteEngine.command
    patch.setattr(
        RemoteEngine, "command", lambda self, sql: handle(sql, lambda: command(self, sql))
    )


def test_it_finishes_where_a_statement_may_rename_only_one_table(server, writer, monkeypatch):
    def stand_in_for_a_shared_database(sql, run):
        if re.match("RENAME|EXCHANGE", sql) and "," in sql:
            raise command_failure("Cannot rename several tables in one query. (NOT_IMPLEMENTED)")
        run()

    intercept(monkeypatch, stand_in_for_a_shared_database)
    send(writer, "old", "ab")
    send(writer, "new", "abc")
    assert held(server) == {"a": "new", "b": "new", "c": "new"}


def test_tables_are_replaced_where_they_cannot_be_exchanged(server, writer, monkeypatch):
    def stand_in_for_an_ordinary_database(sql, run):
        if sql.startswith("EXCHANGE"):
            raise command_failure("Tables can be exchanged only in Atomic. (NOT_IMPLEMENTED)")
        run()

    intercept(monkeypatch, stand_in_for_an_ordinary_database)
    send(writer, "old", "a")
    send(writer, "new", "a")
    assert held(server) == {"a": "new"}


@pytest.mark.parametrize("moves", [1, 2, 3])
def test_an_interrupted_swap_is_undone_even_if_its_statement_arrives_late(
    server, writer, monkeypatch, moves
):
    send(writer, "old", "ac")
    numbers, late = count(1), []

    def interrupt(sql, run):
        if re.match("RENAME|EXCHANGE", sql) and next(numbers) == moves:
            late.append(run)
            raise KeyboardInterrupt
        if sql.startswith("DROP") and late:
            with pytest.raises(GkgError):
                late.pop()()
        run()

    intercept(monkeypatch, interrupt)
    with pytest.raises(KeyboardInterrupt):
        send(writer, "new", "abc")
    assert (held(server), late) == ({"a": "old", "c": "old"}, [])


def test_a_swap_that_was_cut_off_is_undone_by_the_next_import(server, writer, monkeypatch):
    send(writer, "old", "ac")
    moved = []

    def lose_the_server(sql, run):
        if len(moved) == 2:
            raise disconnected("The server is gone.")
        moved.extend(re.findall("^(?:RENAME|EXCHANGE)", sql))
        run()

    with monkeypatch.context() as patch:
        intercept(patch, lose_the_server)
        with pytest.raises(GkgError, match="is gone"):
            send(writer, "new", "abc")
    with pytest.raises(GkgError, match=r"already has these tables: a, c\."):
        import_pets(writer, words("newer", "abc"), to_server=True)
    assert held(server) == {"a": "old", "c": "old"}
