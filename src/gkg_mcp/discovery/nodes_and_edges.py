"""The structure that was found, as the nodes and edges of a graph file."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from string import ascii_lowercase

from gkg_mcp.catalog.types import Kind
from gkg_mcp.discovery.column_stats import Profile
from gkg_mcp.discovery.foreign_keys import Reference
from gkg_mcp.discovery.name_hints import Hint, name_hint
from gkg_mcp.discovery.name_parsing import GOALS, PREPOSITIONS, says_key, stem_of, unused, words_of
from gkg_mcp.discovery.properties import full_name, label_field, mappings_of, property_info
from gkg_mcp.discovery.table_metadata import ROW_NUMBER, Key
from gkg_mcp.discovery.table_roles import End, Structure, mention, used_by
from gkg_mcp.engine.protocol import quote

Labels = Mapping[Profile, str]

_DECLARABLE = (Kind.INTEGER, Kind.STRING, Kind.UUID, Kind.DECIMAL, Kind.DATE, Kind.DATETIME)


@dataclass(frozen=True)
class Drafted:
    """An entry's keys, and the evidence for it."""

    keys: dict[str, object]
    comments: tuple[str, ...]


def labels_of(structure: Structure) -> dict[Profile, str]:
    labels: dict[Profile, str] = {}
    for profile in structure.profiles:
        if not structure.is_junction(profile):
            label = "".join(word.capitalize() for word in profile.subject)
            label = label if label[:1].isalpha() else f"Table{label}"
            labels[profile] = unused(label, labels.values(), joint="")
    return labels


def node_of(profile: Profile, structure: Structure, label: str) -> Drafted:
    key = structure.keys.get(profile)
    single = profile.columns.get(key.columns[0]) if key and len(key.columns) == 1 else None
    # A serial number is shown as `id` already. A code is also asked for by its name.
    is_plain = single and (single.words == ("id",) or (single.span and says_key(single.words)))
    mappings = mappings_of(profile, [single.name] if single and is_plain else [])
    mappings = full_name(profile, mappings) | mappings
    referring = [name for end in structure.ends(profile) for name in end[0].columns]
    keys = {
        "label": label,
        **_place(profile),
        "node_id": _written(_key_of(profile, structure)),
        "label_field": label_field(profile, mappings),
        "property_mappings": mappings,
        "property_info": property_info(profile, mappings, referring),
    }
    if key:
        return Drafted(keys, (f"Key {', '.join(key.columns)}: {key.evidence}.",))
    what = "An event log, with no key" if structure.is_log(profile) else "No key was found"
    if profile.table.with_origins:
        return Drafted(keys, (f"{what}. The row's number stands in, so each row is a node.",))
    return Drafted(keys, (f"{what}. A hash of the row stands in, so equal rows are one node.",))


def edges_of(structure: Structure, labels: Labels) -> Iterator[Drafted]:
    """No two sets of columns give one type between the same labels."""
    taken: dict[tuple[object, object], dict[str, object]] = {}
    for profile in structure.profiles:
        for origin, edge in _table_edges(profile, structure, labels):
            types = taken.setdefault((edge.keys["from_node"], edge.keys["to_node"]), {})
            name = unused(str(edge.keys["type"]), [one for one in types if types[one] != origin])
            types[name] = origin
            yield Drafted(edge.keys | {"type": name}, edge.comments)


def describe(reference: Reference) -> str:
    source = f"{reference.source.table.name}.{'+'.join(reference.columns)}"
    target = f"{reference.target.table.name}.{'+'.join(reference.target_columns)}"
    return f"{source} -> {target}: {reference.evidence}."


def _table_edges(
    profile: Profile, structure: Structure, labels: Labels
) -> Iterator[tuple[object, Drafted]]:
    ends = structure.ends(profile)
    if profile not in labels:
        yield from ((profile, one) for one in _links(profile, ends, structure, labels))
        return
    for reference in (one for end in ends for one in end):
        keys = {
            "type": reference_type(reference),
            **_place(profile, with_source=False),
            "from_node": labels[profile],
            "from_id": _written(_key_of(profile, structure)),
            **_end("to", reference, labels),
            "property_types": _conversions(reference),
        }
        yield (profile, reference.columns), Drafted(keys, (describe(reference),))
    # A row that joins two nodes of one kind is also a step between them, which paths can take.
    plain = [end for end in ends if not end[0].when and end[0].target is not profile]
    twins = [end for end in plain if sum(end[0].target is one[0].target for one in plain) == 2]
    is_directed = any(_is_goal(end[0]) for end in twins)
    if len(twins) == 2 and (is_directed or not structure.has_own_key(profile)):
        yield from ((profile, one) for one in _links(profile, twins, structure, labels))


