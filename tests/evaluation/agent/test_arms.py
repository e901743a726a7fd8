import pytest

from gkg_mcp.errors import GkgError
from gkg_mcp.evaluation.agent.arms import choose_arms


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "mine").mkdir()
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("encodings", "prompts", "names"),
    [
        ([], [], ["raw", "kv"]),
        (["kv,raw", "kv"], ["mine"], ["raw", "kv"]),
        (["raw"], [], ["raw"]),
        ([], ["built-in", "mine"], ["built-in", "mine"]),
        (["kv,raw"], ["mine", "built-in"], ["mine raw", "mine kv", "built-in raw", "built-in kv"]),
    ],
)
def test_the_baseline_comes_first(encodings, prompts, names):
    assert [arm.name for arm in choose_arms(encodings, prompts, "kv")] == names


def test_named_arms_keep_their_order_and_take_a_layout_only_if_one_was_chosen():
    arms = choose_arms(["min"], [], None, ["sql,cypher", "json,raw"])
    assert [(arm.name, arm.language, arm.encoding) for arm in arms] == [
        ("sql", "sql", None),
        ("cypher", "cypher", None),
        ("json", "json", None),
        ("raw", None, "raw"),
        ("min", None, "min"),
    ]
    assert [(arm.name, arm.encoding) for arm in choose_arms([], [], None)][1] == ("kv", None)
    assert choose_arms([], [], "min", ["cypher"])[0].encoding == "min"
    with pytest.raises(GkgError, match='no arm "gql"'):
        choose_arms([], [], None, ["gql"])


@pytest.mark.parametrize(
    ("encodings", "prompts", "said"),
    [(["toon"], [], 'cannot answer in "toon"'), ([], ["yours"], 'no folder "yours"')],
)
def test_an_arm_that_cannot_be_served_is_refused(encodings, prompts, said):
    with pytest.raises(GkgError, match=said):
        choose_arms(encodings, prompts, "kv")
