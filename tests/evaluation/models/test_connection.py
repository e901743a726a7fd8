import pytest

from gkg_mcp.errors import GkgError
from gkg_mcp.evaluation.models.open_model import connect
from tests.stand_ins.openai_endpoint import KEY, fails, openai_endpoint, says

MODEL = "openai-api/mock/scripted"


@pytest.mark.parametrize(
    ("name", "key", "reply", "said"),
    [
        ("gpt", KEY, says("OK"), "is not a provider and a model"),
        ("nobody/gpt", KEY, says("OK"), 'There is no provider "nobody"'),
        (MODEL, "", says("OK"), "needs MOCK_API_KEY"),
        (MODEL, "another-key", says("OK"), "was refused"),
        (MODEL, KEY, fails(404, "No such model."), f"does not know the model {MODEL}"),
        (MODEL, KEY, fails(400, f"Bad {KEY}."), "Bad <MOCK_API_KEY>"),
    ],
)
def test_a_model_that_cannot_be_used_is_refused_with_the_cause(monkeypatch, name, key, reply, said):
    monkeypatch.setenv("MOCK_API_KEY", key)
    with openai_endpoint(lambda _: reply) as endpoint, pytest.raises(GkgError, match=said):
        connect(name, endpoint.url)


def test_a_busy_provider_is_not_refused(monkeypatch):
    monkeypatch.setenv("MOCK_API_KEY", KEY)
    with openai_endpoint(lambda _: fails(429, "Slow down.")) as endpoint:
        assert str(connect(MODEL, endpoint.url)) == MODEL
