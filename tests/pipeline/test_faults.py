"""Wrong answers that systems like this one have given without an error. The cases are data."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from gkg_mcp import open_graph

FOLDER = Path(__file__).with_name("faults")
CASES = yaml.safe_load((FOLDER / "cases.yaml").read_text(encoding="utf-8"))
SERVER_CASES = yaml.safe_load((FOLDER / "server/cases.yaml").read_text(encoding="utf-8"))
PAGING = ("truncated:", "has_more:", "total_rows:", "next_offset:")


def hubs():
    """Page 0 links to 12,000 pages, and 12,000 others to page 30000. Only the last two meet."""
    links = [(0, page) for page in range(1, 12_001)] + [(12_000, 24_000)]
    links += [(page, 30_000) for page in range(12_001, 24_001)]
    return {
        "pages.csv": "\n".join(["id", *map(str, range(30_001))]),
        "links.csv": "\n".join(["a,b", *(f"{a},{b}" for a, b in links)]),
    }


@pytest.fixture(scope="module")
def graph_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    tables = yaml.safe_load((FOLDER / "tables.yaml").read_text(encoding="utf-8"))
    for name, text in (tables | hubs()).items():
        (folder / name).write_text(text, encoding="utf-8")
    return shutil.copy(FOLDER / "graph.yaml", folder)


@pytest.fixture(scope="module")
def graph(graph_file):
    with open_graph(graph_file) as graph:
        yield graph


@pytest.fixture(scope="module")
def server_graph(clickhouse):
    for statement in (FOLDER / "server/tables.sql").read_text(encoding="utf-8").split(";\n")[:-1]:
        clickhouse.admin.command(statement)
    with open_graph(FOLDER / "server/graph.yaml", settings=clickhouse.reader) as graph:
        yield graph


def essence(goon):
    header, *sections = re.split(r"(?m)^(?=@)", goon)[1:]
    paging = [line for line in header.splitlines(keepends=True) if line.startswith(PAGING)]
    return "".join(paging + [section for section in sections if section.count("\n") > 1])


@pytest.mark.parametrize("name", CASES)
def test_the_answer_is_the_one_worked_out_by_hand(graph, name):
    assert essence(graph.query(CASES[name]["query"]).text) == CASES[name]["goon"]


@pytest.mark.parametrize("name", SERVER_CASES)
def test_the_answer_from_a_server_is_the_one_worked_out_by_hand(server_graph, name):
    case = SERVER_CASES[name]
    assert essence(server_graph.query(case["query"]).text) == case["goon"]


def test_a_day_does_not_shift_with_the_zone_of_the_machine(graph_file, tmp_path):
    case = CASES["a day is a day in UTC"]
    command = ["query", "--graph", graph_file, json.dumps(case["query"])]
    tokyo = os.environ | {"TZ": "Asia/Tokyo", "GKG_HOME": str(tmp_path)}
    goon = subprocess.check_output(
        [sys.executable, "-m", "gkg_mcp", *command], env=tokyo, text=True
    )
    assert essence(goon) == case["goon"]
