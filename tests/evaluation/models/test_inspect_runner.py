from inspect_ai.dataset import Sample
from inspect_ai.solver import generate

from gkg_mcp.evaluation.models.inspect_runner import RunOptions, failure, run_task
from gkg_mcp.evaluation.models.open_model import connect
from tests.stand_ins.openai_endpoint import KEY, fails, openai_endpoint


def test_a_provider_that_keeps_failing_is_given_up_on(monkeypatch, tmp_path):
    monkeypatch.setenv("MOCK_API_KEY", KEY)
    monkeypatch.setattr("gkg_mcp.evaluation.models.inspect_runner._GIVE_UP_AFTER", 1)
    samples = [Sample(f"Question {n}", id=n) for n in (1, 2)]
    with openai_endpoint(lambda _: fails(400, "Out of credit.")) as endpoint:
        model = connect("openai-api/mock/scripted", endpoint.url, probe=False)
        done = run_task("test", samples, generate(), model, RunOptions(tmp_path, concurrency=1))
    assert len(endpoint.requests) == 1
    assert "Out of credit." in failure(done[0])
    assert "Not tried" in failure(done[1])
