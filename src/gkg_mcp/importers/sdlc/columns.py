"""The columns of the built-in ontology's tables. Any of them may hold nulls after an import."""

from collections.abc import Mapping

_INT, _TEXT, _FLAG, _TIME = "Int64", "String", "Bool", "DateTime('UTC')"
_WORD = "LowCardinality(String)"
_OPTIONAL_INT, _OPTIONAL_TEXT = f"Nullable({_INT})", f"Nullable({_TEXT})"
_OPTIONAL_TIME = f"Nullable({_TIME})"

_SCOPED = {"id": _INT, "traversal_path": _WORD}
_IN_PROJECT = _SCOPED | {"project_id": _INT}
_NAMESPACE = _SCOPED | {
    "name": _TEXT,
    "full_path": _TEXT,
    "description": _OPTIONAL_TEXT,
    "visibility_level": _WORD,
    "created_at": _TIME,
}
_ISSUABLE = _IN_PROJECT | {
    "iid": _INT,
    "author_id": _INT,
    "milestone_id": _OPTIONAL_INT,
    "title": _TEXT,
    "description": _OPTIONAL_TEXT,
    "state": _WORD,
    "created_at": _TIME,
    "updated_at": _TIME,
    "closed_at": _OPTIONAL_TIME,
}
_RUN = _IN_PROJECT | {
    "status": _WORD,
    "duration": _OPTIONAL_INT,
    "created_at": _TIME,
    "finished_at": _OPTIONAL_TIME,
}
_LINES = {"added_lines": _INT, "removed_lines": _INT}

COLUMNS: Mapping[str, Mapping[str, str]] = {
    "users": {
        "id": _INT,
        "username": _TEXT,
        "name": _TEXT,
        "email": _TEXT,
        "state": _WORD,
        "bot": _FLAG,
        "created_at": _TIME,
    },
    "groups": _NAMESPACE | {"parent_id": _OPTIONAL_INT},
    "projects": {
        **_NAMESPACE,
        "group_id": _INT,
        "archived": _FLAG,
        "star_count": _INT,
        "last_activity_at": _TIME,
    },
    "notes": {
        **_IN_PROJECT,
        "author_id": _INT,
        "merge_request_id": _OPTIONAL_INT,
        "work_item_id": _OPTIONAL_INT,
        "body": _TEXT,
        "system": _FLAG,
        "internal": _FLAG,
        "created_at": _TIME,
    },
    "merge_requests": {
        **_ISSUABLE,
        **_LINES,
        "merge_user_id": _OPTIONAL_INT,
        "draft": _FLAG,
        "source_branch": _TEXT,
        "target_branch": _WORD,
        "merged_at": _OPTIONAL_TIME,
    },
    "work_items": {
        **_ISSUABLE,
        "issue_type": _WORD,
        "confidential": _FLAG,
        "weight": _OPTIONAL_INT,
        "due_date": "Nullable(Date)",
    },
    "labels": _IN_PROJECT | {"name": _TEXT, "description": _TEXT},
    "milestones": {
        **_IN_PROJECT,
        "title": _TEXT,
        "state": _WORD,
        "start_date": "Date",
        "due_date": "Date",
    },
    "pipelines": {
        **_RUN,
        "iid": _INT,
        "user_id": _INT,
        "merge_request_id": _OPTIONAL_INT,
        "ref": _TEXT,
        "sha": _TEXT,
        "source": _WORD,
    },
    "jobs": {
        **_RUN,
        "pipeline_id": _INT,
        "name": _WORD,
        "stage": _WORD,
        "failure_reason": _OPTIONAL_TEXT,
    },
    "vulnerabilities": {
        **_IN_PROJECT,
        "title": _TEXT,
        "description": _TEXT,
        "severity": _WORD,
        "state": _WORD,
        "report_type": _WORD,
        "created_at": _TIME,
        "resolved_at": _OPTIONAL_TIME,
    },
    "commits": {
        **_IN_PROJECT,
        "author_id": _INT,
        "sha": _TEXT,
        "title": _TEXT,
        "message": _TEXT,
        "authored_date": _TIME,
        "committed_date": _TIME,
    },
    "directories": _IN_PROJECT | {"parent_id": _OPTIONAL_INT, "path": _TEXT, "name": _TEXT},
    "files": {
        **_IN_PROJECT,
        "directory_id": _OPTIONAL_INT,
        "path": _TEXT,
        "name": _TEXT,
        "language": _OPTIONAL_TEXT,
        "deleted": f"Nullable({_FLAG})",
        "former_paths": _OPTIONAL_TEXT,
    },
    "group_members": {"user_id": _INT, "group_id": _INT, "access_level": _INT},
    "project_members": {"user_id": _INT, "project_id": _INT, "access_level": _INT},
    "merge_request_reviewers": {"user_id": _INT, "merge_request_id": _INT},
    "merge_request_approvals": {"user_id": _INT, "merge_request_id": _INT},
    "merge_request_assignees": {"user_id": _INT, "merge_request_id": _INT},
    "work_item_assignees": {"user_id": _INT, "work_item_id": _INT},
    "merge_request_labels": {"merge_request_id": _INT, "label_id": _INT},
    "work_item_labels": {"work_item_id": _INT, "label_id": _INT},
    "merge_request_closes": {"merge_request_id": _INT, "work_item_id": _INT},
    "merge_request_fixes": {"merge_request_id": _INT, "vulnerability_id": _INT},
    "merge_request_commits": {"merge_request_id": _INT, "commit_id": _INT},
    "commit_parents": {"commit_id": _INT, "parent_id": _INT},
    "commit_changes": {"commit_id": _INT, "file_id": _INT} | _LINES,
}


def nullable(kind: str) -> str:
    if kind == _WORD:
        return f"LowCardinality({_OPTIONAL_TEXT})"
    return kind if kind.startswith("Nullable(") else f"Nullable({kind})"
