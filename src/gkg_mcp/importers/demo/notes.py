"""Discussions on issues and merge requests."""

from collections.abc import Sequence

from gkg_mcp.importers.demo.project import Project
from gkg_mcp.importers.demo.vocabulary import phrase


def add_issue_notes(project: Project, issue: int, subject: str, start: int, end: int) -> None:
    for at in _moments(project, start, end):
        _add(project, "issue_note", subject, project.someone(), at, work_item=issue)


def add_review_notes(
    project: Project,
    merge_request: int,
    subject: str,
    author: int,
    reviewers: Sequence[int],
    start: int,
    end: int,
) -> None:
    """Reviewers and the author take turns."""
    for turn, at in enumerate(_moments(project, start, end) if reviewers else ()):
        kind, user = (
            ("reply_note", author) if turn % 2 else ("review_note", project.rng.pick(reviewers))
        )
        _add(project, kind, subject, user, at, merge_request=merge_request)


def _moments(project: Project, start: int, end: int) -> list[int]:
    rng = project.rng
    count = rng.between(6, 18) if rng.chance(0.03) else rng.skewed(0, 6)
    return sorted(rng.between(start, end) for _ in range(count))


def _add(
    project: Project,
    kind: str,
    subject: str,
    author: int,
    at: int,
    merge_request: int | None = None,
    work_item: int | None = None,
) -> None:
    system = project.rng.chance(0.08)
    project.create(
        "notes",
        author_id=author,
        merge_request_id=merge_request,
        work_item_id=work_item,
        body=phrase(project.rng, "system_note") if system else project.write(kind, subject),
        system=system,
        internal=not system and project.rng.chance(0.03),
        created_at=at,
    )
