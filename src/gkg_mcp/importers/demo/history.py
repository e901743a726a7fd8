"""Two years in the life of one project."""

from gkg_mcp.importers.demo.ci import add_pipelines
from gkg_mcp.importers.demo.clock import DAY, HOUR, working_moments
from gkg_mcp.importers.demo.merge_requests import add_merge_request
from gkg_mcp.importers.demo.planning import Plan
from gkg_mcp.importers.demo.project import Project
from gkg_mcp.importers.demo.repository import Repository


def add_history(project: Project) -> int:
    """Add all that a project holds, and give the time of the last activity in it."""
    plan, repository = Plan(project), Repository(project)
    openings = working_moments(project.dice, project.start + DAY, project.end - HOUR, project.size)
    updates = [
        add_merge_request(project, plan, repository, iid, opened_at)
        for iid, opened_at in enumerate(openings, 1)
    ]
    repository.main_at(project.end)
    add_pipelines(project, repository.pushes)
    return max(updates + plan.add_backlog())
