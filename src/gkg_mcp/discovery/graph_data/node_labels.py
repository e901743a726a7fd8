"""The labels of the nodes in a list: one for the table, or those that a column gives."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from gkg_mcp.discovery.column_stats import Profile, profile_of
from gkg_mcp.discovery.graph_data.node_lists import NODE_WORDS
from gkg_mcp.discovery.name_parsing import subject_of, unused, words_of
from gkg_mcp.discovery.table_metadata import NodeList
from gkg_mcp.engine.protocol import Engine, Statement, literal, quote

MOST_NAMES = 200
ANY_NODE = "Node"


@dataclass(frozen=True)
class Labelled:
    """The nodes of one label in one table. `profile` is of their rows and columns alone.

    `condition` picks those from `all_rows`, and `entry_keys` say the same in a graph file.
    """

    label: str
    profile: Profile
    role: NodeList
    all_rows: str
    condition: str = ""
    entry_keys: tuple[tuple[str, str], ...] = ()


def labelled_nodes(profiles: Sequence[Profile], engine: Engine) -> Iterator[Labelled]:
    lists = {one: role for one in profiles if isinstance(role := one.table.role, NodeList)}
    for profile, role in lists.items():
        label = pascal_case(role.label) or _table_label(profile, is_alone=len(lists) == 1)
        by_column = list(_by_column(profile, role, label, engine)) if role.label_column else []
        yield from by_column or [Labelled(label, profile, role, profile.table.relation)]


def pascal_case(name: str) -> str:
    """A name that is fit to be a label stays as it is."""
    if re.fullmatch(r"[A-Z][A-Za-z0-9_]*", name):
        return name
    label = "".join(map(str.capitalize, words_of(name)))
    return f"{ANY_NODE}{label}" if label[:1].isdigit() else label


def _table_label(profile: Profile, *, is_alone: bool) -> str:
    """Beside `nodes`, the rest of a lone file's name is that of the data set."""
    words, role = words_of(profile.table.name), profile.table.role
    is_declared = isinstance(role, NodeList) and not role.space
    if is_alone and (NODE_WORDS.intersection(words) or not is_declared):
        return ANY_NODE
    rest = "_".join(word for word in words if word not in NODE_WORDS)
    return pascal_case("_".join(subject_of(rest))) or ANY_NODE


def _by_column(
    profile: Profile, role: NodeList, unlabelled: str, engine: Engine
) -> Iterator[Labelled]:
    table, text = profile.table, f"ifNull(toString({quote(role.label_column)}), '')"
    if role.label_column not in table.columns:
        return
    counts = ", ".join(f"count({quote(name)})" for name in table.columns)
    sql = f"SELECT {text}, count(), [{counts}] FROM {table.relation} GROUP BY 1 ORDER BY 1"
    groups = engine.select(Statement(f"{sql} LIMIT {MOST_NAMES + 1}"))
    if len(groups) > MOST_NAMES:
        return
    # A node has one label here. Of several, the most used one says best what it is.
    uses = Counter[str]()
    for value, rows, _ in groups:
        uses.update(dict.fromkeys(_names_in(value), rows))
    values: dict[str, list[str]] = {}
    filled: dict[str, set[str]] = {}
    for value, _, counted in groups:
        label = max(_names_in(value), key=uses.__getitem__, default=unlabelled)
        values.setdefault(label, []).append(value)
        names = (name for name, count in zip(table.columns, counted, strict=True) if count)
        filled.setdefault(label, {role.key}).update(names)
    for label, held in values.items():
        condition = f"{text} IN ({', '.join(map(literal, held))})"
        is_plain = len(held) == 1 and len(_names_in(held[0])) == 1
        kept = filled[label] - ({role.label_column} if is_plain else set())
        rows_of_label = replace(
            table,
            relation=f"(SELECT * FROM {table.relation} WHERE {condition})",
            columns={name: kind for name, kind in table.columns.items() if name in kept},
        )
        by_value = ("label_column", role.label_column), ("label_value", held[0])
        keys = by_value if is_plain else (("filter", condition),)
        measured = profile_of(rows_of_label, engine)
        yield Labelled(label, measured, role, table.relation, condition, keys)


def _names_in(value: str) -> list[str]:
    return list(filter(None, map(pascal_case, re.split("[:;]", value))))


def with_labels_apart(nodes: Sequence[Labelled]) -> list[Labelled]:
    """Tables may share a label only if they share a space, or their keys could clash."""
    names: dict[tuple[str, str], str] = {}
    for one in nodes:
        if (one.label, one.role.space) not in names:
            names[one.label, one.role.space] = unused(one.label, names.values(), "")
    return [replace(one, label=names[one.label, one.role.space]) for one in nodes]
