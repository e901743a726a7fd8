from datetime import UTC, datetime
from itertools import chain, repeat

import pytest

from gkg_mcp.errors import GkgError
from gkg_mcp.importers.gitlab.importer import Request, add_projects
from gkg_mcp.importers.gitlab.namespaces import full_path
from tests.importers.filling import rows_of
from tests.stand_ins.gitlab import API, DROP, GROUP, PROJECT, TOKEN, TOP, serving_gitlab
from tests.stand_ins.json_service import Reply

ISSUES, REQUESTS, PIPELINES = f"{API}/issues", f"{API}/merge_requests", f"{API}/pipelines"
LATER = "2024-01-01T00:00:00.000Z"
FORBIDDEN = Reply({"message": "403 Forbidden"}, 403)


@pytest.fixture
def warnings():
    return []


@pytest.fixture
def read(gitlab, tmp_path, warnings):
    """One run of the importer, on the first few items of each list."""
    for path in ISSUES, REQUESTS, PIPELINES:
        del gitlab.served[path][3:]
    gitlab.page_size = 2

    def read(*targets, confidential=False):
        gitlab.requests.clear()
        request = Request(gitlab.url, targets or ["acme/data/spend"], confidential, warnings.append)
        return rows_of(add_projects, request, tmp_path)

    return read


@pytest.fixture
def stored(tmp_path):
    return lambda: b"".join(file.read_bytes() for file in tmp_path.glob("state/*"))


@pytest.fixture
def pauses(monkeypatch):
    monkeypatch.setattr("time.sleep", (pauses := []).append)
    return pauses


def column(rows, name):
    return [row[name] for row in rows]


def parts_asked(gitlab):
    lists = tuple(f"{path}/" for path in (ISSUES, REQUESTS, PIPELINES))
    return {path for path, _ in gitlab.requests if path.startswith(lists)}


def refusal(read, *targets):
    with pytest.raises(GkgError) as raised:
        read(*targets)
    return str(raised.value)


def test_a_merge_request_has_its_people_issues_labels_and_pipelines(gitlab, read):
    request, issue = gitlab.served[REQUESTS][0], gitlab.served[ISSUES][0]
    one, other = gitlab.served[f"{API}/members"][:2]
    request |= {"reviewers": [one], "assignees": [other], "labels": ["dbt", {"id": 8, "name": "x"}]}
    gitlab.served[f"{REQUESTS}/1/closes_issues"] = [issue, {"id": "JIRA-1", "title": "Elsewhere"}]
    gitlab.served[f"{PIPELINES}/457474837"]["ref"] = "refs/merge-requests/1/head"
    issue["due_date"] = "9999-01-01"
    rows = read()

    def linked(table, name):
        return [row[name] for row in rows[table] if row["merge_request_id"] == request["id"]]

    assert linked("merge_request_reviewers", "user_id") == [one["id"]]
    assert linked("merge_request_assignees", "user_id") == [other["id"]]
    assert linked("merge_request_closes", "work_item_id") == [issue["id"]]
    assert linked("merge_request_labels", "label_id") == [7, 8]
    assert linked("pipelines", "user_id") == [one["id"]]
    assert len(linked("merge_request_commits", "commit_id")) == 5
    assert len(linked("notes", "id")) == 11
    assert rows["merge_requests"][0]["merge_user_id"] == request["merge_user"]["id"]
    assert column(rows["project_members"], "access_level")[0] == 50
    assert rows["work_items"][0]["due_date"] is None
    assert len(set(column(rows["users"], "id"))) == len(rows["users"])


def test_every_row_has_the_path_of_what_holds_it(read):
    rows = read()
    assert set(column(rows["groups"], "traversal_path")) == {f"1/{TOP}/", f"1/{TOP}/{GROUP}/"}
    assert rows["labels"][0]["traversal_path"] == f"1/{TOP}/"
    assert rows["milestones"][0]["traversal_path"] == f"1/{TOP}/{GROUP}/"
    for table in "projects", "work_items", "merge_requests", "notes", "commits", "pipelines":
        assert set(column(rows[table], "traversal_path")) == {f"1/{TOP}/{GROUP}/{PROJECT}/"}


def test_a_grant_of_a_group_does_not_cover_a_project_with_the_same_id(gitlab, read):
    twin = {"id": PROJECT, "name": "Twin", "full_path": "acme/data/twin", "parent_id": GROUP}
    gitlab.served[f"/groups/{TOP}/descendant_groups"].append(twin)
    rows = read("acme")
    assert not rows["projects"][0]["traversal_path"].startswith(
        rows["groups"][-1]["traversal_path"]
    )


def test_a_project_of_a_user_has_no_group(gitlab, read):
    gitlab.served[API]["namespace"] = {"id": 5, "kind": "user", "full_path": "ada"}
    rows = read()
    assert (rows["groups"], column(rows["projects"], "traversal_path")) == ([], [f"1/5/{PROJECT}/"])


def test_a_second_run_fetches_only_what_changed(gitlab, read):
    first = read()
    assert read() == first
    assert not parts_asked(gitlab)
    asked = [query for path, query in gitlab.requests if path in (ISSUES, REQUESTS, PIPELINES)]
    assert all("updated_after" in query or query["per_page"] == "1" for query in asked)

    gitlab.served[ISSUES][1] |= {"title": "New", "updated_at": LATER}
    del gitlab.served[REQUESTS][0]
    rows = read()
    assert parts_asked(gitlab) == {f"{ISSUES}/2/notes"}
    assert "New" in column(rows["work_items"], "title")
    assert column(rows["merge_requests"], "iid") == [2, 3]


