import json
import os
import shutil
import time

import pytest

from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.engine.snapshots.store import Store
from gkg_mcp.engine.snapshots.table_ddl import sort_orders
from gkg_mcp.errors import EngineError

ENGINE = embedded_engine()


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "store", ENGINE)


def publish(store, select, lookups=(), facts=None):
    with store.building(pytest.fail):
        with store.draft() as draft:
            draft.write("the rows", select, lookups)
            snapshot = draft.seal("fingerprint")
        snapshot.manifest.facts.update(facts or {})
        store.publish(snapshot)
        snapshot.release()
    return snapshot.folder


def read(snapshot, sql="SELECT * FROM {}"):
    return ENGINE.select(Statement(sql.format(f"{snapshot.mount()}.`the rows`")))


def read_current(store, sql="SELECT * FROM {}"):
    snapshot = store.current()
    try:
        return read(snapshot, sql)
    finally:
        snapshot.release()


def folders(store):
    return {path for path in store.folder.iterdir() if path.is_dir()}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_an_empty_store_has_no_snapshot_and_reading_makes_no_folder(store):
    assert store.current() is None
    assert not store.folder.exists()


def test_a_table_may_be_empty_and_facts_are_kept(store):
    publish(store, "SELECT 1 AS a WHERE 0", facts={"unique": [True, 2**64]})
    snapshot = store.current()
    assert (read(snapshot), snapshot.manifest.facts) == ([], {"unique": [True, 2**64]})
    snapshot.release()


def test_a_slowly_written_table_is_whole_at_once_and_never_changes(store):
    slow = "SELECT number + sleep(0.5) AS a FROM numbers(3) SETTINGS max_block_size = 1"
    folder = publish(store, slow)
    before = contents(folder)
    assert read_current(store) == [(0,), (1,), (2,)]
    time.sleep(1.1)  # ClickHouse's disks put off some writes for a second
    assert contents(folder) == before


def test_a_snapshot_is_read_only_even_to_commands(store):
    publish(store, "SELECT 1 AS a")
    snapshot = store.current()
    with pytest.raises(EngineError):
        ENGINE.command(f"INSERT INTO {snapshot.mount()}.`the rows` VALUES (2)")
    snapshot.release()


def test_each_lookup_reads_few_rows(store):
    edges = "SELECT number AS src, nullIf(intHash32(number) % 5000, 0) AS `d.st` FROM numbers(2e4)"
    publish(store, edges, [("src",), ("d.st",)])
    for column in ("src", "`d.st`"):
        sql = f"SELECT rows FROM (EXPLAIN ESTIMATE SELECT * FROM {{}} WHERE {column} = 77)"
        assert 0 < read_current(store, sql)[0][0] <= 2 * 1024  # two granules


def test_the_ends_of_each_type_outlast_compression(store):
    ends = {
        "Int8": ("-128", "127"),
        "Nullable(Int64)": (str(-(2**63)), str(2**63 - 1)),
        "UInt64": ("0", str(2**64 - 1)),
        "Decimal(9, 2)": ("-9999999.99", "9999999.99"),
        "Decimal(18, 0)": ("-" + "9" * 18, "9" * 18),
        "Date32": ("1900-01-01", "2299-12-31"),
        "DateTime64(3, 'UTC')": ("1900-01-01 00:00:00.001", "2299-12-31 23:59:59.999"),
    }
    columns = (f"CAST({list(two)}[number % 2 + 1] AS {of})" for of, two in ends.items())
    named = ", ".join(f"{column} AS c{at}" for at, column in enumerate(columns))
    publish(store, f"SELECT {named} FROM numbers(5000)")
    rows = read_current(store, "SELECT DISTINCT * APPLY toString FROM {} ORDER BY c0")
    assert [tuple(row) for row in rows] == list(zip(*ends.values(), strict=True))


def test_a_table_is_measured_as_it_is_written(store):
    rows = "SELECT number - 3 AS n, nullIf(toString(n % 2), '0') AS odd, [n] AS list"
    publish(store, f"{rows} FROM numbers(10)")
    snapshot = store.current()
    measured = {name: dict(one) for name, one in snapshot.manifest.tables[0].statistics.items()}
    snapshot.release()
    assert measured == {
        "n": {"distinct": 10, "nulls": 0, "range": (-3, 6), "ascii": False},
        "odd": {"distinct": 2, "nulls": 5, "range": None, "ascii": True},
    }


def test_sort_orders_leave_out_what_is_no_column_or_already_served():
    columns = {"a": "Int8", "b": "String", "c": "Dynamic"}
    lookups = [("a", "b"), ("a",), ("lower(b)",), ("c",), ("b", "b")]
    assert sort_orders(lookups, columns) == (("a", "b"), ("b",))


