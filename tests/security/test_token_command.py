import time

import jwt
import pytest

from gkg_mcp.catalog.access_scopes import Role
from tests.security.gates import ISSUER, SECRET, gate_in, graph_file


def test_a_token_holds_what_was_asked_for_and_opens_its_graph(run, tmp_path):
    gate = gate_in(tmp_path)
    flags = (
        "--sub zoë --path 1/20 --path 1/3/=owner --path a=b/ --role guest --admin --org 7 "
        "--claim n=5 --claim code=007 --claim v=1.10 --claim text=a=b --expires 15m"
    )
    status, out, err = run("token", "--graph", tmp_path, *flags.split())
    assert (status, err) == (0, "")
    claims = jwt.decode(out.strip(), SECRET, ["HS256"], audience="gkg", issuer=ISSUER)
    assert [claims[name] for name in ("n", "code", "v", "text")] == [5, "007", "1.10", "a=b"]
    assert claims["exp"] == pytest.approx(time.time() + 900, abs=60)
    caller = gate.identify(out)
    assert (caller.subject, caller.admin, caller.organization) == ("zoë", True, 7)
    assert caller.paths == {"1/20/": Role.GUEST, "1/3/": Role.OWNER, "a=b/": Role.GUEST}


@pytest.mark.parametrize(
    "wrong",
    ["--path /", "--path 1/=boss", "--role boss", "--claim n", "--claim exp=1", "--expires 0"],
)
def test_a_wrong_flag_is_named(run, tmp_path, wrong):
    status, out, err = run("token", "--graph", graph_file(tmp_path), "--sub", "a", *wrong.split())
    assert (status, out) == (2, "")
    assert err.startswith(f"error: {wrong.split()[0]}: ")


@pytest.mark.parametrize(
    ("key", "said"),
    [
        (None, "needs no token"),
        ("public_key_file: key.pem", "from its issuer"),
        ("secret_env: NO_SECRET", "NO_SECRET is not set"),
    ],
)
def test_a_graph_with_no_secret_gets_no_token(run, tmp_path, key, said):
    graph = graph_file(tmp_path, key) if key else "demo"
    status, out, err = run("token", "--graph", graph, "--sub", "a")
    assert (status, out) == (2, "")
    assert said in err
