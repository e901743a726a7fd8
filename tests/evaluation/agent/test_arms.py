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


@pytest.mark.parametrize(
    ("encodings", "prompts", "said"),
    [(["toon"], [], 'cannot answer in "toon"'), ([], ["yours"], 'no folder "yours"')],
)
def test_an_arm_that_cannot_be_served_is_refused(encodings, prompts, said):
    with pytest.raises(GkgError, match=said):
        choose_arms(encodings, prompts, "kv")
