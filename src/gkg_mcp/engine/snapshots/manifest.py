"""What a snapshot says about itself. This is a stored format: add fields, never change one."""

import json
import zlib
from pathlib import Path
from typing import Any

from pydantic import BaseModel, SerializerFunctionWrapHandler, ValidationError, model_serializer
from pydantic_core import to_json

from gkg_mcp.errors import Code, EngineError, Problem

FORMAT = 1
MANIFEST = "manifest.json"
_COVERED = ("fingerprint", "tables", "sizes", "checksums", "facts", "notices")


class ColumnStatistics(BaseModel, frozen=True):
    """`distinct` is an estimate. `range` has the least and greatest value, rounded to floats.

    Only numbers and times have a range. A date counts days from 1970, and a timestamp seconds.
    `ascii` says that it is text with no other characters.
    """

    distinct: int
    nulls: int
    range: tuple[float, float] | None = None
    ascii: bool = False


class StoredTable(BaseModel, frozen=True):
    """`folder` is relative to the snapshot. The first of `orders` sorts the table itself.

    `bloom_filters` gives, for each column that has one, how many granules share a filter.
    The earliest snapshots list such columns as `indexed` instead, and have no `statistics`.
    """

    name: str
    folder: str
    columns: dict[str, str]
    orders: tuple[tuple[str, ...], ...]
    indexed: tuple[str, ...] = ()
    bloom_filters: dict[str, int] = {}
    statistics: dict[str, ColumnStatistics] = {}


class Manifest(BaseModel, frozen=True):
    """`fingerprint` stands for what the tables were made from. `facts` were measured on them.

    `sizes` has the bytes of each file, by which a snapshot that has lost some is known.
    `checksums` has the CRC-32 of each. The earliest snapshots have none.
    `notices` say where the sources were guessed at, or not read as they stand.
    """

    format: int = FORMAT
    fingerprint: str
    tables: tuple[StoredTable, ...]
    sizes: dict[str, int]
    facts: dict[str, Any] = {}
    notices: tuple[Problem, ...] = ()
    checksums: dict[str, int] = {}

    @model_serializer(mode="wrap")
    def _with_own_checksum(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        fields: dict[str, Any] = serialize(self)
        return fields | {"own_checksum": _own_checksum(fields)}


def json_checksum(value: object) -> int:
    """The same for a value, and for what is read back from its JSON."""
    read_back = json.loads(to_json(value, inf_nan_mode="null"))
    return zlib.crc32(json.dumps(read_back, sort_keys=True).encode())


def _own_checksum(fields: dict[str, Any]) -> int:
    return json_checksum([fields.get(name) for name in _COVERED])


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
        manifest = Manifest.model_validate(fields)
    except ValidationError:
        return None
    if "own_checksum" in fields and fields["own_checksum"] != _own_checksum(fields):
        return None
    return manifest
