import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from gkg_mcp.engine.protocol import Statement
from gkg_mcp.errors import GkgError
from gkg_mcp.loading.hot_reload import LiveGraph
from gkg_mcp.locations import Location

MAPPING = """\
name: people
graph_schema:
  nodes:
    - {label: Person, table: people, source: "people*.csv", node_id: id,
       property_mappings: {name: name}}
"""
CHILD = """
import os, resource, signal, sys
from pathlib import Path
from tests.loading.test_hot_reload import LiveGraph, Location, names
def progress(step):
    print(step.split()[0], file=sys.stderr)
    {on_step}
live = LiveGraph(Location(Path(sys.argv[1]), Path(sys.argv[2])), progress)
print(*names(live), *(problem.code for problem in live.latest.warnings))
"""


@pytest.fixture
def place(tmp_path):
    (tmp_path / "graph.yaml").write_text(MAPPING)
    place = Location(tmp_path / "graph.yaml", tmp_path / "a {b} 'c' *?" / "store")
    write(place, "Ada")
    return place


@pytest.fixture
def live(place):
    with closing(LiveGraph(place, print)) as live:
        yield live


def write(place, *people, file="people.csv"):
    rows = "".join(f"{name.lower()},{name}\n" for name in people)
    (place.file.parent / "next").write_text("id,name\n" + rows)
    (place.file.parent / "next").replace(place.file.parent / file)


def names_in(built):
    sql = f"SELECT name FROM {built.snapshot.mount()}.people ORDER BY name"
    return [row[0] for row in built.snapshot.engine.select(Statement(sql))]


def names(live):
    with live.reading() as built:
        return names_in(built)


def snapshots(place):
    return {path for path in place.store.iterdir() if path.is_dir()}


def start(place, on_step="pass"):
    command = [sys.executable, "-c", CHILD.format(on_step=on_step), place.file, place.store]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, cwd="/", env=environment, **pipes)


def test_a_second_opening_builds_nothing(live, place):
    with closing(LiveGraph(place, pytest.fail)) as second:
        assert names(second) == ["Ada"]
    assert names(live) == ["Ada"]


def test_a_changed_or_new_source_is_seen_by_the_next_query(live, place):
    write(place, "Bob")
    assert names(live) == ["Bob"]
    write(place, "Cy", file="people2.csv")
    assert names(live) == ["Bob", "Cy"]
    assert len(snapshots(place)) == 1


def test_a_change_that_keeps_the_size_and_the_time_is_seen(live, place):
    source = place.file.with_name("people.csv")
    before = source.stat()
    write(place, "Bob")
    os.utime(source, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert names(live) == ["Bob"]


def test_a_changed_mapping_is_seen_by_the_next_query(live, place):
    place.file.write_text(MAPPING.replace("Person", "Human"))
    with live.reading() as built:
        assert list(built.catalog.nodes) == ["Human"]


def test_a_running_query_keeps_its_snapshot(live, place):
    with live.reading() as old:
        write(place, "Bob")
        assert names(live) == ["Bob"]
        live.close()
        assert names_in(old) == ["Ada"]
    assert len(snapshots(place)) == 1
    with pytest.raises(ValueError, match="closed"):
        names(live)


def test_threads_see_whole_snapshots_while_the_source_changes(live, place):
    def read(number):
        if number % 30 == 0:
            write(place, f"A{number}", f"B{number}")
        return names(live)

    with ThreadPoolExecutor(4) as threads:
        answers = list(threads.map(read, range(1, 100)))
    whole = [["Ada"], *([f"A{number}", f"B{number}"] for number in (30, 60, 90))]
    assert all(answer in whole for answer in answers)
    assert names(live) == ["A90", "B90"]


@pytest.mark.parametrize(
    "mapping",
    ["nodes: [", MAPPING.replace("name: name", "name: nmae"), MAPPING.replace("people*", "gone")],
    ids=["syntax", "column", "source"],
)
def test_a_failed_rebuild_is_reported_and_keeps_the_last_good_snapshot(live, place, mapping):
    good = snapshots(place)
    place.file.write_text(mapping)
    for _ in range(2):
        with pytest.raises(GkgError, match=r"graph\.yaml:\d"):
            names(live)
    assert snapshots(place) == good
    place.file.write_text(MAPPING)
    assert (names(live), snapshots(place)) == (["Ada"], good)


def test_a_source_that_comes_back_is_read_again(live, place):
    place.file.with_name("people.csv").unlink()
    with pytest.raises(GkgError, match="people"):
        names(live)
    write(place, "Bob")
    assert names(live) == ["Bob"]


def test_a_deleted_data_folder_is_built_again(live, place):
    shutil.rmtree(place.store)
    assert names(live) == ["Ada"]


def test_three_processes_at_once_build_once_and_all_answer(place):
    said = [process.communicate(timeout=90) for process in [start(place) for _ in range(3)]]
    assert [out for out, _ in said] == ["Ada\n"] * 3
    assert sum(steps.count("Building") for _, steps in said) == 1


@pytest.mark.parametrize("width", [60, 300])
def test_a_wide_table_builds_in_a_process_that_starts_with_few_open_files(place, width):
    header = ",".join(["id", "name", *(f"c{number}" for number in range(width))])
    rows = "".join(f"{number},Ada{',x' * width}\n" for number in range(4096))
    place.file.with_name("people.csv").write_text(f"{header}\n{rows}")
    few = "resource.setrlimit(resource.RLIMIT_NOFILE, (256, 1024))"
    out, steps = start(place, f"if step.startswith('Building'): {few}").communicate(timeout=90)
    assert out.split() == ["Ada"] * 4096, steps


def test_a_killed_build_changes_nothing_and_is_cleared_away(live, place):
    pointer = (place.store / "current").read_text()
    write(place, "Bob")
    process = start(place, "if step.startswith('Checking'): os.kill(os.getpid(), signal.SIGKILL)")
    process.communicate(timeout=90)
    assert process.returncode == -signal.SIGKILL
    assert ((place.store / "current").read_text(), len(snapshots(place))) == (pointer, 2)
    assert (names(live), len(snapshots(place))) == (["Bob"], 1)


def test_a_build_with_no_room_leaves_the_last_good_snapshot_in_use(live, place):
    good = snapshots(place)
    write(place, *(os.urandom(16).hex() for _ in range(5000)))
    process = start(place, "resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))")
    out, steps = process.communicate(timeout=90)
    assert out == "Ada storage_failed\n", steps
    assert snapshots(place) == good


@pytest.mark.parametrize("content", [None, b"\x1f\x8b\x08 not gzip"], ids=["missing", "unreadable"])
def test_bad_sources_hide_no_other_problem(place, content):
    for name in ("a.csv.gz", "b.csv.gz") if content else ():
        place.file.with_name(name).write_bytes(content)
    place.file.write_text(
        MAPPING
        + "    - {label: A, source: a.csv.gz, node_id: id}\n"
        + "    - {label: B, source: b.csv.gz, node_id: id}\n"
        + "    - {label: C, table: people, node_id: id, label_value: c}\n"
    )
    with pytest.raises(GkgError) as caught:
        LiveGraph(place, print)
    assert len(caught.value.problems) == 3
    assert all(words in str(caught.value) for words in ("a.csv.gz", "b.csv.gz", "label_column"))
