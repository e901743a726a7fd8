"""What a snapshot says about itself. This is a stored format: add fields, never change one."""

import json
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from gkg_mcp.errors import Code, EngineError, Problem

FORMAT = 1


class StoredTable(BaseModel, frozen=True):
    """`folder` is relative to the snapshot. The first of `orders` sorts the table itself.

    The `indexed` columns have a Bloom filter.
    """

    name: str
    folder: str
    columns: dict[str, str]
    orders: tuple[tuple[str, ...], ...]
    indexed: tuple[str, ...] = ()


class Manifest(BaseModel, frozen=True):
    """`fingerprint` stands for what the tables were made from. `facts` were measured on them.

    `sizes` has the bytes of each file, by which a snapshot that has lost some is known.
    `notices` say where the sources were guessed at, or not read as they stand.
    """

    format: int = FORMAT
    fingerprint: str
    tables: tuple[StoredTable, ...]
    sizes: dict[str, int]
    facts: dict[str, Any] = {}
    notices: tuple[Problem, ...] = ()


def read_manifest(path: Path) -> Manifest | None:
    """None if it is missing or damaged. One of a later format is refused."""
    try:
        fields = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return None
    version = fields.get("format") if isinstance(fields, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise EngineError.of(
            Code.STORAGE_FAILED,
            f"This snapshot has format {version}, and this gkg-mcp reads up to {FORMAT}. "
            "Upgrade gkg-mcp, or set GKG_HOME to another folder.",
            str(path),
        )
    try:
        return Manifest.model_validate(fields)
    except ValidationError:
        return None
