import json
import re
from collections import Counter

import pytest

from tests.evaluation.reading.reader import read

SUITE = """
questions: 6
responses:
  - query: {nodes: [{id: u, entity: User}], limit: 5}
    kinds: [lookup]
  - query: >-
      MATCH (j:Job) WHERE elementId(j) IN $Job RETURN j.id, j.name, j.duration ORDER BY j.id
    draw: {Job: 6}
    kinds: [table_cell]
"""


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "sitting"


@pytest.fixture
def sit(run, tmp_path, folder):
    (tmp_path / "suite.yaml").write_text(SUITE)
    options = "--suite", tmp_path / "suite.yaml", "--encoding", "kv,min", "--json"
    return lambda *more: run("eval", "reading", "--by-hand", folder, *options, *more)


def reply_to(sheet):
    """The lines of a perfect reader that has only the sheet."""
    parts = re.findall(
        r"=== Result ===\n(.*?)\n=== Questions.*?\n(.*?)\n\n", sheet.read_text(), re.S
    )
    return [
        f"{number}: " + read(f"\n\n{response}\n\n\nQuestion: {question}")
        for response, questions in parts
        for number, question in re.findall(r"(\d+): (.*)", questions)
    ]


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_answers_that_come_back_are_scored_under_the_models_name(sit, folder):
    sheets = json.loads(sit("--model", "A Reader").out)["sheets"]
    assert [it["questions"] for it in sheets] == [6, 6, 3], "min writes a table as kv does"
    assert (folder / "min/answers.txt").read_text() == "1:\n2:\n3:\n"

    raw, kv, least = (reply_to(folder / arm / "sheet.txt") for arm in ("raw", "kv", "min"))
    (folder / "raw/answers.txt").write_text("\n".join(["1: no idea", *raw[1:-1]]))
    chatty = ["Here you are:", "```", *(f"- **{it.replace(':', '.**', 1)}" for it in kv), "```"]
    (folder / "kv/answers.txt").write_bytes("\r\n".join(chatty).encode("utf-16"))
    (folder / "min/answers.txt").write_text("1:\n2:\n3:\n" + "\n".join(reversed(least)))
    before = files(folder)
    status, out, err = sit("--model", "A Reader")

    found = json.loads(out)
    assert (status, found["model"], files(folder)) == (0, "A Reader", before)
    assert Counter((it["arm"], it["outcome"]) for it in found["samples"]) == {
        ("raw", "correct"): 4,
        ("raw", "wrong"): 1,
        ("raw", "failed"): 1,
        ("kv", "correct"): 6,
        ("min", "correct"): 6,
    }
    assert "reached by hand" in found["notes"][0]
    assert "raw/answers.txt has no answer to 6." in found["notes"][1]
    assert "are ignored: 1\n" in err


def test_answers_that_cannot_be_matched_to_the_sheet_are_refused_and_kept(sit, folder):
    sit("--model", "m")
    for answers, flags, said in [
        (b"1: a\n1: b", (), "Question 1 has two answers"),
        (b"1: a\n9: b", (), "no question 9"),
        (b"1: caf\xe9", (), "not UTF-8"),
        (b"1: a", ("--seed", 2), "written with other flags"),
    ]:
        (folder / "kv/answers.txt").write_bytes(answers)
        before = files(folder)
        status, _, err = sit("--model", "m", *flags)
        assert (status, said in err, files(folder)) == (2, True, before), err


def test_nothing_is_written_by_a_dry_run_or_without_a_models_name(sit, folder):
    assert len(json.loads(sit("--dry-run").out)["sheets"]) == 3
    status, _, err = sit()
    assert (status, "Name the model" in err, folder.exists()) == (2, True, False)


def test_a_file_in_place_of_the_folder_is_refused(sit, folder):
    folder.write_text("mine")
    status, _, err = sit("--model", "m")
    assert (status, "Name another folder" in err, folder.read_text()) == (2, True, "mine")
