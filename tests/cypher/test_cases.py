"""Cypher queries on `company.sql`, with answers worked out by hand. A new case needs no code.

A case has a `query`, perhaps `params`, and either `rows` or an `error`: its code, then words from
its message. `notes` are words from each note, and are checked where they are given. A node is
written `Person:1`, a relationship `Person:1 KNOWS Person:2`, and a path as its nodes.
"""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest
import yaml

from gkg_mcp import GkgError
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.pipeline.stages import Output
from gkg_mcp.response import model

CASES = {
    f"{file.stem}: {name}": case
    for file in sorted(Path(__file__).with_name("cases").glob("*.yaml"))
    for name, case in yaml.safe_load(file.read_text(encoding="utf-8")).items()
}


def written(cell):
    match cell:
        case model.NodeRef(label, key):
            return f"{label}:{'|'.join(map(str, key)) if isinstance(key, tuple) else key}"
        case model.Edge():
            return f"{written(cell.source)} {cell.type} {written(cell.target)}"
        case model.Path():
            return " ".join(map(written, cell.nodes))
        case Decimal():
            return int(cell) if cell == int(cell) else float(cell)
        case list():
            return [written(item) for item in cell]
        case dict():
            return {key: written(item) for key, item in cell.items()}
    return str(cell) if isinstance(cell, str) else cell


def answer(pipeline, case):
    return pipeline.answer(case["query"], Output(), Deadline(30), params=case.get("params"))


@pytest.mark.parametrize("name", CASES)
def test_the_answer_is_the_one_worked_out_by_hand(company, name):
    case = CASES[name]
    if "error" in case:
        with pytest.raises(GkgError) as raised:
            answer(company, case)
        code, _, words = case["error"].partition(" ")
        assert raised.value.problems[0].code == code, raised.value
        assert words in str(raised.value)
        return
    for pipeline in [company, *[replace(company, passes=frozenset())] * ("MATCH" in case["query"])]:
        response = answer(pipeline, case).response
        rows = [[written(cell) for cell in row.values()] for row in response.rows]
        # As text, since Python holds that 1, 1.0 and True are equal.
        assert repr(rows) == repr(case["rows"])
        if "notes" in case:
            assert len(response.notes) == len(case["notes"]), response.notes
            assert all(map(str.__contains__, response.notes, case["notes"])), response.notes
