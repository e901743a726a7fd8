"""A table's columns as properties, with a label field and examples."""

import re
from collections.abc import Collection, Mapping

from gkg_mcp.catalog.types import Kind
from gkg_mcp.discovery.column_stats import Column, Profile
from gkg_mcp.discovery.name_parsing import says_key, unused
from gkg_mcp.engine.protocol import quote

_LABELS = ("name", "fullname", "displayname", "title", "subject", "label", "username", "login")
_NAME_PARTS = (("firstname", "givenname", "forename"), ("lastname", "familyname", "surname"))
_PERSONAL = re.compile("mail|phone|passport|hash")
_MOST_KINDS = 30
_EXAMPLES = 5
_LONGEST_NAME = 64


def mappings_of(profile: Profile, left_out: Collection[str]) -> dict[str, str]:
    """Each property's column."""
    mappings: dict[str, str] = {}
    for place, column in enumerate(profile.columns.values(), 1):
        if column.name not in left_out:
            name = "_".join(column.words)[:_LONGEST_NAME] or f"column_{place}"
            if name == "id" or name[0].isdigit():  # `id` is always the key
                name = f"{'_'.join(profile.subject[-1:]) or 'column'}_{name}"
            # A key names a property before a column, so no property has another column's name.
            others = (one for one in profile.columns if one != column.name)
            mappings[unused(name, {*mappings, *others})] = column.name
    return mappings


def full_name(profile: Profile, mappings: Mapping[str, str]) -> dict[str, str]:
    """A `name` of a person's first and last, where the table has none."""
    texts = {"".join(one.words): one for one in profile.columns.values() if one.kind is Kind.STRING}
    parts = [next((texts[name] for name in names if name in texts), None) for names in _NAME_PARTS]
    if "name" in (*mappings, *profile.columns) or not all(parts):
        return {}
    first, last = (f"ifNull(toString({quote(one.name)}), '')" for one in parts if one)
    return {"name": f"trimBoth(concat({first}, ' ', {last}))"}


def label_field(profile: Profile, mappings: Mapping[str, str]) -> str | None:
    if "name" in mappings:
        return "name"
    texts = {
        name: column
        for name, text in mappings.items()
        if (column := profile.columns[text]).kind is Kind.STRING
        if 2 * column.distinct >= profile.rows
    }
    exact = (name for label in _LABELS for name in texts if name.replace("_", "") == label)
    ending = (name for name in texts if name.endswith(("name", "title", "_nm")))
    return next(exact, None) or next(ending, None)


def property_info(
    profile: Profile, mappings: Mapping[str, str], references: Collection[str]
) -> dict[str, object]:
    """Examples for the columns with few values, whose spelling an agent would have to guess."""
    return {
        name: {"examples": sorted(column.values[:_EXAMPLES])}
        for name, text in mappings.items()
        if (column := profile.columns.get(text)) and text not in references and _is_category(column)
    }


def _is_category(column: Column) -> bool:
    is_private = _PERSONAL.search("".join(column.words)) or (
        says_key(column.words) and column.longest > 12
    )
    is_few = 0 < column.distinct <= min(_MOST_KINDS, column.filled / 2)
    is_short = column.kind is Kind.STRING and column.longest <= 40
    return is_short and is_few and bool(column.values) and not is_private
