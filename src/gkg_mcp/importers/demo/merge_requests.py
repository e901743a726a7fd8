"""A merge request, from its first commit to its merge."""

from dataclasses import dataclass

from gkg_mcp.importers.demo.issues import KINDS, Plan, Task, newest_free
from gkg_mcp.importers.demo.notes import add_review_notes
from gkg_mcp.importers.demo.project import Project
from gkg_mcp.importers.demo.repository import MAIN, Commit, Merge, Push, Repository
from gkg_mcp.importers.demo.times import DAY, HOUR, MINUTE, NOW
from gkg_mcp.importers.demo.vocabulary import slug


@dataclass(frozen=True)
class Purpose:
    kind: str
    subject: str
    title: str
    issue: Task | None = None
    vulnerability: Task | None = None


@dataclass(frozen=True)
class MergeRequest:
    id: int
    author: int
    purpose: Purpose
    branch: str
    state: str
    created_at: int
    updated_at: int

    @property
    def merged_at(self) -> int | None:
        return self.updated_at if self.state == "merged" else None


def add_merge_request(
    project: Project, plan: Plan, repository: Repository, iid: int, created_at: int
) -> int:
    """Add it with its commits and its review, and give the time of its last update."""
    rng = project.rng
    state, updated_at = _fate(project, created_at)
    purpose = _purpose(project, None if state == "closed" else plan, created_at)
    request = MergeRequest(
        project.tables.next_id("merge_requests"),
        project.first_authors[iid - 1] if iid <= len(project.first_authors) else project.someone(),
        purpose,
        f"{purpose.issue.iid}-{slug(purpose.title)}" if purpose.issue else slug(purpose.title),
        state,
        created_at,
        updated_at,
    )
    commits = _add_commits(project, repository, request)
    merger = rng.favour(project.maintainers) if request.merged_at else None
    if merger:
        repository.merge_later(Merge(updated_at, merger, request.branch, commits[-1]))
    draft = state == "opened" and rng.chance(0.3)
    changes = [change for commit in commits for change in commit.changes]
    project.add(
        "merge_requests",
        id=request.id,
        iid=iid,
        author_id=request.author,
        merge_user_id=merger,
        milestone_id=plan.milestone(created_at),
        title=f"Draft: {purpose.title}" if draft else purpose.title,
        description=_description(project, purpose),
        state=state,
        draft=draft,
        source_branch=request.branch,
        target_branch=MAIN,
        added_lines=sum(change.added for change in changes),
        removed_lines=sum(change.removed for change in changes),
        created_at=created_at,
        updated_at=updated_at,
        merged_at=request.merged_at,
        closed_at=updated_at if state == "closed" else None,
    )
    for label in plan.labels(purpose.kind):
        project.add("merge_request_labels", merge_request_id=request.id, label_id=label)
    _take_up_task(project, request)
    _add_review(project, request)
    return updated_at


def _fate(project: Project, created_at: int) -> tuple[str, int]:
    """Its state and last update. Recent ones are often open, and a few old ones are forgotten."""
    rng = project.rng
    updated_at = created_at + HOUR + rng.long_tailed(20 * HOUR, 45 * DAY)
    recent = created_at > NOW - 30 * DAY
    if updated_at > project.end or (recent and rng.chance(0.4)):
        return "opened", project.end - rng.long_tailed(HOUR // 2, project.end - created_at)
    return rng.weighted({"merged": 83, "closed": 12, "opened": 5}), updated_at


def _purpose(project: Project, plan: Plan | None, at: int) -> Purpose:
    rng = project.rng
    if plan and rng.chance(0.08) and (found := newest_free(plan.vulnerabilities, at)):
        return Purpose("security", found.subject, f'Resolve "{found.title}"', vulnerability=found)
    issue = newest_free(plan.issues, at) if plan and rng.chance(0.35) else None
    kind = issue.kind if issue else rng.weighted(KINDS)
    subject = issue.subject if issue else rng.favour(project.subjects)
    return Purpose(kind, subject, project.write(f"{kind}_change", subject), issue)


def _description(project: Project, purpose: Purpose) -> str | None:
    text = project.write("change_description", purpose.subject)
    if purpose.issue:
        return f"{text}\n\nCloses #{purpose.issue.iid}"
    return text if project.rng.chance(0.85) else None


def _add_commits(project: Project, repository: Repository, request: MergeRequest) -> list[Commit]:
    rng, purpose = project.rng, request.purpose
    # The last push leaves time for its pipeline to pass before the merge.
    last = request.updated_at - (30 * MINUTE if request.merged_at else 0)
    later = sorted(last - rng.skewed(0, last - request.created_at) for _ in range(rng.skewed(0, 4)))
    if later and request.state == "opened":
        later[-1] = last
    commits: list[Commit] = []
    tip = repository.main_at(request.created_at)
    for at in (request.created_at, *later):
        title = project.write("follow_up", purpose.subject) if commits else purpose.title
        changes = repository.edit(purpose.kind, purpose.subject)
        tip = repository.commit(title, request.author, at, (tip,), changes)
        project.add("merge_request_commits", merge_request_id=request.id, commit_id=tip.id)
        commits.append(tip)
    repository.pushes += [
        Push(commit, request.branch, request.id, passes=commit is tip and bool(request.merged_at))
        for commit in commits
        if commit is tip or rng.chance(0.25)
    ]
    return commits


def _take_up_task(project: Project, request: MergeRequest) -> None:
    issue, found = request.purpose.issue, request.purpose.vulnerability
    if issue:
        project.add("merge_request_closes", merge_request_id=request.id, work_item_id=issue.id)
    if found:
        project.add("merge_request_fixes", merge_request_id=request.id, vulnerability_id=found.id)
    if task := issue or found:
        task.taken_by, task.done_at = request.author, request.merged_at


def _add_review(project: Project, request: MergeRequest) -> None:
    rng = project.rng
    asked = [project.someone() for _ in range(rng.weighted({0: 6, 1: 48, 2: 36, 3: 10}))]
    reviewers = [user for user in dict.fromkeys(asked) if user != request.author]
    for user in reviewers:
        project.add("merge_request_reviewers", user_id=user, merge_request_id=request.id)
        if rng.chance(0.88 if request.merged_at else 0.15):
            project.add("merge_request_approvals", user_id=user, merge_request_id=request.id)
    if rng.chance(0.8):
        assignee = request.author if rng.chance(0.85) else rng.pick(project.members)
        project.add("merge_request_assignees", user_id=assignee, merge_request_id=request.id)
    add_review_notes(
        project,
        request.id,
        request.purpose.subject,
        request.author,
        reviewers,
        request.created_at,
        request.updated_at,
    )
