import pytest

from gkg_mcp import open_graph
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.engine.remote import RemoteEngine
from gkg_mcp.errors import GkgError
from gkg_mcp.importers.named import to_server
from gkg_mcp.importers.named.job import Importer
from tests.importers.named.pets import first_pet, import_pets, pets


@pytest.fixture
def writer(stand_in, settings):
    return settings.model_copy(update={"clickhouse": stand_in.writer.clickhouse})


def tables(server):
    return [name for [name] in server.admin.select(Statement("SHOW TABLES"))]


def test_the_server_gets_every_row_and_both_sort_orders(stand_in, writer, monkeypatch):
    monkeypatch.setattr(to_server, "BATCH_BYTES", 10_000)
    file = import_pets(writer, pets("rex", rows=1000), to_server=True).file
    assert sum(call.text.startswith(b"INSERT") for call in stand_in.stand_in.calls) == 3
    totals = stand_in.admin.select(Statement("SELECT count(), sum(id) FROM pets"))
    assert list(totals[0]) == [1000, 499_500]
    [[definition]] = stand_in.admin.select(Statement("SHOW CREATE pets"))
    assert "ORDER BY prey" in definition
    assert "ENGINE = MergeTree\nORDER BY id" in definition.replace("(id)", "id")
    assert not list(file.parent.glob("*/tables"))
    elsewhere = stand_in.reader.clickhouse.model_copy(update={"database": "default"})
    with open_graph("pets", settings=writer.model_copy(update={"clickhouse": elsewhere})) as graph:
        assert first_pet(graph) == "1 name=rex"


def test_nothing_is_overwritten_without_replace_or_by_a_failed_import(
    stand_in, writer, monkeypatch
):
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
        assert (first_pet(graph), tables(stand_in)) == ("1 name=rex", ["pets"])
        import_pets(writer, pets("tom"), to_server=True, replace=True)
        assert (first_pet(graph), tables(stand_in)) == ("1 name=tom", ["pets"])


def test_values_and_odd_names_reach_the_server_unchanged(stand_in, writer):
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
    [row] = stand_in.admin.select(Statement(select))
    assert list(row) == [2**64 - 1, "a\t\n\\é", "0.1", "x", 86400, [1, None]]


def test_a_missing_server_is_reported_before_the_importer_runs(settings):
    with pytest.raises(GkgError, match="CLICKHOUSE_URL"):
        import_pets(settings, pets("rex", during=pytest.fail), to_server=True)