def test_an_old_snapshot_stays_for_as_long_as_it_is_held(store):
    old = publish(store, "SELECT 1")
    held = store.current()
    new = publish(store, "SELECT 2")
    store.sweep()
    assert (read(held), read_current(store), folders(store)) == ([(1,)], [(2,)], {old, new})
    held.release()
    store.sweep()
    assert folders(store) == {new}


def test_a_failed_build_leaves_nothing_and_changes_nothing(store):
    good = publish(store, "SELECT 1")
    with pytest.raises(EngineError):
        publish(store, "SELECT throwIf(number = 100000) FROM numbers(200000)")
    assert (read_current(store), folders(store)) == ([(1,)], {good})


@pytest.mark.parametrize("name", ["a b'c\\d`e", "{uuid} *?[x] %20#&=\n", "données 数据"])
def test_the_folder_can_be_moved_to_any_path(store, tmp_path, name):
    publish(store, "SELECT 1")
    moved = Store(store.folder.rename(tmp_path / name), ENGINE)
    assert read_current(moved) == [(1,)]
    publish(moved, "SELECT 2")
    assert read_current(moved) == [(2,)]


def test_a_later_format_is_refused_and_kept(store):
    folder = publish(store, "SELECT 1")
    (folder / "manifest.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(EngineError, match=r"format 2.*Upgrade gkg-mcp"):
        store.current()
    store.sweep()
    assert folders(store) == {folder}


@pytest.mark.parametrize(
    "damage",
    [
        lambda folder: (folder / "manifest.json").write_text("{"),
        lambda folder: (folder / "manifest.json").write_text("[]"),
        lambda folder: os.truncate(next(folder.rglob("data.bin")), 1),
        lambda folder: shutil.rmtree(folder / "tables"),
        lambda folder: (folder.parent / "current").write_bytes(b"../\xff"),
        shutil.rmtree,
    ],
)
def test_a_damaged_snapshot_counts_as_none(store, damage):
    damage(publish(store, "SELECT 1"))
    assert store.current() is None


def test_a_folder_that_cannot_be_made_is_a_clear_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(EngineError, match="GKG_HOME"):
        publish(Store(tmp_path / "file" / "store", ENGINE), "SELECT 1")


def test_a_manifest_of_the_first_format_is_read_even_with_fields_added_later(store):
    folder = publish(store, "SELECT 1 AS a, 2 AS b", [("a",), ("b",)])
    table = {"name": "the rows", "folder": "tables/0", "orders": [["a"], ["b"]], "later": 1}
    tables = [table | {"columns": {"a": "UInt8", "b": "UInt8"}}]
    manifest = {"format": 1, "fingerprint": "", "tables": tables, "sizes": {}, "later": 1}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    assert read_current(store, "SELECT * FROM {} WHERE b = 2") == [(1, 2)]


def test_columns_of_any_name_get_files_that_differ_in_more_than_letter_case(store):
    names = ["a", "A", "a/b", "b.c", "é" * 200]
    columns = ", ".join(f"toNullable(number + {at}) AS `{name}`" for at, name in enumerate(names))
    folder = publish(store, f"SELECT {columns} FROM numbers(5000)", [("a",), ("A",)])
    files = [str(path).lower() for path in folder.rglob("*")]
    assert len(set(files)) == len(files)
    assert read_current(store, "SELECT * FROM {} WHERE A = 8") == [(7, 8, 9, 10, 11)]


@pytest.mark.parametrize("name", ["file.size", "file.null"])
def test_a_dotted_column_is_not_read_as_a_part_of_another(store, name):
    columns = f"number AS id, toNullable(toString(number)) AS file, number + 100 AS `{name}`"
    publish(store, f"SELECT {columns} FROM numbers(5000)", [("id",), ("file",)])
    assert read_current(store, "SELECT * FROM {} WHERE file = '7'") == [(7, "7", 107)]


def test_paths_and_scopes_that_repeat_are_stored_with_a_dictionary(store):
    select = (
        "SELECT number AS id, concat('a/', toString(id % 7), '/') AS path, "
        "toString(id % 7) AS word, nullIf(word, '0') AS org, concat(toString(id), '/') AS own "
        "FROM numbers(10000)"
    )
    with store.building(pytest.fail), store.draft() as draft:
        draft.write("the rows", select, [("id",)], scopes=["org"])
        snapshot = draft.seal("fingerprint")
        [table] = snapshot.manifest.tables
        assert {name for name, one in table.columns.items() if "LowCard" in one} == {"path", "org"}
        assert read(snapshot, "SELECT * FROM {} ORDER BY id") == ENGINE.select(Statement(select))
        assert all(name.startswith(f"{table.folder}/") for name in snapshot.manifest.sizes)
        snapshot.release()
