from importlib.util import find_spec

import anyio
import pytest

from gkg_mcp.errors import GkgError
from gkg_mcp.evaluation.models.open_model import connect, window


@pytest.mark.skipif(not find_spec("torch"), reason="needs the extra `local`")
def test_a_local_model_answers_and_never_cuts_a_prompt_to_fit():
    model = connect("google/flan-t5-small")
    answer = anyio.run(model.generate, "Ada lives in Paris. Where does Ada live?")
    assert (answer.completion, window(model)) == ("Paris", 512)
    assert anyio.run(model.generate, "word " * 600).stop_reason == "model_length"


def test_without_its_extra_a_local_model_gives_the_install_command(monkeypatch):
    monkeypatch.setattr("gkg_mcp.extras.find_spec", lambda name: None)
    with pytest.raises(GkgError, match=r"pip install .*\[local\]"):
        connect("local/google/flan-t5-base")
