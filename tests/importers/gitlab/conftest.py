import pytest

from tests.stand_ins.gitlab import TOKEN, recorded, serving_gitlab


@pytest.fixture
def gitlab(shared, monkeypatch):
    monkeypatch.setenv("GITLAB_TOKEN", TOKEN)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serving_gitlab(recorded(shared / "data/gitlab-api")) as gitlab:
        yield gitlab
