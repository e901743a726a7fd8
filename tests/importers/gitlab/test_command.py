import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from gkg_mcp import open_graph
from gkg_mcp.cli import main
from tests.importers.filling import nodes
from tests.stand_ins.gitlab import API, DROP, GROUP, PROJECT, TOKEN, TOP
from tests.stand_ins.json_service import Reply

MANUAL = (Path(__file__).parents[3] / "docs/import-git.md").read_text(encoding="utf-8")
PAGE = MANUAL.partition("\n## GitLab\n")[2]


def run(*arguments):
    with pytest.raises(SystemExit) as exit:
        main(["import", "gitlab", *arguments])
    return exit.value.code


def test_an_import_survives_a_kill_a_429_a_403_and_a_dropped_connection(
    gitlab, tmp_path, monkeypatch, capfd
):
    monkeypatch.setenv("GKG_HOME", str(tmp_path))
    approver = gitlab.served[f"{API}/members"][1]
    gitlab.served[f"{API}/merge_requests/1/approvals"] = {"approved_by": [{"user": approver}]}
    arguments = ["acme", "--url", gitlab.url]

    def kill_at_the_fifth_merge_request(path, query):
        if path == f"{API}/merge_requests/5/commits":
            process.kill()

    gitlab.fault = kill_at_the_fifth_merge_request
    process = subprocess.Popen([sys.executable, "-m", "gkg_mcp", "import", "gitlab", *arguments])
    assert process.wait() == -9

    faults = {
        f"{API}/merge_requests/5/commits": Reply({}, 429, {"Retry-After": "0"}),
        f"{API}/pipelines/16/jobs": DROP,
        f"/groups/{TOP}/members": Reply({"message": "403 Forbidden"}, 403),
    }
    gitlab.fault, gitlab.requests = lambda path, query: faults.pop(path, None), []
    assert run(*arguments) == 0
    said = "".join(capfd.readouterr())
    assert not faults
    assert "warning: acme: skipped members: GitLab answered 403." in said
    assert "rate limit" in said
    assert not [path for path, _ in gitlab.requests if re.search(r"(issues/\d+|s/[1-4])/", path)]

    with open_graph("acme") as graph:
        counts = {entity: len(nodes(graph, entity)) for entity in graph.ontology().entities}
        # The sizes of the recorded files. Their jobs name 58 more pipelines.
        expected = {"MergeRequest": 24, "WorkItem": 16, "Note": 26, "Commit": 37, "Job": 76}
        assert counts | expected | {"Pipeline": 29 + 58, "Group": 2, "Project": 1} == counts
        [first] = nodes(graph, "MergeRequest", iid=1)
        assert first["merged_at"] == "2019-06-28T14:32:06Z"
        assert first["traversal_path"] == f"1/{TOP}/{GROUP}/{PROJECT}/"
        [example] = re.findall(r"```cypher\n(.*?)```", PAGE, re.S)
        assert f"\n{approver['username']}|1\n" in graph.query(example).text
    assert TOKEN not in said
    assert not [f for f in tmp_path.rglob("*") if f.is_file() and TOKEN.encode() in f.read_bytes()]


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["--url", "{url}"], "Name at least one"),
        (["acme", "--url", "http://me:secret@127.0.0.1:{port}"], "GITLAB_TOKEN"),
        (["acme", "--url", "ftp://127.0.0.1:{port}"], "address alone"),
        (["https://me:secret@example.invalid/acme", "--url", "{url}"], "give --url"),
    ],
)
def test_a_wrong_call_is_refused_before_any_request(gitlab, capfd, arguments, advice):
    port = gitlab.url.rpartition(":")[2]
    assert run(*(each.format(url=gitlab.url, port=port) for each in arguments)) == 2
    said = capfd.readouterr().err
    assert advice in said
    assert "secret" not in said
    assert not gitlab.requests


def test_a_missing_extra_gives_the_install_command(gitlab, capfd, monkeypatch):
    monkeypatch.setitem(sys.modules, "gitlab", None)
    assert run("acme", "--url", gitlab.url) == 2
    assert "[gitlab]" in capfd.readouterr().err


@pytest.mark.parametrize("recorded", [True, False], ids=["recorded", "as the release left them"])
def test_a_refresh_has_the_options_of_the_import(gitlab, tmp_path, monkeypatch, recorded):
    monkeypatch.setenv("GKG_HOME", str(tmp_path))
    assert run("acme", "--url", gitlab.url, "--confidential") == 0
    [record] = tmp_path.glob("graphs/acme/*/import.json")
    before = json.loads(record.read_bytes())
    if not recorded:
        record.write_text(json.dumps({key: before[key] for key in before.keys() - {"options"}}))
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["refresh", "acme"])
    [later] = tmp_path.glob("graphs/acme/*/import.json")
    after = json.loads(later.read_bytes())
    assert later != record
    assert after["options"] == {"targets": ["acme"], "url": gitlab.url, "confidential": True}
    assert after["rows"] == before["rows"]
