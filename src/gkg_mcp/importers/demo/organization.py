"""Groups, projects and their members, one team at a time.

Scale 1 is the vocabulary's teams once over. A larger scale repeats them in further divisions,
each with groups, people and a history of its own.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gkg_mcp.importers.demo.ci import add_pipelines
from gkg_mcp.importers.demo.issues import Plan
from gkg_mcp.importers.demo.merge_requests import add_merge_request
from gkg_mcp.importers.demo.project import Project
from gkg_mcp.importers.demo.repository import Repository
from gkg_mcp.importers.demo.rng import Rng
from gkg_mcp.importers.demo.tables import Tables
from gkg_mcp.importers.demo.times import (
    DAY,
    HOUR,
    NOW,
    START,
    YEAR,
    working_moment,
    working_moments,
)
from gkg_mcp.importers.demo.users import add_users, bot_of, staff_of
from gkg_mcp.importers.demo.vocabulary import Team, phrase, sentence, vocabulary

_GUEST, _REPORTER, _DEVELOPER, _MAINTAINER, _OWNER = 10, 20, 30, 40, 50

# Groups and projects share no id, so that a traversal path names one place.
_IDS_IN_DIVISION, _FIRST_GROUP, _FIRST_PROJECT = 1000, 20, 101

# Sample queries lead from User 1 to these two projects, by more than one merge request.
_FLAGSHIP, _VISITED = 101, 200
_SAMPLE_AUTHORS = (1, 1)


@dataclass(frozen=True)
class Group:
    id: int
    full_path: str
    traversal_path: str
    visibility: str


def generate(tables: Tables, scale: float, progress: Callable[[str], None]) -> None:
    plans = vocabulary().teams
    teams = round(scale * len(plans))
    for number, first in enumerate(range(0, teams, len(plans))):
        progress(f"Generating the demo: {100 * first // teams}%")
        division = Division(tables, number, teams)
        for team, plan in zip(range(first, teams), plans, strict=False):
            division.add_team(team, plan)


class Division:
    def __init__(self, tables: Tables, number: int, teams: int) -> None:
        self._tables = tables
        self._rng = Rng(seed=number)
        self._teams = teams
        self._suffix = f"-{number + 1}" if number else ""
        self._first_id = number * _IDS_IN_DIVISION
        self._groups: dict[str, Group] = {}
        self._projects = enumerate(_sizes(self._rng), self._first_id + _FIRST_PROJECT)

    def add_team(self, team: int, plan: Team) -> None:
        rng = self._rng
        add_users(self._tables, rng, team, f"{_title(plan.path)}{self._suffix} Bot")
        staff = staff_of(team)[: rng.between(10, len(staff_of(team)))]
        group = self._group(plan.path, staff[0], plan.purpose)
        for user in staff[1:]:
            level = rng.weighted({_DEVELOPER: 14, _MAINTAINER: 3, _REPORTER: 2, _GUEST: 1})
            self._tables.add("group_members", user_id=user, group_id=group.id, access_level=level)
        for name in plan.projects:
            self._add_project(name, group, team, plan, staff)

    def _group(self, path: str, owner: int, purpose: str | None = None) -> Group:
        """The group at that path. It is added, after its ancestors, when first asked for."""
        if path in self._groups:
            return self._groups[path]
        above, _, name = path.rpartition("/")
        parent = self._group(above, owner) if above else None
        key = self._first_id + _FIRST_GROUP + len(self._groups)
        group = self._groups[path] = Group(
            key,
            f"{parent.full_path}/{name}" if parent else name + self._suffix,
            f"{parent.traversal_path if parent else '1/'}{key}/",
            {"open-source": "public", "payments": "private"}.get(name, "internal"),
        )
        self._tables.add(
            "groups",
            id=key,
            traversal_path=group.traversal_path,
            parent_id=parent.id if parent else None,
            name=_title(group.full_path),
            full_path=group.full_path,
            description=purpose,
            visibility_level=group.visibility,
            created_at=START - 5 * YEAR + len(self._groups) * 23 * DAY + self._rng.between(0, DAY),
        )
        self._tables.add("group_members", user_id=owner, group_id=key, access_level=_OWNER)
        return group

    def _add_project(
        self, name: str, group: Group, team: int, plan: Team, staff: Sequence[int]
    ) -> None:
        rng = self._rng
        key, size = next(self._projects)
        small = size < 10
        archived = small and rng.chance(0.12)
        young = small and not archived and rng.chance(0.35)
        earliest, latest = (START, NOW - 90 * DAY) if young else (START - 3 * YEAR, START)
        created_at = working_moment(rng, earliest, latest)
        members = rng.several(staff, rng.between(3, 5) + size // 10)
        if key == _FLAGSHIP:
            members = list(staff)
        project = Project(
            self._tables,
            rng,
            id=key,
            traversal_path=f"{group.traversal_path}{key}/",
            start=max(START, created_at),
            end=NOW - rng.between(120, 400) * DAY if archived else NOW,
            size=size,
            stack=vocabulary().stacks[
                plan.stacks[0] if key == _FLAGSHIP else rng.pick(plan.stacks)
            ],
            subjects=plan.subjects
            if key == _FLAGSHIP
            else rng.shuffled(plan.subjects)[: 3 + size // 6],
            members=members,
            maintainers=members[: 1 + len(members) // 4],
            first_authors=_SAMPLE_AUTHORS if key in (_FLAGSHIP, _VISITED) else (),
            bot=bot_of(team),
            teams=self._teams,
        )
        for user in members:
            level = _MAINTAINER if user in project.maintainers else _DEVELOPER
            project.add("project_members", user_id=user, access_level=level)
        description = phrase(rng, "project_description", subject=project.subjects[0])
        project.add(
            "projects",
            id=key,
            group_id=group.id,
            name=name,
            full_path=f"{group.full_path}/{name}",
            description=sentence(description) if rng.chance(0.85) else None,
            visibility_level=group.visibility if rng.chance(0.75) else "private",
            archived=archived,
            star_count=rng.long_tailed(size, 900) - 1,
            created_at=created_at,
            last_activity_at=add_history(project) if size else created_at,
        )


def _sizes(rng: Rng) -> list[int]:
    """The merge requests of each project in a division: a few have most, and six have none."""
    count = sum(len(team.projects) for team in vocabulary().teams)
    largest, *others = (400 // (rank + 3) for rank in range(count - 6))
    last = others.pop(20)
    return [largest, *rng.shuffled(others + [0] * 6), last]


def _title(path: str) -> str:
    return path.rpartition("/")[2].replace("-", " ").title()


def add_history(project: Project) -> int:
    """Add all that a project holds, and give the time of the last activity in it."""
    plan, repository = Plan(project), Repository(project)
    openings = working_moments(project.rng, project.start + DAY, project.end - HOUR, project.size)
    updates = [
        add_merge_request(project, plan, repository, iid, opened_at)
        for iid, opened_at in enumerate(openings, 1)
    ]
    repository.main_at(project.end)
    add_pipelines(project, repository.pushes)
    return max(updates + plan.add_backlog())
