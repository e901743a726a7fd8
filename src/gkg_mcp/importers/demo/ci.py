"""Pipelines, and the jobs that run one after another in each."""

from collections.abc import Sequence

from gkg_mcp.importers.demo.project import Project
from gkg_mcp.importers.demo.repository import Push
from gkg_mcp.importers.demo.times import NOW

# The name, the stage and the usual seconds.
_BUILD, _TEST = ("build", "build", 110), ("unit-tests", "test", 240)
_DEPLOY = ("deploy-production", "deploy", 150)
_CHECKS = (("lint", "test", 35), ("integration-tests", "test", 420), ("sast", "test", 80))

_ON_MAIN = {"schedule": 1, "push": 4}
_FAILURES = {"script_failure": 16, "runner_system_failure": 2, "stuck_or_timeout_failure": 1}
_AFTER = {"failed": "skipped", "canceled": "canceled", "running": "created"}


def add_pipelines(project: Project, pushes: Sequence[Push]) -> None:
    rng = project.rng
    checks = [_BUILD, _TEST, rng.favour(_CHECKS)]
    flakiness = rng.between(4, 22) / 100
    built = [push for push in pushes if push.merge_request or rng.chance(0.25)]
    for iid, push in enumerate(sorted(built, key=lambda push: push.commit.at), 1):
        key, at = project.tables.next_id("pipelines"), push.commit.at
        jobs = checks if push.merge_request else [_BUILD, _TEST, _DEPLOY]
        status, ended = _add_jobs(project, key, jobs, at, 0 if push.passes else flakiness)
        source = "merge_request_event" if push.merge_request else rng.weighted(_ON_MAIN)
        project.add(
            "pipelines",
            id=key,
            iid=iid,
            user_id=project.bot if source == "schedule" else push.commit.author,
            merge_request_id=push.merge_request,
            ref=push.ref,
            sha=push.commit.sha,
            status=status,
            source=source,
            duration=ended - at if ended else None,
            created_at=at,
            finished_at=ended,
        )


def _add_jobs(
    project: Project, pipeline: int, jobs: Sequence[tuple[str, str, int]], at: int, flakiness: float
) -> tuple[str, int | None]:
    """Gives the pipeline's status, and when it ended if it has."""
    rng = project.rng
    outcome, clock = "success", at
    for name, stage, usual in jobs:
        duration = None
        if outcome == "success":
            seconds = rng.skewed(usual // 2, 2 * usual)
            if clock + seconds > NOW:
                outcome = "running"
            else:
                duration, clock = seconds, clock + seconds
                if rng.chance(flakiness * (1.5 if stage == "test" else 0.5)):
                    outcome = rng.weighted({"failed": 6, "canceled": 1})
            status = outcome
        else:
            status = _AFTER[outcome]
        project.create(
            "jobs",
            pipeline_id=pipeline,
            name=name,
            stage=stage,
            status=status,
            failure_reason=rng.weighted(_FAILURES) if status == "failed" else None,
            duration=duration,
            created_at=at,
            finished_at=clock if duration else None,
        )
    return outcome, None if outcome == "running" else clock
