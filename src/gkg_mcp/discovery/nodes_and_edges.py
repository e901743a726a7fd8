"""The structure that was found, as the nodes and edges of a graph file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, product

from gkg_mcp.catalog.types import Kind
from gkg_mcp.discovery.column_stats import Column, Profile
from gkg_mcp.discovery.name_parsing import says_key, unused
from gkg_mcp.discovery.naming.directions import is_step, precedence
from gkg_mcp.discovery.naming.labels import Names, label_of, table_names
from gkg_mcp.discovery.naming.relationship_types import link_type, predicate_of, reference_type
from gkg_mcp.discovery.properties import full_name, label_field, mappings_of, property_info
from gkg_mcp.discovery.references.foreign_keys import Reference
from gkg_mcp.discovery.table_metadata import ROW_NUMBER, Key
from gkg_mcp.discovery.table_roles import End, Structure, used_by
from gkg_mcp.engine.protocol import quote

Labels = Mapping[Profile, str]

_DECLARABLE = (Kind.INTEGER, Kind.STRING, Kind.UUID, Kind.DECIMAL, Kind.DATE, Kind.DATETIME)


@dataclass(frozen=True)
class Drafted:
    """An entry's keys, and the evidence for it. `left_out` are mappings to write as comments."""

    keys: dict[str, object]
    comments: tuple[str, ...]
    left_out: Mapping[str, str] = field(default_factory=dict)


def labels_of(structure: Structure) -> dict[Profile, str]:
    labels: dict[Profile, str] = {}
    names = table_names(structure.profiles)
    for profile in structure.profiles:
        if not structure.is_junction(profile):
            label = label_of(names[profile].row)
            labels[profile] = unused(label, labels.values(), joint="")
    return labels


def node_of(profile: Profile, structure: Structure, label: str) -> Drafted:
    key = structure.keys.get(profile)
    single = profile.columns.get(key.columns[0]) if key and len(key.columns) == 1 else None
    is_plain = single and _is_plain_key(single)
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


def _is_plain_key(key: Column) -> bool:
    """A serial number is shown as `id` already, and a query may still use its column's name."""
    is_serial = key.span and key.kind is not Kind.STRING and says_key(key.words)
    return key.words == ("id",) or bool(is_serial and key.name.isidentifier())


def edges_of(structure: Structure, labels: Labels) -> Iterator[Drafted]:
    """No two sets of columns give one type between the same labels."""
    taken: dict[tuple[object, object], dict[str, object]] = {}
    names = table_names(structure.profiles)
    for profile in structure.profiles:
        for origin, edge in _table_edges(profile, structure, labels, names):
            types = taken.setdefault((edge.keys["from_node"], edge.keys["to_node"]), {})
            name = unused(str(edge.keys["type"]), [one for one in types if types[one] != origin])
            types[name] = origin
            yield Drafted(edge.keys | {"type": name}, edge.comments)


def doubtful_edges(
    structure: Structure, labels: Labels, edges: Sequence[Drafted]
) -> Iterator[Drafted]:
    """Each has a type that none of the `edges` has between its labels."""
    names = table_names(structure.profiles)
    types: dict[tuple[object, object], dict[object, str]] = {}
    for place, edge in enumerate(edges):
        pair = edge.keys["from_node"], edge.keys["to_node"]
        types.setdefault(pair, {})[place] = str(edge.keys["type"])
    for one in structure.doubtful:
        key = structure.keys.get(one.target)
        if {one.source, one.target} <= labels.keys() and key and key.columns == one.target_columns:
            alone = replace(structure, references=[one])
            [(origin, edge)] = _table_edges(one.source, alone, labels, names)
            taken = types.setdefault((edge.keys["from_node"], edge.keys["to_node"]), {})
            name = taken.setdefault(origin, unused(str(edge.keys["type"]), taken.values()))
            yield Drafted(edge.keys | {"type": name}, (f"Doubtful: {describe(one)}",))


def describe(reference: Reference) -> str:
    source = f"{reference.source.table.name}.{'+'.join(reference.columns)}"
    target = f"{reference.target.table.name}.{'+'.join(reference.target_columns)}"
    doubt = f", but {reference.doubt}" if reference.doubt else ""
    return f"{source} -> {target}: {reference.evidence}{doubt}."


def _table_edges(
    profile: Profile, structure: Structure, labels: Labels, names: Names
) -> Iterator[tuple[object, Drafted]]:
    ends = structure.ends(profile)
    if profile not in labels:
        yield from ((profile, one) for one in _links(profile, ends, structure, labels, names))
        return
    for reference in (one for end in ends for one in end):
        keys = {
            "type": reference_type(reference, names[reference.target].row),
            **_place(profile, with_source=False),
            "from_node": labels[profile],
            "from_id": _written(_key_of(profile, structure)),
            **_end("to", reference, labels),
            "property_types": _conversions(reference),
        }
        yield (profile, reference.columns), Drafted(keys, (describe(reference),))
    # A row that goes from one node to another of its kind is also a step, which paths can take.
    plain = [end for end in ends if not end[0].when and end[0].target is not profile]
    twins = ([a, b] for a, b in combinations(plain, 2) if a[0].target is b[0].target)
    if step := next((pair for pair in twins if is_step(pair[0][0], pair[1][0])), None):
        yield from ((profile, one) for one in _links(profile, step, structure, labels, names))


def _links(
    profile: Profile, ends: list[End], structure: Structure, labels: Labels, names: Names
) -> Iterator[Drafted]:
    first, second = _in_order(ends, names)
    identity = structure.keys[profile].columns if structure.has_own_key(profile) else ()
    mappings = mappings_of(profile, [*used_by(first[0]), *used_by(second[0]), *identity])
    what = "An event log" if structure.is_log(profile) else "A junction table"
    what = f"Each {labels[profile]} again, as one step" if profile in labels else what
    for source, target in product(first, second):
        keys = {
            "type": link_type(source, target, names),
            **_place(profile, with_source=profile not in labels),
            **_end("from", source, labels),
            **_end("to", target, labels),
            "edge_id": _written(identity),
            "property_mappings": mappings,
            "property_types": _conversions(source) | _conversions(target),
            "property_info": property_info(profile, mappings, ()),
        }
        yield Drafted(keys, (f"{what}: each row is an edge.", describe(source), describe(target)))


def _in_order(ends: list[End], names: Names) -> list[End]:
    one, other = (end[0] for end in ends)
    predicate = predicate_of(one, other, names)
    ranks = precedence(one, other, names, predicate), precedence(other, one, names, predicate)
    return ends if ranks[0] <= ranks[1] else ends[::-1]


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
