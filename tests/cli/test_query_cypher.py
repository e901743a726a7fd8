import pytest

QUERY = "MATCH (t:Town)\nWHERE t.name = $name OR t.id IN $ids\nRETURN sum(t.id) AS n\n"
PARAMS = "--param", 'name="São Paulo"', "--param=ids=[2, 3]"


def test_the_query_comes_from_an_argument_a_file_or_stdin(run, towns, tmp_path):
    (file := tmp_path / "sum.cypher").write_text(QUERY, encoding="utf-16", newline="\r\n")
    for source in QUERY, f"@{file}", "-":
        done = run("query", *PARAMS, source, "--graph", towns, stdin=QUERY.encode())
        assert (done.status, done.out) == (0, "@rows(1): n\n6\n")


def test_the_sql_follows_the_rows_and_holds_no_value(run, towns):
    rows, _, sql = run("query", QUERY, *PARAMS, "--graph", towns, "--sql").out.partition("@sql")
    assert rows == "@rows(1): n\n6\n"
    assert "SELECT" in sql
    assert "Paulo" not in sql


def test_encode_gives_a_table_its_own_layout(run, towns):
    raw = run("query", QUERY, *PARAMS, "--graph", towns, "--format", "raw").out
    assert run("encode", "-", stdin=raw.encode()).out == "@rows(1): n\n6\n"


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ([QUERY, "--param", "name=alice"], "Text needs quotes"),
        ([QUERY, "--param", "name"], "Write NAME=JSON"),
        ([QUERY, "--param", "n=1", "--param", "n=2"], "given twice"),
        (['{"nodes": []}', "--param", "n=1"], "Only a Cypher query"),
        (["RETURN 1" + " " * 40_000], "at most 32,768 bytes"),
    ],
    ids=["text", "name", "twice", "json", "long"],
)
def test_a_wrong_request_is_refused_before_the_graph_is_opened(run, arguments, told):
    done = run("query", *arguments, "--graph", "missing.yaml")
    assert (done.status, done.out) == (1, "")
    assert told in done.err
