"""An edge list as entries of a graph file: one for each type and pair of labels that it holds."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from gkg_mcp.catalog.types import Kind
from gkg_mcp.discovery.column_stats import Profile, text_of
from gkg_mcp.discovery.graph_data.node_labels import ANY_NODE, MOST_NAMES, Labelled
from gkg_mcp.discovery.graph_data.node_lists import EDGE_WORDS
from gkg_mcp.discovery.name_parsing import unused, words_of
from gkg_mcp.discovery.naming.verbs import is_predicate
from gkg_mcp.discovery.nodes_and_edges import Drafted
from gkg_mcp.discovery.properties import mappings_of, property_info
from gkg_mcp.discovery.table_metadata import EdgeList
from gkg_mcp.engine.protocol import Engine, Statement, literal, quote

_UNDIRECTED = "Undirected, and stored once: match it with no arrow."


@dataclass(frozen=True)
class EdgeEntries:
    """`nodes` are those that no table lists, and only the edges name."""

    nodes: list[Drafted] = field(default_factory=list)
    edges: list[Drafted] = field(default_factory=list)


def edge_entries(
    profiles: Sequence[Profile], nodes: Sequence[Labelled], taken: Sequence[str], engine: Engine
) -> EdgeEntries:
    """`taken` are the labels of all the tables of nodes."""
    lists = {one: role for one in profiles if isinstance(role := one.table.role, EdgeList)}
    entries = EdgeEntries()
    for profile, role in lists.items():
        starts, ends = (
            [one for one in nodes if one.role.space == space and one.profile.rows]
            for space in role.spaces or (None, None)
        )
        if starts and ends:
            triples = _triples(profile, role, starts, ends, engine)
            entries.nodes.extend(_unlisted_nodes(profile, role, starts, engine))
        else:
            # Each list numbers its nodes in its own way, so only names are shared between lists.
            names = ("Source", "Target") if role.bipartite else (ANY_NODE, ANY_NODE)
            is_named = not profile.columns[role.source].span
            used = [
                str(one.keys["label"])
                for one in entries.nodes
                if not (is_named and one.keys["node_id"] == "name")
            ]
            first, second = (unused(name, [*taken, *used], "") for name in names)
            entries.nodes.extend(_bare_nodes(profile, role, first, second))
            triples = [(kind, first, second) for kind in _types(profile, role, engine)]
        entries.edges.extend(_edges(profile, role, triples, engine, is_alone=len(lists) == 1))
    return entries


def _type_text(profile: Profile, role: EdgeList) -> str:
    column = profile.columns.get(role.type_column)
    is_few = column and column.distinct <= MOST_NAMES and column.kind is Kind.STRING
    return f"ifNull({quote(role.type_column)}, '')" if is_few else "''"


def _types(profile: Profile, role: EdgeList, engine: Engine) -> list[str]:
    if (text := _type_text(profile, role)) == "''":
        return [""]
    sql = f"SELECT DISTINCT {text} FROM {profile.table.relation} ORDER BY 1"
    return [kind for (kind,) in engine.select(Statement(sql))] or [""]


def _triples(
    profile: Profile,
    role: EdgeList,
    starts: Sequence[Labelled],
    ends: Sequence[Labelled],
    engine: Engine,
) -> list[tuple[str, str, str]]:
    if not starts[1:] and not ends[1:]:
        return [(kind, starts[0].label, ends[0].label) for kind in _types(profile, role, engine)]
    columns = _type_text(profile, role), text_of((role.source,)), text_of((role.target,))
    named = ", ".join(f"{sql} AS _gkg_{place}" for place, sql in enumerate(columns))
    sql = (
        f"SELECT DISTINCT e._gkg_0, a._gkg_label, b._gkg_label "
        f"FROM (SELECT {named} FROM {profile.table.relation}) AS e "
        f"JOIN ({_keys(starts)}) AS a ON a._gkg_key = e._gkg_1 "
        f"JOIN ({_keys(ends)}) AS b ON b._gkg_key = e._gkg_2 ORDER BY 1, 2, 3"
    )
    found = [(kind, start, end) for kind, start, end in engine.select(Statement(sql))]
    return found or [("", starts[0].label, ends[0].label)]


def _keys(nodes: Sequence[Labelled]) -> str:
    """Each node's key and label, with one pass over each table."""
    tables: dict[tuple[str, str], list[Labelled]] = {}
    for one in nodes:
        tables.setdefault((one.all_rows, one.role.key), []).append(one)
    return " UNION ALL ".join(
        f"SELECT {text_of((key,))} AS _gkg_key, multiIf({cases}, '') AS _gkg_label FROM {rows}"
        for (rows, key), some in tables.items()
        for cases in [", ".join(f"{one.condition or 1}, {literal(one.label)}" for one in some)]
    )


