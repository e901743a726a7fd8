"""Mapping a graph file over an existing snapshot, with no copy."""

import uuid
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from gkg_mcp.catalog.graph_file.problems import suggestion
from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.engine.snapshots.manifest import json_checksum
from gkg_mcp.engine.snapshots.snapshot import Snapshot
from gkg_mcp.errors import GraphFileError, Problem
from gkg_mcp.loading.graph_definition import Definition
from gkg_mcp.loading.snapshot_build import Built, catalog_over, released_on_failure


class _Measured(BaseModel):
    """What a mapping learned of a snapshot, whose own manifest can no longer be written."""

    snapshot: str
    facts: dict[str, Any]
    checksum: int


def map_snapshot(graph: Definition, snapshot: Snapshot) -> Built:
    """Takes over the hold on the snapshot."""
    graph_file, cache = graph.graph_file, graph.store / "facts.json"
    with released_on_failure(snapshot):
        known = snapshot.manifest.facts | _read_cache(cache, snapshot)
        facts = dict(known)
        try:
            catalog = catalog_over(snapshot, graph_file, facts)
        except GraphFileError as error:
            problems = (_reworded(one, graph_file, snapshot) for one in error.problems)
            raise GraphFileError(*problems) from None
        if facts.keys() != known.keys():
            name = snapshot.folder.name
            _write_cache(
                cache, _Measured(snapshot=name, facts=facts, checksum=json_checksum(facts))
            )
        return Built(graph_file, catalog, snapshot.reader, snapshot.mount(), snapshot)


def _reworded(found: Problem, graph_file: GraphFile, snapshot: Snapshot) -> Problem:
    """For a missing table, ClickHouse names the snapshot's database, which no user knows."""
    tables = [table.name for table in snapshot.manifest.tables]
    for name in {entry.table_name for entry in graph_file.entries}.difference(tables):
        if f"`{name}` cannot be read" in found.message:
            lacks = (
                f"The graph `{graph_file.tables_from or graph_file.name}` has no table `{name}`."
            )
            return replace(found, message=f"{lacks} {suggestion(name, tables)}")
    return found


def _read_cache(cache: Path, snapshot: Snapshot) -> dict[str, Any]:
    with suppress(OSError, ValidationError):
        measured = _Measured.model_validate_json(cache.read_bytes())
        whole = measured.checksum == json_checksum(measured.facts)
        if whole and measured.snapshot == snapshot.folder.name:
            return measured.facts
    return {}


def _write_cache(cache: Path, measured: _Measured) -> None:
    """If the disk cannot take it, the next opening measures again."""
    draft = cache.with_name(f"{uuid.uuid4().hex}.tmp")
    with suppress(OSError):
        cache.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            draft.write_bytes(measured.model_dump_json().encode())
            draft.replace(cache)
        finally:
            draft.unlink(missing_ok=True)
