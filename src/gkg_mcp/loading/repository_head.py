"""Telling a model that the repository behind its graph has moved on."""

from pathlib import Path

from gkg_mcp.importers.git.repository import current_head
from gkg_mcp.importers.named.metadata import Record


def moved_head_notes(record: Record | None) -> tuple[str, ...]:
    if not (record and record.commit):
        return ()
    if current_head(Path(record.source)) in (None, record.commit):
        return ()
    return (f"HEAD has moved since commit {record.commit[:8]}. To update: gkg-mcp refresh",)
