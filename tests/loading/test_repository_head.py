"""The note of a moved HEAD is right however git keeps its references, and seldom runs git."""

import shutil
from datetime import UTC, datetime

import pytest

from gkg_mcp.importers.named.metadata import Record
from gkg_mcp.loading.repository_head import moved_head_notes
from tests.importers.git.histories import git

AUTHOR = ("-c", "user.name=Ada", "-c", "user.email=ada@example.com")
COMMIT = (*AUTHOR, "commit", "--allow-empty", "-m", "more")


@pytest.fixture(params=["clone", "linked work tree"])
def record(request, tmp_path):
    git(tmp_path, "init", "clone")
    git(tmp_path / "clone", *COMMIT)
    if request.param != "clone":
        git(tmp_path / "clone", "worktree", "add", "-b", "linked", tmp_path / request.param)
    root = tmp_path / request.param
    commit = git(root, "rev-parse", "HEAD").decode().strip()
    return Record(
        kind="git", source=str(root), commit=commit, imported_at=datetime.now(UTC), rows={}
    )


def test_the_note_comes_and_goes_with_each_move(record, tmp_path):
    def has_moved_after(*commands):
        for command in commands:
            git(record.source, *command)
        return bool(moved_head_notes(record))

    back, pack = ("reset", "--soft", record.commit), ("pack-refs", "--all")
    assert not has_moved_after()
    assert has_moved_after(COMMIT)
    assert not has_moved_after(back, pack)
    assert has_moved_after(COMMIT, pack)
    assert not has_moved_after(("checkout", "--detach", record.commit))
    assert has_moved_after(("checkout", "-b", "team/other"), COMMIT)
    assert not has_moved_after(back)
    assert has_moved_after(COMMIT)
    shutil.rmtree(tmp_path / "clone")
    assert not has_moved_after()


def test_git_is_not_run_again_while_head_stays(record, monkeypatch):
    git(record.source, *COMMIT)
    notes = moved_head_notes(record)
    monkeypatch.setenv("PATH", "")
    assert moved_head_notes(record) == notes != ()
