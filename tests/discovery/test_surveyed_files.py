import csv
import gzip
import json
import re
from pathlib import Path

import pyarrow as pa
import pytest
import yaml
from openpyxl import Workbook
from pyarrow import parquet

from gkg_mcp.errors import GraphFileError
from gkg_mcp.importers.files.draft_graph_file import discover_files, measured_files
from tests.cli.conftest import run  # noqa: F401
from tests.discovery.made_up import references_in

ODD = [
    *("a`b", "it's", 'say "x"', "x: y # z", "{n:String}", "%s", "two\nlines", "back\\slash"),
    *("1st", "NO", "null", "a.b", "a", "A", "€", "名前", "v0", "whole", "count()", "x\u2028y"),
]


def discovered(*paths, **more):
    return discover_files(paths, lambda _: None, **more)


def test_every_format_is_read_and_what_is_left_out_is_named(tmp_path, load, count):
    book = Workbook()
    book.active.title = "Shops"
    book.create_sheet("Towns")
    for sheet, rows in {"Shops": [[1, "a", 7], [2, "b", 7]], "Towns": [[7, "Ur"]]}.items():
        for row in [["id", "name", "town_id"][: len(rows[0])], *rows]:
            book[sheet].append(row)
    book.save(tmp_path / "book.xlsx")
    parquet.write_table(
        pa.table({"id": [1, 2], "shop_id": [1.0, None]}), tmp_path / "tills.parquet"
    )
    (tmp_path / "sales").mkdir()
    for part in (1, 2):
        row = json.dumps({"id": part, "tillId": 2, "tags": ["x"], "more": {"a": 1}})
        (tmp_path / f"sales/part-{part}.jsonl.gz").write_bytes(gzip.compress(row.encode()))
    (tmp_path / "step_1.tsv").write_text("id\tname\n1\ta\n")
    (tmp_path / "step_2.tsv").write_text("id\tsize\n1\t2\n")
    (tmp_path / "empty.csv").touch()
    (tmp_path / "none.json").write_text("[]\n")
    (tmp_path / "README.md").write_text("Hello")
    draft = discovered(tmp_path)
    assert set(draft.entities) == {"Shop", "Town", "Till", "Sale", "Step1", "Step2"}
    expected = {"Shops.town_id>Towns", "tills.shop_id>Shops", "sales.tillId>tills"}
    assert references_in(draft.text) == expected
    left_out = ("empty.csv", "none.json", "README.md")
    assert all(name in draft.text and name in draft.summary for name in left_out)
    graph = load(draft.text)
    assert count(graph, "Sale", "HAS_TILL", "Till") == 2
    assert count(graph, "Till", "HAS_SHOP", "Shop") == 1


def test_odd_names_stay_text(tmp_path, load):
    folder = tmp_path / "a [b] {c} #d"
    folder.mkdir()
    with (folder / "9 it's: `x`\n*.csv").open("w", newline="", encoding="utf-8") as file:
        rows = [["1.5", *(f"{place}: '{row}" for place in range(len(ODD)))] for row in "xxyz"]
        csv.writer(file).writerows([["id", *ODD], *rows])
    draft = discovered(folder)
    [node] = yaml.safe_load(draft.text)["graph_schema"]["nodes"]
    assert list(node["property_mappings"].values()) == ["id", *ODD]
    query = {"nodes": [{"id": "n", "entity": node["label"], "columns": "*"}]}
    answer = load(draft.text).query(query, format="raw").text
    assert all(f"{place}: '{row}" in answer for place in range(len(ODD)) for row in "xyz")


def test_a_referred_key_that_repeats_is_left_to_a_reader_that_knows_the_key(tmp_path):
    (tmp_path / "a.csv").write_text("id,name\n1,a\n2,b\n2,c\n3,d\n")
    (tmp_path / "b.csv").write_text("id,a_id\n1,3\n")
    with measured_files([tmp_path], lambda _: None) as survey:
        assert survey.selects.keys() - survey.doubted == {"b"}
        assert "# Key id: named as the key, with 3 values in 4 rows." in survey.draft.text


def test_an_ambiguous_date_is_refused_until_an_option_decides_it(tmp_path):
    (tmp_path / "a.csv").write_text("id,due\n1,03/04/2025\n")
    with pytest.raises(GraphFileError, match=r"due.*date_order"):
        discovered(tmp_path)
    draft = discovered(tmp_path / "*.csv", options={"date_order": "day_first"})
    assert "source_options: {date_order: day_first}" in draft.text
    assert draft.tables[0].samples == [{"id": "1", "due": "2025-04-03"}]


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ([], 2, "CLICKHOUSE_URL"),
        (["nowhere"], 1, "nowhere: No CSV"),
        (["a.csv", "--database", "b"], 2, "not both"),
    ],
)
def test_a_wrong_call_says_what_to_do(run, arguments, status, said):  # noqa: F811
    result = run("discover", *arguments)
    assert (result.status, result.out) == (status, "")
    assert said in result.err


def test_the_example_in_the_docs_is_what_is_printed(run, tmp_path):  # noqa: F811
    page = (Path(__file__).parents[2] / "docs/discovery.md").read_text(encoding="utf-8")
    (folder := tmp_path / "zoo").mkdir()
    for name, text in re.findall(r"`zoo/([\w.]+)`:\n\n```csv\n(.*?)^```", page, re.M | re.S):
        (folder / name).write_text(text)
    [shown] = re.findall(r"^```yaml\n(.*?)^```", page, re.M | re.S)
    assert run("discover", folder).out == shown.replace("/data/", f"{tmp_path}/")
