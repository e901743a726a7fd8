"""Find the nodes of an edge list whose format does not say where they are."""

import re
from collections.abc import Sequence
from dataclasses import replace

from gkg_mcp.catalog.types import TIMES, Kind
from gkg_mcp.discovery.column_stats import SAMPLE_ROWS, Column, Profile, text_of
from gkg_mcp.discovery.name_parsing import words_of
from gkg_mcp.discovery.table_metadata import EdgeList, NodeList
from gkg_mcp.engine.protocol import Engine, Statement

NODE_WORDS = frozenset({"node", "nodes", "nodelist", "vertex", "vertices", "vertexes"})
EDGE_WORDS = frozenset(
    {"edge", "edges", "edgelist", "link", "links", "rel", "rels", "relationships", "arcs", "graph"}
)
_TYPE_COLUMNS = ("labele", "relation", "relationship", "predicate", "edgetype", "reltype")
_NEARLY_ALL = 0.9


def with_roles_settled(profiles: Sequence[Profile], engine: Engine) -> list[Profile]:
    """A suggested edge list gets its nodes, or stands alone, or becomes a table like any other."""
    roles = {one: one.table.role for one in profiles}
    suggested = {
        one: role for one, role in roles.items() if isinstance(role, EdgeList) and not role.spaces
    }
    others = [one for one, role in roles.items() if role is None]
    keys = {one: key for one in others if (key := _node_key(one))}
    for profile, role in suggested.items():
        ends = profile.columns.get(role.source), profile.columns.get(role.target)
        roles[profile] = None
        if not all(end and end.may_be_key and end.kind not in TIMES for end in ends):
            continue
        if holders := _holders(profile, role, keys, engine):
            # Tables that are found together hold one graph's nodes between them.
            space = "\n".join(sorted(one.table.name for one in holders))
            earlier = (held.space for one in holders if isinstance(held := roles[one], NodeList))
            space = next(earlier, space)
            roles |= {one: NodeList(keys[one].name, space) for one in holders}
            roles[profile] = replace(role, spaces=(space, space))
        elif _stands_alone(profile, role, others, engine):
            roles[profile] = role
    return [_with_role(profile, role) for profile, role in roles.items()]


def _with_role(profile: Profile, role: NodeList | EdgeList | None) -> Profile:
    if role is None and profile.table.role is None:
        return profile
    if isinstance(role, NodeList) and not role.label_column:
        role = replace(role, label_column=_text_column(profile, ("labelV", "labels")))
    if isinstance(role, EdgeList) and not role.type_column:
        role = replace(role, type_column=_type_column(profile))
    key = (role.key,) if isinstance(role, NodeList) else profile.table.primary_key
    return replace(profile, table=replace(profile.table, role=role, primary_key=key))


def _text_column(profile: Profile, names: Sequence[str]) -> str:
    held = (one for name in names if (one := profile.columns.get(name)))
    return next((one.name for one in held if one.kind is Kind.STRING), "")


def _type_column(profile: Profile) -> str:
    """TinkerPop's `labelE`, a name such as `relation`, or types spelled as in Neo4j."""
    named = [one.name for one in profile.columns.values() if "".join(one.words) in _TYPE_COLUMNS]
    shouting = [
        one.name
        for one in profile.columns.values()
        if one.words in (("label",), ("type",)) and one.filled == profile.rows
        if all(re.fullmatch("[A-Z][A-Z0-9_]+", value) for value in one.values)
    ]
    return _text_column(profile, [*named, *shouting])


def _node_key(profile: Profile) -> Column | None:
    """The key of a table that says it lists nodes, as Gephi's `Id,Label` does, or has no header."""
    columns = list(profile.columns.values())
    named = (one for one in columns if {*one.words} <= {"id", *NODE_WORDS} and one.words)
    key = next(named, columns[0])
    says_so = NODE_WORDS.intersection((*words_of(profile.table.name), *key.words))
    is_gephi = [one.name for one in columns[:2]] == ["Id", "Label"]
    is_listed = says_so or is_gephi or key.name == "column_1"
    return key if is_listed and key.distinct >= _NEARLY_ALL * profile.rows > 0 else None


def _holders(
    edges: Profile, role: EdgeList, keys: dict[Profile, Column], engine: Engine
) -> list[Profile]:
    """The one table that holds nearly all the ends, or else each that holds some."""
    shares = {one: _share_held(edges, role, one, key, engine) for one, key in keys.items()}
    if full := [one for one in shares if shares[one] >= _NEARLY_ALL]:
        words = set(words_of(edges.table.name))
        return [max(full, key=lambda one: len(words.intersection(words_of(one.table.name))))]
    some = [one for one in shares if shares[one]]
    is_named = all(NODE_WORDS.intersection(words_of(one.table.name)) for one in some)
    return some if is_named or sum(shares.values()) >= 0.5 else []


def _stands_alone(
    edges: Profile, role: EdgeList, others: Sequence[Profile], engine: Engine
) -> bool:
    """Among ordinary tables, or with no value at both ends, `from` and `to` may mean anything."""
    is_named = bool(EDGE_WORDS.intersection(words_of(edges.table.name)))
    if others:
        keys = ((one, key) for one in others for key in one.columns.values() if one.is_unique(key))
        held = (_share_held(edges, role, *one, engine) for one in keys if one[1].may_be_key)
        return is_named and all(share < 0.25 for share in held)
    if is_named or {"source", "src"} & set(words_of(role.source)):
        return True
    source, target, rows = text_of((role.source,)), text_of((role.target,)), _sample(edges)
    shared = f"SELECT 1 FROM {rows} WHERE {source} IN (SELECT {target} FROM {rows}) LIMIT 1"
    return bool(engine.select(Statement(shared)))


def _share_held(
    edges: Profile, role: EdgeList, nodes: Profile, key: Column, engine: Engine
) -> float:
    ends = f"[{text_of((role.source,))}, {text_of((role.target,))}]"
    values = f"SELECT DISTINCT arrayJoin({ends}) AS _gkg_end FROM {_sample(edges)}"
    held = f"_gkg_end IN (SELECT {text_of((key.name,))} FROM {nodes.table.relation})"
    sql = f"SELECT count(_gkg_end), countIf({held}) FROM ({values})"
    [[total, found]] = engine.select(Statement(sql))
    return float((found or 0) / total) if total else 0


def _sample(profile: Profile) -> str:
    return f"(SELECT * FROM {profile.table.relation} LIMIT {SAMPLE_ROWS})"
