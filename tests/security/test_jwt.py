import time
from types import SimpleNamespace

import pytest

from gkg_mcp.catalog.access_scopes import Role
from gkg_mcp.security import jwt
from tests.security.gates import gate_in, refusal, signed


@pytest.fixture
def gate(tmp_path):
    return gate_in(tmp_path)


def test_the_claims_become_the_caller(gate):
    paths = ["1/20/", {"path": "1/3/", "role": "owner"}, {"path": "1/3/"}, {"path": "né/東京/"}]
    token = signed(traversal_paths=paths, org_id=7, admin=True, tenant="a", aud=["other", "gkg"])
    caller = gate.identify(f" {token}\r\n")
    assert (caller.subject, caller.organization, caller.admin) == ("alice", 7, True)
    assert caller.paths == {"1/20/": Role.REPORTER, "1/3/": Role.OWNER, "né/東京/": Role.REPORTER}
    assert caller.claims["tenant"] == "a"


@pytest.mark.parametrize("admin", [..., False, None, "false", "true", 1, [True]])
def test_only_true_makes_an_admin(gate, admin):
    assert gate.identify(signed(admin=admin)).admin is False


@pytest.mark.parametrize(
    ("token", "said"),
    [
        (None, "needed"),
        (" ", "needed"),
        ("a.b.c", "well-formed"),
        ("é\udc80", "well-formed"),
        pytest.param("a" * (1024**2 + 1), "1 MiB", id="long"),
    ],
)
def test_what_is_no_token_is_refused(gate, token, said):
    assert said in refusal(gate, token)


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ({"key": None, "algorithm": "none"}, "not signed"),
        ({"key": "x" * 32}, "not signed"),
        ({"algorithm": "HS512"}, "not signed"),
        ({"exp": 1}, "expired"),
        *[({"exp": exp}, '"exp"') for exp in (..., None, "9999999999", True, 1e999, float("nan"))],
        ({"nbf": 2**40}, "not valid yet"),
        ({"nbf": "0"}, '"nbf"'),
        ({"aud": "gkg2"}, "audience"),
        ({"aud": ...}, '"aud"'),
        ({"iss": "https://id.example.co"}, "issuer"),
        ({"iss": ...}, '"iss"'),
        *[({"sub": sub}, '"sub"') for sub in (..., "", "a\nb", "\ud800", 7)],
        *[({"org_id": org}, '"org_id"') for org in (True, 1.5, [1])],
        *[({"traversal_paths": paths}, "a list") for paths in ("1/", {"1/": "owner"}, 0)],
        *[
            ({"traversal_paths": [{"path": "1/", "role": role}]}, "role in")
            for role in ("admin", "", None, 50, ["owner"])
        ],
    ],
    ids=ascii,
)
def test_a_wrong_token_is_refused_with_its_cause(gate, wrong, said):
    assert said in refusal(gate, signed(**wrong))


@pytest.mark.parametrize(
    "path",
    [
        *["", "/", "1", "1/2", "/1/", "1//2/", "1/../", "./", "1/\n", "1\0/", "\ud800/"],
        *[1, None, ["1/"], {}, {"role": "owner"}, {"path": "1/", "rol": "guest"}],
    ],
    ids=ascii,
)
def test_one_malformed_path_refuses_the_whole_token(gate, path):
    assert "traversal_paths" in refusal(gate, signed(traversal_paths=["1/", path]))


def test_the_signature_of_a_known_token_does_not_pass_for_other_claims(gate):
    gate.identify(token := signed())
    head, _, signature = token.split(".")
    claims = signed(admin=True).split(".")[1]
    assert "not signed" in refusal(gate, f"{head}.{claims}.{signature}")


def test_a_known_token_is_refused_from_the_moment_that_it_expires(gate, monkeypatch):
    ends = int(time.time()) + 60
    gate.identify(token := signed(exp=ends))
    monkeypatch.setattr(jwt, "time", SimpleNamespace(time=lambda: ends))
    assert "expired" in refusal(gate, token)


def test_a_token_with_5000_paths_is_read_once(gate):
    token = signed(traversal_paths=[{"path": f"1/{n}/", "role": "guest"} for n in range(5000)])
    assert len(gate.identify(token).roots(Role.GUEST)) == 5000
    assert gate.identify(token) is gate.identify(token)
