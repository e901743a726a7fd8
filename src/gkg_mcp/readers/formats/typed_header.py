"""The header that neo4j-admin and Amazon Neptune read: `uid:ID(people)`, `age:int`, `~from`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from gkg_mcp.readers.column_names import column_names
from gkg_mcp.readers.reader_arguments import Reading, invalid
from gkg_mcp.readers.type_inference import Cast
from gkg_mcp.readers.value_formats import Expected

# The name of a column that has a role, and no name of its own.
_ROLES = {
    "id": "id",
    "label": "labels",
    "start_id": "start_id",
    "end_id": "end_id",
    "type": "type",
    "ignore": "ignored",
}
_GREMLIN = {"~id": ":ID", "~label": ":LABEL", "~from": ":START_ID", "~to": ":END_ID"}
_MEMBERS = {
    **dict.fromkeys(["int", "long", "short", "byte"], "toInt64OrNull(one)"),
    **dict.fromkeys(["float", "double"], "toFloat64OrNull(one)"),
    **dict.fromkeys(["boolean", "bool"], "toBool(lower(one) = 'true')"),
}
_TEXTS = ("string", "char", "point", "duration", "time", "localtime", "vector")
_TYPES = "|".join([*_ROLES, *_MEMBERS, *_TEXTS, "date", "datetime", "localdatetime"])
_FIELD = re.compile(rf"(.*?):({_TYPES})(?:\((.*)\))?(\[\])?(?:\{{(.*)\}})?", re.I | re.S)


@dataclass(frozen=True)
class Field:
    """`type` is a role or a type, in lower case. An id is unique only within its `space`."""

    name: str
    type: str = ""
    space: str = ""
    is_list: bool = False
    label: str = ""

    @property
    def expected(self) -> Expected | Cast | None:
        """None where the values show their type well enough."""
        if self.is_list:
            members = "arrayFilter(one -> one != '', splitByChar(';', ifNull({}, '')))"
            return Cast(f"arrayMap(one -> {_MEMBERS.get(self.type, 'one')}, {members})")
        if self.type in (*_TEXTS, "label", "type"):
            return Cast("{}")
        return Expected.ANYTHING if self.type in _MEMBERS else None


def header_fields(header: Sequence[str], reading: Reading) -> list[Field]:
    """The columns of a delimited file, as its header and the options name them."""
    given = reading.options.columns
    if len(given) > len(header):
        message = f"`columns` has {len(given)} names, and the rows have {len(header)} cells."
        raise invalid(f"{message} Correct it, or `delimiter`.", reading.options.at("columns"))
    cells = [*given, *header[len(given) :]]
    if reading.options.typed_header:
        return typed_fields(cells)
    return [Field(name) for name in column_names(cells)]


def typed_fields(header: Sequence[str]) -> list[Field]:
    parts = []
    for cell in header:
        cell = cell.strip().lstrip("\ufeff")
        found = _FIELD.fullmatch(_GREMLIN.get(cell, cell))
        name, kind, space, is_list, more = found.groups("") if found else (cell, "", "", "", "")
        label = re.search(r"\blabel\s*:\s*([^,]+)", more)
        name = name or _ROLES.get(kind.lower(), "")
        parts.append((name, kind.lower(), space, bool(is_list), label[1].strip() if label else ""))
    names = column_names(one[0] for one in parts)
    return [Field(name, *one[1:]) for name, one in zip(names, parts, strict=True)]
