"""The type of the edges that a column or a junction table gives."""

import re
from string import ascii_lowercase

from gkg_mcp.discovery.name_hints import Hint, name_hint
from gkg_mcp.discovery.name_parsing import PREPOSITIONS, Words
from gkg_mcp.discovery.naming.directions import mention, qualified_part, role_of
from gkg_mcp.discovery.naming.labels import Names
from gkg_mcp.discovery.naming.verbs import is_predicate, is_verb
from gkg_mcp.discovery.references.foreign_keys import Reference
from gkg_mcp.discovery.singulars import singular

_GLUED_PHRASE = re.compile(r"(reports|belongs|[a-z]{3,}ed)(to|by)")
_JOINTS = {"to", "x", "2", "and", "has", "map", "mapping", "link", "xref", "rel", "junction"}


def reference_type(reference: Reference, target: Words) -> str:
    """`target` is what a row of the table that is referred to is called."""
    stem = role_of(reference)
    only_names_it = len(stem) == 1 and name_hint(stem, target) is Hint.SHORT_NAME
    is_short = len("".join(stem)) < 3 and stem != ("to",)
    is_composite = len(reference.columns) > 1 and not qualified_part(reference)
    is_opaque = is_composite or is_short or stem == ("uid",)
    if is_opaque or (only_names_it and not reference.when) or stem[0][1:] == "id":
        stem = target
    words = reference.source.columns[reference.columns[0]].words
    numbers = [digits for word in words if (digits := word.lstrip(ascii_lowercase)).isdigit()]
    phrase = None if stem == target else _phrase(stem, target)
    return _type((*(phrase or ("has", *stem)), *numbers))


def _phrase(stem: Words, target: Words) -> Words | None:
    """A column's name that reads with no HAS: `reports_to`, `from_airport`, `created_by_user`."""
    if glued := _GLUED_PHRASE.fullmatch("".join(stem)):
        return glued.groups()
    if len(stem) > 2 and stem[-2] in PREPOSITIONS - {"of"} and stem[-1:] == target[-1:]:
        return stem[:-1]
    # `review_status` is a noun, though `review` may be a verb.
    is_inflected = is_verb(stem[0]) and stem[0].endswith(("s", "ed") if stem[1:] else "s")
    return stem if is_inflected or {stem[0], stem[-1]} & PREPOSITIONS else None


def predicate_of(one: Reference, other: Reference, names: Names) -> Words:
    """A junction's name, less those of the tables that it joins: `knows` of `user_knows_user`."""
    name, rows = names[one.source].words, [names[end.target].row for end in (one, other)]
    spans = [(span.start, -span.stop, row) for row in rows if (span := mention(name, row))]
    if not spans:
        return name
    start, stop, first = min(spans)
    rest = name[-stop:]
    if second := mention(rest, rows[first == rows[0]]):
        return rest[: second.start]
    return rest or name[:start]


def link_type(leaving: Reference, end: Reference, names: Names) -> str:
    """For a junction's edges, from the rows that `leaving` refers to, to those that `end` does."""
    name, source, target = names[end.source].words, names[leaving.target].row, names[end.target].row
    predicate = predicate_of(leaving, end, names)
    if is_predicate(predicate) and not _JOINTS.issuperset(predicate):
        return _type(predicate)
    if predicate and singular(predicate[-1]) == "".join(role_of(end)[-1:]) and source == target:
        return _type(("has", *predicate[:-1], singular(predicate[-1])))
    start = mention(name, source)
    rest = name[start.stop :] if start else ()
    if (span := mention(rest, target)) and _JOINTS.issuperset(rest[span.stop :]) and not end.when:
        kind = (singular(word) for word in predicate if word not in _JOINTS)
        return _type(("has", *kind, *target[-1:]))
    return _type(name)


def _type(words: Words) -> str:
    name = "_".join(words).upper()
    return name if name[:1].isalpha() else f"LINK_{name}".rstrip("_")
