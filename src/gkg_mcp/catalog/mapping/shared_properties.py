"""A property that several tables hold, as the one that agents see."""

from collections.abc import Sequence
from dataclasses import replace

from gkg_mcp.catalog.mapping.mapped_entry import Mapped, described
from gkg_mcp.catalog.ontology import Property
from gkg_mcp.catalog.types import common_type


def shared_property(name: str, holders: Sequence[Mapped]) -> Property:
    """It is null in those of `holders` that lack it."""
    each = [
        described(name, one.properties[name], one.entry)
        for one in holders
        if name in one.properties
    ]
    common = common_type([one.type for one in each])
    # An example is somebody's data.
    examples = [] if holders[0].table.inspector.secured else [one.examples for one in each]
    closed = all(one.enum for one in each)
    return Property(
        name=name,
        type=replace(common, nullable=common.nullable or len(each) < len(holders)),
        description=next(filter(None, (one.description for one in each)), ""),
        enum=tuple(dict.fromkeys(value for one in each for value in one.enum)) if closed else (),
        examples=tuple(dict.fromkeys(value for some in examples for value in some)),
        admin_only=any(one.admin_only for one in each),
    )