def _edges(
    profile: Profile,
    role: EdgeList,
    triples: Sequence[tuple[str, str, str]],
    engine: Engine,
    *,
    is_alone: bool,
) -> Iterator[Drafted]:
    kinds = {kind for kind, _, _ in triples}
    directions = [one for one in profile.columns.values() if _is_direction(one.values)]
    undirected = role.undirected or any(one.values[0].lower() == "undirected" for one in directions)
    left_out = [role.source, role.target, *(one.name for one in directions)]
    left_out += [role.type_column] if any(kinds) else []
    unfilled = _unfilled_columns(profile, role, engine) if len(kinds) > 1 else {}
    for place, (kind, start, end) in enumerate(triples):
        mappings = mappings_of(profile, [*left_out, *unfilled.get(kind, ())])
        picked = f"{quote(role.type_column)} = {literal(kind)}"
        untyped = f"{_type_text(profile, role)} = ''"
        keys = {
            "type": _type_name(words_of(kind)) or _table_type(profile, is_alone=is_alone),
            "table": profile.table.name,
            **({} if place else profile.table.place),
            "description": _UNDIRECTED if undirected else "",
            "filter": (picked if kind else untyped) if len(kinds) > 1 else "",
            "from_node": start,
            "from_id": role.source,
            "to_node": end,
            "to_id": role.target,
            "property_mappings": mappings,
            "property_info": property_info(profile, mappings, ()),
        }
        yield Drafted(keys, (f"An edge list: each row joins {role.source} to {role.target}.",))


def _unfilled_columns(profile: Profile, role: EdgeList, engine: Engine) -> dict[str, list[str]]:
    """For each type of edge, the columns that only other types have values in."""
    counts = ", ".join(f"count({quote(name)})" for name in profile.columns)
    sql = f"SELECT {_type_text(profile, role)}, [{counts}] FROM {profile.table.relation} GROUP BY 1"
    return {
        kind: [name for name, count in zip(profile.columns, counted, strict=True) if not count]
        for kind, counted in engine.select(Statement(sql))
    }


def _is_direction(values: Sequence[str]) -> bool:
    """Gephi's `Type`, which says nothing of one edge if it is the same for all."""
    return len(values) == 1 and values[0].lower() in ("directed", "undirected")


def _type_name(words: Sequence[str]) -> str:
    name = "_".join(words).upper()
    return f"LINK_{name}" if name[:1].isdigit() else name


def _table_type(profile: Profile, *, is_alone: bool) -> str:
    """`follows.csv` names a relationship. `web-Google.txt` and `got-edges.csv` name data sets."""
    name = profile.table.name
    words = [word for word in words_of(name) if word not in EDGE_WORDS]
    names_data_set = len(words) < len(words_of(name)) or not name.replace("_", "").isalpha()
    source = str(profile.table.place.get("source"))
    if not is_predicate(tuple(words)) and not re.search(r"\.(csv|json|parquet|xls)", source, re.I):
        names_data_set = True
    return "LINKS_TO" if not words or (is_alone and names_data_set) else _type_name(words)


def _bare_nodes(profile: Profile, role: EdgeList, first: str, second: str) -> Iterator[Drafted]:
    key = "id" if profile.columns[role.source].span else "name"
    sides: dict[str, dict[str, object]] = {first: {}, second: {}}
    sides[first]["from_node_properties"] = {key: role.source}
    sides[second]["to_node_properties"] = {key: role.target}
    for label, columns in sides.items():
        keys = {"label": label, "table": profile.table.name, "node_id": key, **columns}
        yield Drafted(keys, ("No table lists these nodes: there is one for each end of an edge.",))


def _unlisted_nodes(
    profile: Profile, role: EdgeList, nodes: Sequence[Labelled], engine: Engine
) -> Iterator[Drafted]:
    """As in Gephi, an end that the one list of nodes lacks is a node all the same."""
    if nodes[1:] or not role.spaces or role.spaces[0] != role.spaces[1]:
        return
    [listed], ends = nodes, (role.source, role.target)
    key = listed.profile.columns[listed.role.key]
    if listed.condition or any(profile.columns[end].kind is not key.kind for end in ends):
        return
    known = f"(SELECT {quote(key.name)} FROM {listed.all_rows})"
    missing = " OR ".join(f"{quote(end)} NOT IN {known}" for end in ends)
    if engine.select(Statement(f"SELECT 1 FROM {profile.table.relation} WHERE {missing} LIMIT 1")):
        keys: dict[str, object] = {
            "label": listed.label,
            "table": profile.table.name,
            "node_id": "id",
            "from_node_properties": {"id": role.source},
            "to_node_properties": {"id": role.target},
        }
        yield Drafted(keys, (f"Some ends of these edges are not in {listed.profile.table.name}.",))
