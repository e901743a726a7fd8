"""Which end an edge leaves, so that its arrow points the way that its name reads."""

from gkg_mcp.discovery.column_stats import Profile
from gkg_mcp.discovery.name_parsing import (
    GOALS,
    ORIGINS,
    PEOPLE,
    PREPOSITIONS,
    SUPERIORS,
    Words,
    alike,
    stem_of,
    vocabulary,
)
from gkg_mcp.discovery.naming.labels import Names
from gkg_mcp.discovery.naming.verbs import is_predicate, shares_root
from gkg_mcp.discovery.references.foreign_keys import Reference
from gkg_mcp.discovery.singulars import singular

_STARTS = ORIGINS | vocabulary("orig departure depart dep pickup pu sender seller caller payer")
_ENDS = GOALS | vocabulary(
    "tgt arrival arrive arr dropoff do receiver recipient buyer callee payee"
)
_ABOVE = SUPERIORS | {"parent", "ancestor"}
_DOERS = PEOPLE | vocabulary(
    "author actor student customer employee teacher instructor professor player artist doctor "
    "physician director reader reviewer supplier"
)


def role_of(end: Reference) -> Words:
    """What the column's name calls the row that it refers to."""
    return stem_of(end.source.columns[qualified_part(end) or end.columns[0]].words)


def qualified_part(end: Reference) -> str | None:
    """Of several columns, the one that gives a role, as `home_team_id` does for `team_id`."""
    for name, part in zip(end.columns, end.target_columns, strict=True):
        stem, plain = end.source.columns[name].stem, end.target.columns[part].stem
        if end.columns[1:] and plain and set(stem) > {*plain, *end.target.subject}:
            return name
    return None


def mention(name: Words, row: Words) -> range | None:
    """Where a junction's name first has a table's: all of it, or else its last word."""
    words, whole = [singular(word) for word in name], "".join(map(singular, row))
    spans = [
        range(start, stop)
        for start in range(len(name))
        for stop in range(start + 1, len(name) + 1)
        if "".join(words[start:stop]) == whole
    ]
    last = singular("".join(row[-1:]))
    spans += [range(place, place + 1) for place, word in enumerate(words) if alike(word, last)]
    return next(iter(spans), None)


def is_step(one: Reference, other: Reference) -> bool:
    """Whether the two columns say that something goes from one row to another of its kind."""
    ways = sorted((_way(role_of(one)), _way(role_of(other))))
    if ways in ([-1, 0], [0, 1]):  # `account_id` and `to_account_id`
        plain, marked = sorted((role_of(one), role_of(other)), key=len)
        return set(plain) < set(marked)
    return ways == [-1, 1] or _acts(one, other, ()) != _acts(other, one, ())


def precedence(end: Reference, other: Reference, names: Names, predicate: Words) -> tuple[int, ...]:
    """The edge leaves the end with the lower one, or else the one whose column comes first.

    `predicate` is the junction's name less those of both ends.
    """
    name = names[end.source].words
    role, span = role_of(end), mention(name, names[end.target].row)
    is_verb, passive = is_predicate(predicate), -1 if predicate[-1:] == ("by",) else 1
    if end.target is other.target:
        last = singular("".join(predicate[-1:]))
        is_named_last = bool(role) and singular(role[-1]) == last and not _way(role)
        is_subject = last in PREPOSITIONS and role[-1:] == predicate[-2:-1]  # `parent_of`
        above = bool(_ABOVE.intersection(role)) * (1 if last in PREPOSITIONS else -1)
        acts = _acts(end, other, predicate) * passive
        return bool(end.when), _way(role), is_named_last - is_subject, acts, above
    # In `post_likes` it is not the post that likes, but in `forum_has_member` the forum has.
    is_sentence = span is not None and span.stop == len(name)
    doer = -_likeness_to_doer(end.target, role) * passive if is_verb else 0
    place = len(name) if span is None else span.start
    return bool(end.when), _way(role), is_verb and is_sentence, doer, place


def _way(role: Words) -> int:
    """-1 for where something starts, and 1 for where it ends. `assigned_to` is neither."""
    words = role[:-1] if len(role) > 1 and role[-1] in PREPOSITIONS else role
    if role[:1] in (("ship",), ("moved",), ("transfer",), ("sent",)):
        words = role
    return bool(_ENDS.intersection(words)) - bool(_STARTS.intersection(words))


def _acts(end: Reference, other: Reference, predicate: Words) -> int:
    """Below 0 for the one who acts (`follower`, `citing`), above for the other (`cited`)."""
    role = role_of(end)
    related = [word for word in (*predicate, *role_of(other)) if word not in role]
    for word in role:
        if any(shares_root(word, one) for one in related):
            if word.endswith(("er", "or")) or role[-1] == "by":
                return -2
            if word.endswith(("ee", "ed")) or word == "following":
                return 1
            if word.endswith("ing"):
                return -1
    return 0


def _likeness_to_doer(table: Profile, role: Words) -> int:
    return 2 * bool(_DOERS.intersection((*table.subject[-1:], *role))) + table.likeness_to_people
