import pytest

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.suites import load_suite
from gkg_mcp.evaluation.token_cost.suite import TokenSuite

ONE = "queries:\n  - id: é\n    query: {a: [NO, 0171, 12:30, 2026-01-01, 7, 1.5, true, null]}\n"
MULTIPLYING = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_scalars_are_typed_as_in_json_however_the_file_was_saved(tmp_path, encoding):
    (path := tmp_path / "s.yaml").write_text(ONE, encoding=encoding, newline="\r\n")
    [case] = load_suite(path, TokenSuite).queries
    assert case.id == "é"
    assert case.query == {"a": ["NO", "0171", "12:30", "2026-01-01", 7, 1.5, True, None]}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "s.yaml: A suite is a map with the keys: queries."),
        ("queries: []", "s.yaml:1: queries: List should have at least 1 item"),
        (ONE + "    qeustion: x\n", 's.yaml:4: There is no key "qeustion"'),
        (ONE + "  - id: b\n", 's.yaml:4: The key "query" is missing.'),
        (ONE + "    id: b\n", 's.yaml:4: The key "id" is given twice.'),
        (ONE + "  - {id: é, query: {}}\n", '2 queries have the id "é"'),
        (ONE + "  - {id: b, query: [1]}\n", "s.yaml:4: query: "),
        ("queries:\n\t- a", "s.yaml:2: This is not YAML"),
        ("queries: \0", "This is not YAML"),
        ("queries: !!python/name:os.getcwd ''", "s.yaml:1: This is not YAML"),
        ("queries: !!bool maybe", "This is not YAML"),
        ("queries: " + "[" * 600, "nested too deep"),
        (MULTIPLYING, "at most 500,000 values"),
    ],
    ids=range(13),
)
def test_a_fault_is_named_with_its_line(tmp_path, text, said):
    (path := tmp_path / "s.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(GkgError) as raised:
        load_suite(path, TokenSuite)
    assert said in str(raised.value)
    assert {problem.code for problem in raised.value.problems} == {Code.INVALID_SUITE}


def test_a_missing_suite_lists_the_built_in_ones():
    with pytest.raises(GkgError, match=r"no such suite.*tokens"):
        load_suite("tokns", TokenSuite)