def _links(
    profile: Profile, ends: list[End], structure: Structure, labels: Labels
) -> Iterator[Drafted]:
    first, second = sorted(ends, key=lambda end: _precedence(profile, end[0]))
    identity = structure.keys[profile].columns if structure.has_own_key(profile) else ()
    mappings = mappings_of(profile, [*used_by(first[0]), *used_by(second[0]), *identity])
    what = "An event log" if structure.is_log(profile) else "A junction table"
    what = f"Each {labels[profile]} again, as one step" if profile in labels else what
    for source, target in product(first, second):
        keys = {
            "type": link_type(profile, source, target),
            **_place(profile, with_source=profile not in labels),
            **_end("from", source, labels),
            **_end("to", target, labels),
            "edge_id": _written(identity),
            "property_mappings": mappings,
            "property_types": _conversions(source) | _conversions(target),
            "property_info": property_info(profile, mappings, ()),
        }
        yield Drafted(keys, (f"{what}: each row is an edge.", describe(source), describe(target)))


def _precedence(junction: Profile, end: Reference) -> tuple[bool, bool, int]:
    """Where the columns' names give no direction, an edge leaves the table named first."""
    place = mention(junction, end.target)
    return bool(end.when), _is_goal(end), len(junction.subject) if place is None else place


def _is_goal(end: Reference) -> bool:
    return bool(GOALS.intersection(end.source.columns[end.columns[0]].words))


def _end(side: str, reference: Reference, labels: Labels) -> dict[str, object]:
    keys = {f"{side}_node": labels[reference.target], f"{side}_id": _written(reference.columns)}
    if reference.when:
        column, text = reference.when
        keys |= {f"{side}_label_column": column, f"{side}_label_values": [text]}
    return keys


def _conversions(reference: Reference) -> dict[str, str]:
    """A snapshot converts keys by itself. On a server, a column of another type must say so."""
    if "source" in reference.source.table.place:
        return {}
    return {
        name: wanted.value
        for name, part in zip(reference.columns, reference.target_columns, strict=True)
        if (wanted := reference.target.columns[part].kind) in _DECLARABLE
        if (held := reference.source.columns[name].kind) is not wanted
        if not (reference.when and held is Kind.STRING)
    }


def _key_of(profile: Profile, structure: Structure) -> Key:
    if key := structure.keys.get(profile):
        return key.columns
    if profile.table.with_origins:
        return (ROW_NUMBER,)
    return (f"cityHash64(toString(tuple({', '.join(map(quote, profile.columns))})))",)


def _place(profile: Profile, *, with_source: bool = True) -> dict[str, object]:
    place = profile.table.place
    kept = {key: place[key] for key in place if with_source or not key.startswith("source")}
    return {"table": profile.table.name, **kept}


def _written(key: Key) -> object:
    return key[0] if len(key) == 1 else list(key)


def reference_type(reference: Reference) -> str:
    words = reference.source.columns[reference.columns[0]].words
    stem, subject = stem_of(words), reference.target.subject
    only_names_it = len(stem) == 1 and name_hint(stem, subject) is Hint.SHORT_NAME
    is_opaque = len(reference.columns) > 1 or len("".join(stem)) < 3 or stem == ("uid",)
    if is_opaque or (only_names_it and not reference.when) or not stem or stem[0][1:] == "id":
        stem = subject
    stem = (
        *stem,
        *(digits for word in words if (digits := word.lstrip(ascii_lowercase)).isdigit()),
    )
    is_phrase = len(stem) > 1 and (stem[-1] in PREPOSITIONS or stem[0].endswith("ed"))
    return "_".join(stem if is_phrase else ("has", *stem)).upper()


def link_type(junction: Profile, source: Reference, target: Reference) -> str:
    places = {mention(junction, source.target), mention(junction, target.target)}
    if len(places - {None}) == 2 and len(junction.subject) - 1 in places and not target.when:
        return "_".join(("has", *target.target.subject[-1:])).upper()
    name = "_".join(words_of(junction.table.name)).upper()
    return name if name[:1].isalpha() else f"LINK_{name}".rstrip("_")
