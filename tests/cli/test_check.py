import pytest

SEVERAL = """\
schemas:
  - name: good
    graph_schema:
      nodes: [{label: P, table: people, node_id: id}]
      edges: [{type: KNOWS, table: knows, from_node: P, to_node: P, from_id: a, to_id: b}]
  - name: bad
    graph_schema:
      nodes:
        - {label: P, table: people, node_id: id, property_mappings: {n: nmae}}
        - {label: Q, table: gone, node_id: id, label_value: q}
  - name: lost
    tables_from: nowhere
    graph_schema: {nodes: [{label: P, table: people, node_id: id, filter: "f(("}]}
"""


@pytest.fixture
def file(stand_in, tmp_path, monkeypatch):
    for table in (
        "people (id Int64, name String) ORDER BY id",
        "knows (a Int64, b Int64) ORDER BY a",
    ):
        stand_in.admin.command(f"CREATE TABLE {table.replace('ORDER', 'ENGINE = MergeTree ORDER')}")
    for name, value in stand_in.environment().items():
        monkeypatch.setenv(name, value)
    stand_in.stand_in.calls.clear()
    (tmp_path / "all.yaml").write_text(SEVERAL)
    return tmp_path / "all.yaml"


def lines(err, severity):
    return [int(line.split(":")[2]) for line in err.splitlines() if line.startswith(severity)]


def test_every_problem_of_every_graph_is_reported_at_once(run, file):
    status, out, err = run("check", "--graph", file)
    assert (status, lines(err, "error")) == (1, [9, 10, 10, 12, 13]), err
    assert out == "good: the file and its tables are valid (entities: 1, relationships: 1).\n"


def test_what_will_be_slow_is_a_warning(run, file):
    status, _, err = run("check", "--graph", f"{file}#good")
    assert (status, lines(err, "warning")) == (0, [5]), err


def test_offline_asks_no_server(run, file, stand_in):
    status, out, err = run("check", "--offline", "--graph", file)
    assert (status, out, lines(err, "error")) == (1, "", [10, 12, 13]), err
    assert run("check", "--offline", "--graph", f"{file}#good").status == 0
    assert list(stand_in.stand_in.calls) == []


def test_a_dead_server_is_said_once_and_hides_nothing_that_the_file_shows(run, file, stand_in):
    stand_in.stand_in.stop()
    status, _, err = run("check", "--graph", file)
    assert (status, err.count("refused the connection")) == (1, 1)
    assert "`label_value` needs a `label_column`" in err
