"""Each of TPC-H's 22 questions is one Cypher query, and gives DuckDB's answer at scale 0.01."""

import subprocess
import sysconfig
from datetime import date
from pathlib import Path

import duckdb
import pytest
import yaml

from gkg_mcp import open_graph
from gkg_mcp.cli import main

QUERIES = yaml.safe_load(
    (Path(__file__).parents[2] / "benchmarks/tpch_queries.yaml").read_text(encoding="utf-8")
)
# At this scale, these parameters would select nothing or exclude nothing.
SUBSTITUTES = {
    8: {"BRAZIL": "PERU"},
    16: {"Customer": "slyly", "Complaints": "final"},
    17: {"MED BOX": "LG BOX"},
}
# Every order's shipping priority is 0.
ALWAYS_ZERO = {3: [3]}


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tpch")
    generator = Path(sysconfig.get_path("scripts"), "tpchgen-cli")
    subprocess.run([generator, "parquet", "-s", "0.01", "-o", folder], check=True)
    return folder


@pytest.fixture(scope="module")
def graph(tables):
    with pytest.raises(SystemExit, match="0"):
        main(["import", "files", str(tables), "--name", "tpch_suite"])
    with open_graph("tpch_suite") as opened:
        yield opened


@pytest.fixture(scope="module")
def duck(tables):
    with duckdb.connect() as connection:
        for file in tables.glob("*.parquet"):
            connection.read_parquet(str(file)).create_view(file.stem)
        yield connection


def expected(cell):
    """Only a float may differ in its last digits. A decimal must be exact."""
    if isinstance(cell, float):
        return pytest.approx(cell, rel=1e-12)
    return cell.isoformat() if isinstance(cell, date) else cell


def checked_rows(graph, duck, cypher, sql):
    rows = duck.sql(sql).fetchall()
    ours = [list(row.values()) for row in graph.query(cypher).response.rows]
    assert ours == [list(map(expected, row)) for row in rows]
    return rows


def test_all_22_are_there():
    assert list(QUERIES) == list(range(1, 23))


@pytest.mark.parametrize("number", QUERIES)
def test_the_answer_is_duckdbs_and_is_not_empty(graph, duck, number):
    texts = QUERIES[number]["cypher"], QUERIES[number]["sql"]
    rows = checked_rows(graph, duck, *texts)
    if number in SUBSTITUTES:
        for old, new in SUBSTITUTES[number].items():
            texts = [text.replace(old, new) for text in texts]
        rows, before = checked_rows(graph, duck, *texts), rows
        assert rows != before
    blank = [at for at, column in enumerate(zip(*rows, strict=True)) if not any(column)]
    assert rows
    assert blank == ALWAYS_ZERO.get(number, [])
