"""Attaching token checks and the authorizer to a loaded graph."""

from dataclasses import replace
from datetime import UTC, datetime
from functools import partial

from gkg_mcp.catalog.ontology import Entity
from gkg_mcp.errors import GkgError
from gkg_mcp.loading.snapshot_build import Built
from gkg_mcp.plan.values.node_ids import key_of, read_id
from gkg_mcp.response.model import Key
from gkg_mcp.security.authentication import Gate


def behind(gate: Gate | None, built: Built) -> Built:
    """A policy file's ids are read as a query's are. If they do not fit, `built` is released."""
    if gate is None:
        return built
    entities = built.catalog.ontology.entities.values()
    readers = {one.name: partial(_keys_named, one) for one in entities if one.ability}
    try:
        return replace(built, gate=gate.about(readers))
    except GkgError:
        built.release()
        raise


def _keys_named(entity: Entity, written: object) -> list[Key]:
    return [key_of(parts, entity) for parts in read_id(written, entity, datetime.now(UTC))]