def test_a_comment_just_after_a_change_is_not_missed(gitlab, read):
    gitlab.served[ISSUES][0]["updated_at"] = datetime.now(UTC).isoformat()
    read()
    gitlab.served[f"{ISSUES}/1/notes"].append({"id": 1, "body": "Also"})
    assert "Also" in column(read()["notes"], "body")


def test_confidential_issues_and_internal_notes_are_kept_only_under_the_flag(gitlab, read, stored):
    gitlab.served[ISSUES][0] |= {"confidential": True, "title": "SECRET issue"}
    gitlab.served[f"{REQUESTS}/1/closes_issues"] = [gitlab.served[ISSUES][0]]
    gitlab.served[f"{ISSUES}/1/notes"] = [{"id": 1, "body": "SECRET comment"}]
    gitlab.served[f"{ISSUES}/2/notes"] = [{"id": 2, "body": "SECRET", "internal": True}]
    gitlab.served[f"{REQUESTS}/2/notes"] = [{"id": 3, "body": "SECRET", "confidential": True}]
    for flag in False, True, False:
        assert str(read(confidential=flag)).count("SECRET") == 4 * flag
        assert (b"SECRET" in stored()) == flag


@pytest.mark.parametrize("still_listed", [True, False])
def test_an_issue_that_became_confidential_is_not_kept(gitlab, read, stored, still_listed):
    gitlab.served[ISSUES][0]["title"] = "SECRET issue"
    gitlab.served[f"{ISSUES}/1/notes"] = [{"id": 1, "body": "SECRET comment"}]
    assert str(read()).count("SECRET") == 2
    gitlab.served[ISSUES][0] |= {"confidential": True, "updated_at": LATER}
    if not still_listed:
        del gitlab.served[ISSUES][0]
    assert "SECRET" not in str(read())
    assert b"SECRET" not in stored()


def test_another_users_run_keeps_nothing_of_the_last_one(gitlab, read):
    read()
    gitlab.served["/user"] = {"id": 2}
    gitlab.served[f"{REQUESTS}/1/notes"] = []
    assert gitlab.served[REQUESTS][0]["id"] not in column(read()["notes"], "merge_request_id")
    assert f"{REQUESTS}/1/notes" in parts_asked(gitlab)


def test_what_is_refused_is_reported_and_asked_for_again(gitlab, read, warnings):
    gitlab.fault = lambda path, _: FORBIDDEN if path.endswith("/commits") else None
    assert not read()["commits"]
    gitlab.fault = lambda path, _: FORBIDDEN if path == ISSUES else None
    rows = read()
    assert (len(rows["commits"]), rows["work_items"]) == (15, [])
    assert warnings == [
        "acme/data/spend: skipped commits of merge requests: GitLab answered 403 3 times.",
        "acme/data/spend: skipped issues: GitLab answered 403.",
    ]


def test_a_rate_limit_is_waited_out_however_it_is_announced(gitlab, read, pauses):
    now = {"Date": "Mon, 01 Jan 2024 00:00:00 GMT"}
    limits = [
        {"Retry-After": "7"},
        now | {"Retry-After": "Mon, 01 Jan 2024 00:00:09 GMT"},
        now | {"RateLimit-Reset": "1704067211"},
    ]
    replies = chain((Reply({}, 429, headers) for headers in limits), repeat(None))
    gitlab.fault = lambda *_: next(replies)
    assert len(read()["work_items"]) == 3
    assert pauses == [7, 9, 11]


@pytest.mark.parametrize(
    ("reply", "advice"),
    [
        (DROP, "again to resume"),
        (Reply(TOKEN.encode(), 502), "answered 502"),
        (Reply(b"<html>Sign in</html>"), "Check --url"),
        (Reply([{"title": "No id"}]), "it has no 'id'"),
    ],
)
def test_a_lasting_fault_ends_the_run_with_advice(gitlab, read, pauses, reply, advice):
    gitlab.fault = lambda path, _: reply if path == ISSUES else None
    message = refusal(read)
    assert advice in message
    assert TOKEN not in message


@pytest.mark.parametrize("token", ["secret-expired", "secret\nof two lines", "secret-é✓"])
def test_a_bad_token_is_named_but_not_shown(read, monkeypatch, token):
    monkeypatch.setenv("GITLAB_TOKEN", token)
    message = refusal(read)
    assert message.startswith("GITLAB_TOKEN: ")
    assert "secret" not in message


def test_with_no_token_what_needs_one_is_skipped(gitlab, read, warnings, monkeypatch):
    monkeypatch.delenv("GITLAB_TOKEN")
    gitlab.fault = lambda path, _: Reply({}, 401) if path.endswith("/notes") else None
    rows = read()
    assert (len(rows["work_items"]), rows["notes"], gitlab.tokens) == (3, [], {None})
    assert "GITLAB_TOKEN is not set" in warnings[0]
    assert "skipped notes of issues" in warnings[1]


def test_a_mistyped_path_is_an_error(read):
    assert refusal(read, "acme", "acme/dta").startswith("acme/dta: ")


def test_the_token_follows_no_redirect_to_another_server(gitlab, read):
    with serving_gitlab(gitlab.served) as other:
        moved = Reply(status=302, headers={"Location": f"{other.url}/api/v4{API}/members"})
        gitlab.fault = lambda path, _: moved if path == f"{API}/members" else None
        read()
    assert other.tokens == {None}


@pytest.mark.parametrize("page", ["a/b", "a/b.git", "a/b/-/issues?x=1", "groups/a/b/"])
def test_the_address_of_a_page_names_its_project_or_group(page):
    assert full_path(f"https://example.invalid/{page}", "https://example.invalid") == "a/b"
