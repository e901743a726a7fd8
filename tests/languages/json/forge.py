"""A small ontology with every kind of value and key, and short ways to read queries on it."""

from datetime import UTC, datetime

import pytest

from gkg_mcp.catalog.ontology import Entity, Ontology, Property, Variant
from gkg_mcp.catalog.types import read_as
from gkg_mcp.errors import QueryError
from gkg_mcp.languages.dispatch import read_query
from gkg_mcp.plan.conditions import AllOf, AnyOf, Compare, Field, IsNull, Not, OneOf, Text

NOW = datetime(1970, 1, 11, 12, tzinfo=UTC)
ENUMS = {"state": ("opened", "merged", "closed")}


def properties(**types):
    return {
        name: Property(name, read_as(name, clickhouse)[1], enum=ENUMS.get(name, ()))
        for name, clickhouse in types.items()
    }


def entity(label, key, **types):
    held = properties(**types)
    return Entity(label, tuple(held[name].type for name in key), held, tuple(held)[:2], key)


ENTITIES = [
    entity("User", ("id",), id="UInt64", name="String", age="UInt8", bot="Bool"),
    entity(
        "Change",
        ("id",),
        id="Int64",
        state="String",
        title="String",
        cost="Decimal(9, 2)",
        score="Float64",
        due="Date",
        at="DateTime",
        exact="DateTime64(9)",
        tags="Array(String)",
        sizes="Array(UInt8)",
        token="UUID",
        host="IPv6",
    ),
    entity("Group", ("id",), id="Int64", name="String"),
    entity("Project", ("code",), code="String", id="Int64"),
    entity("Account", ("bank", "number"), bank="UInt8", number="String"),
    entity("Reading", ("at", "level"), at="DateTime64(3)", level="Decimal(9, 2)"),
]
FORGE = Ontology(
    "forge",
    {one.name: one for one in ENTITIES},
    (
        Variant("AUTHORED", "User", "Change", properties(lines="UInt8")),
        Variant("REVIEWED", "User", "Change", properties(lines="Int64", note="String")),
        Variant("FOLLOWS", "User", "User"),
        Variant("IN_PROJECT", "Change", "Project"),
        Variant("MEMBER_OF", "User", "Group"),
        Variant("CONTAINS", "Group", "Group", properties(since="Date")),
        Variant("CONTAINS", "Group", "Project"),
        Variant("PAYS", "Account", "Account"),
    ),
)


def node(alias, **keys):
    """The alias's first letter is its entity's."""
    name = next(one.name for one in ENTITIES if one.name[0].lower() == alias[0])
    return {"id": alias, "entity": name, **keys}


def link(start, kind, end, **keys):
    return {"type": kind, "from": start, "to": end, **keys}


def query(*parts, **keys):
    parts = [node(part) if isinstance(part, str) else part for part in parts]
    links = [part for part in parts if "from" in part]
    return {"nodes": [part for part in parts if part not in links], "relationships": links, **keys}


def read(request):
    return read_query(request, FORGE, now=NOW)


def problems(request):
    with pytest.raises(QueryError) as refusal:
        read(request)
    return refusal.value.problems


def sketch(condition):
    match condition:
        case Field(alias, name):
            return f"{alias}.{name}"
        case IsNull(field):
            return f"null({sketch(field)})"
        case OneOf(field, values):
            return f"{sketch(field)} in [{', '.join(map(sketch, values))}]"
        case Compare(field, how, other) | Text(field, how, other):
            return f"{sketch(field)} {how} {sketch(other)}"
        case Not(part):
            return f"not {sketch(part)}"
        case AllOf(parts) | AnyOf(parts):
            return f"{type(condition).__name__[:3].lower()}({', '.join(map(sketch, parts))})"
    return repr(condition) if isinstance(condition, str) else str(condition)
