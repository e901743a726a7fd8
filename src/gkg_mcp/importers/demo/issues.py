"""A project's labels and milestones, and the backlog of issues and vulnerabilities."""

from dataclasses import dataclass
from datetime import date, timedelta

from gkg_mcp.importers.demo.notes import add_issue_notes
from gkg_mcp.importers.demo.project import Project
from gkg_mcp.importers.demo.times import DAY, HOUR, NOW, day_of, working_moments
from gkg_mcp.importers.demo.vocabulary import vocabulary

KINDS = {"bug": 32, "feature": 30, "maintenance": 22, "performance": 9, "documentation": 7}

_SCANNERS = {
    "dependency_scanning": 9,
    "sast": 6,
    "container_scanning": 2,
    "dast": 2,
    "secret_detection": 1,
}
_SEVERITIES = {"critical": 7, "high": 20, "medium": 38, "low": 25, "info": 7, "unknown": 3}


@dataclass
class Task:
    """An issue or a vulnerability. A merge request may take it up, and then settles its fate."""

    id: int
    iid: int
    kind: str
    subject: str
    title: str
    created_at: int
    taken_by: int | None = None
    done_at: int | None = None


class Plan:
    def __init__(self, project: Project) -> None:
        self._project = project
        rng, size = project.rng, project.size
        self._labels: dict[str, int] = {}
        self._milestones: dict[date, int] = {}
        self.issues = self._tasks("work_items", size * rng.between(40, 100) // 100, KINDS, "_issue")
        self.vulnerabilities = self._tasks("vulnerabilities", rng.between(0, size) // 2, _SCANNERS)

    def labels(self, kind: str) -> list[int]:
        """The labels for one piece of work. A label exists once something has it."""
        rng = self._project.rng
        names = [kind] if rng.chance(0.8) else []
        if rng.chance(0.25):
            names.append(
                rng.favour(("priority::high", "customer", "priority::low", "good first issue"))
            )
        for name in names:
            if name not in self._labels:
                about = vocabulary().labels[name]
                self._labels[name] = self._project.create("labels", name=name, description=about)
        return [self._labels[name] for name in names]

    def milestone(self, moment: int) -> int | None:
        """Often the quarter in which the moment falls. The smallest projects plan none."""
        if self._project.size < 8 or self._project.rng.chance(0.35):
            return None
        day = day_of(moment)
        quarter = (day.month - 1) // 3
        start = date(day.year, 3 * quarter + 1, 1)
        if start not in self._milestones:
            due = (start + timedelta(days=95)).replace(day=1) - timedelta(days=1)
            self._milestones[start] = self._project.create(
                "milestones",
                title=f"{day.year} Q{quarter + 1}",
                state="closed" if due < day_of(NOW) else "active",
                start_date=start.isoformat(),
                due_date=due.isoformat(),
            )
        return self._milestones[start]

    def add_backlog(self) -> list[int]:
        """Write the tasks, after merge requests have had their pick. Gives the issues' updates."""
        for vulnerability in self.vulnerabilities:
            self._add_vulnerability(vulnerability)
        return [self._add_issue(issue) for issue in self.issues]

    def _tasks(self, table: str, count: int, kinds: dict[str, int], suffix: str = "") -> list[Task]:
        project, rng = self._project, self._project.rng
        tasks = []
        for iid, at in enumerate(working_moments(rng, project.start, project.end, count), 1):
            kind, subject = rng.weighted(kinds), rng.favour(project.subjects)
            title = project.write(kind + suffix, subject)
            tasks.append(Task(project.tables.next_id(table), iid, kind, subject, title, at))
        return tasks

    def _add_issue(self, issue: Task) -> int:
        project, rng = self._project, self._project.rng
        closed_at = issue.done_at if issue.taken_by else self._maybe_done(issue, 0.55)
        updated_at = closed_at or min(project.end, issue.created_at + rng.skewed(0, 60 * DAY))
        due = day_of(issue.created_at + rng.between(7, 60) * DAY)
        incident = issue.kind == "bug" and rng.chance(0.2)
        project.add(
            "work_items",
            id=issue.id,
            iid=issue.iid,
            author_id=project.someone(),
            milestone_id=self.milestone(issue.created_at),
            title=issue.title,
            description=project.write("issue_description", issue.subject)
            if rng.chance(0.9)
            else None,
            state="closed" if closed_at else "opened",
            issue_type="incident" if incident else rng.weighted({"issue": 5, "task": 1}),
            confidential=rng.chance(0.05),
            weight=rng.favour((2, 1, 3, 5, 8, 13)) if rng.chance(0.6) else None,
            due_date=due.isoformat() if rng.chance(0.3) else None,
            created_at=issue.created_at,
            updated_at=updated_at,
            closed_at=closed_at,
        )
        owners = (
            [issue.taken_by] if issue.taken_by else rng.several(project.members, rng.skewed(0, 2))
        )
        for user in owners:
            project.add("work_item_assignees", user_id=user, work_item_id=issue.id)
        for label in self.labels(issue.kind):
            project.add("work_item_labels", work_item_id=issue.id, label_id=label)
        add_issue_notes(project, issue.id, issue.subject, issue.created_at, updated_at)
        return updated_at

    def _add_vulnerability(self, found: Task) -> None:
        project, rng = self._project, self._project.rng
        resolved_at = found.done_at if found.taken_by else self._maybe_done(found, 0.2)
        untouched = rng.weighted({"detected": 5, "confirmed": 2, "dismissed": 3})
        project.add(
            "vulnerabilities",
            id=found.id,
            title=found.title,
            description=project.write("advice", found.subject),
            severity=rng.weighted(_SEVERITIES),
            state="resolved" if resolved_at else "confirmed" if found.taken_by else untouched,
            report_type=found.kind,
            created_at=found.created_at,
            resolved_at=resolved_at,
        )

    def _maybe_done(self, task: Task, probability: float) -> int | None:
        rng = self._project.rng
        at = task.created_at + HOUR + rng.long_tailed(9 * DAY, 300 * DAY)
        return at if at <= self._project.end and rng.chance(probability) else None


def newest_free(tasks: list[Task], moment: int) -> Task | None:
    """The last task from before that moment that no merge request has taken up."""
    free = (task for task in reversed(tasks) if task.created_at < moment and not task.taken_by)
    return next(free, None)
