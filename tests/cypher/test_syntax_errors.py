"""A syntax error gives its line and column, the cause and the corrected form."""

from datetime import UTC, datetime
from pathlib import Path

import pytest

from gkg_mcp import GkgError
from gkg_mcp.languages.cypher.planner import plan_cypher

_, *LINES = filter(
    None, Path(__file__).with_name("syntax_errors.txt").read_text("utf-8").split("\n")
)


@pytest.mark.parametrize(("marked", "error"), [*zip(LINES[::2], LINES[1::2], strict=True)])
def test_a_common_mistake_is_placed_and_corrected(company, marked, error):
    before, after = marked.replace("↵", "\n").split("⌃")
    with pytest.raises(GkgError) as raised:
        plan_cypher(before + after, {}, company.ontology(), datetime.now(UTC))
    (problem,), lines = raised.value.problems, before.split("\n")
    code, _, words = error.partition(" ")
    assert words in problem.message
    assert problem.code == code
    assert problem.at == f"line {len(lines)}, column {len(lines[-1]) + 1}"
