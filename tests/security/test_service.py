import pytest

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.security.authorizer import Check
from gkg_mcp.security.context import SecurityContext
from tests.security.gates import failure, gate_in
from tests.stand_ins.authorizer import authorizer_service
from tests.stand_ins.json_service import Reply

TOWNS = [Check("Town", "read_town", [1, 2, 3])]


@pytest.fixture
def service():
    with authorizer_service({"alice": {"Town": [2, 2**64 - 1], "Road": ["1|a\\|b"]}}) as service:
        yield service


@pytest.fixture
def ask(tmp_path, service):
    def ask(checks=TOWNS, options="", deadline=None, url=service.url):
        authorizer = gate_in(tmp_path, authorizer=f"{{url: '{url}', {options}}}").authorizer
        return authorizer.allowed(SecurityContext("alice"), checks, deadline or Deadline(10))

    return ask


def test_ids_of_every_kind_are_asked_about_in_full_batches(ask, service):
    towns = Check("Town", "read_town", [1, 2, 2**64 - 2, 2**64 - 1])
    roads = Check("Road", "read_road", [(1, "a|b"), (1, "é"), (2, "c")])
    allowed = ask([towns, roads], "batch_size: 3")
    assert allowed == {"Town": {1, 2**64 - 2}, "Road": {(1, "é"), (2, "c")}}
    assert len(service.requests) == 3
    assert service.requests[1] == {
        "subject": "alice",
        "checks": [
            {"entity": "Town", "ability": "read_town", "ids": [2**64 - 1]},
            {"entity": "Road", "ability": "read_road", "ids": ["1|a\\|b", "1|é"]},
        ],
    }


@pytest.mark.parametrize(
    ("allowed", "kept"),
    [({}, set()), ({"Town": None}, set()), ({"Town": ["1", 3, 4, "02"], "Road": [2]}, {1, 3})],
)
def test_only_what_was_asked_and_is_listed_is_allowed(ask, service, allowed, kept):
    service.fault = lambda: Reply({"allowed": allowed})
    assert ask() == {"Town": kept}


@pytest.mark.parametrize(
    "reply",
    [
        Reply({"allowed": {"Town": [2]}}, status=500),
        Reply(status=307, headers={"Location": "/elsewhere"}),
        Reply({"allowed": {}}, headers={"Content-Length": "99"}),
        *map(Reply, [b"", b"\xff", [], {"allowed": True}]),
        *[Reply({"allowed": {"Town": ids}}) for ids in ("123", True, [True], [2.0], [[2]])],
    ],
)
def test_one_bad_answer_fails_the_whole_call(ask, service, reply, caplog):
    service.fault = lambda: reply if len(service.requests) == 2 else None
    problem = failure(ask, options="batch_size: 1")
    assert problem.code == "authorizer_unavailable"
    assert "127.0.0.1" not in problem.message
    assert "did not decide" in caplog.text
    assert len(service.requests) == 2


def test_a_service_that_is_down_fails_the_call(ask):
    with authorizer_service() as gone:
        pass
    assert failure(ask, url=gone.url).code == "authorizer_unavailable"


def test_the_timeout_is_for_the_whole_answer(ask, service):
    service.fault = lambda: Reply({"allowed": {"Town": [1, 2, 3]}}, drip=0.03)
    assert failure(ask, options="timeout: 0.1").code == "authorizer_unavailable"


def test_the_wait_ends_with_the_call(ask, service):
    service.fault = service.hang
    assert failure(ask, options="timeout: 60", deadline=Deadline(0.2)).code == "timeout"
    deadline = Deadline(60)
    service.fault = lambda: deadline.cancel() or service.hang()
    assert failure(ask, options="timeout: 60", deadline=deadline).code == "cancelled"


def test_the_service_gets_its_own_token(ask, service, monkeypatch):
    assert failure(ask, options="token_env: TEST_TOKEN").code == "invalid_setting"
    monkeypatch.setenv("TEST_TOKEN", "abc\n")
    ask(options="token_env: TEST_TOKEN")
    assert service.authorization == "Bearer abc"
