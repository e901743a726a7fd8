"""A secured graph as it is stored, and a copy of those tables with a caller's hidden part deleted.

All of the copy is public, and it has no authorizer and no old versions. So its answers owe nothing
to the code that hides, and hiding too much shows as plainly as hiding too little.
"""

from dataclasses import replace

from tests.oracle.storage import STORAGES, Storage, coupled_edges, versions
from tests.oracle.storage.edges import ENDS
from tests.oracle.storage.layouts import laid_out
from tests.promise.secured import EDGE, NODE, shape

MAPPINGS = ("property_mappings", "from_node_properties", "to_node_properties")


def replacing_sorted_by_path(stored):
    """A node that moves to another path leaves a version behind, which FINAL keeps."""
    stored = versions.replacing_sorted_wider(stored)
    for table in stored.tables.values():
        if NODE.path in table.columns:
            table.engine = table.engine.replace("ORDER BY (tenant,", f"ORDER BY ({NODE.path},")
    return stored


SORTED_BY_PATH = replace(
    STORAGES[-1], name="replacing_sorted_by_path", history=replacing_sorted_by_path
)
SECURED_STORAGES: tuple[Storage, ...] = (*STORAGES, SORTED_BY_PATH, coupled_edges.STORAGE)


def without(hidden, graph, storage):
    """The graph's tables, less the elements with the marks `hidden`."""
    stored = laid_out(graph, storage.nodes, storage.edges)
    for table in stored.tables.values():
        # A row that stays whole keeps its place, by which coupled edges find each other.
        left = [remains(row, hidden) for row in table.rows]
        intact = [row if some == [row] else {} for row, some in zip(table.rows, left, strict=True)]
        parts = [one for row, some in zip(intact, left, strict=True) if not row for one in some]
        table.rows = [*intact, *parts]
    if storage is coupled_edges.STORAGE:
        coupled_edges.coupled(stored, graph)
    for table in stored.tables.values():
        table.rows = list(filter(None, table.rows))
    return stored


def whole(secured, storage):
    stored = without((), secured.graph, storage)
    for entry, rule in entries(stored, secured):
        entry["access"] = access(entry, rule)
        entry["property_info"] = for_admins(rule.admin_only)
        unmap(entry, {NODE.mark, EDGE.mark})
    return storage.history(stored) if storage.history else stored


def copy_for(caller, secured, storage):
    stored = without(secured.hidden_from(caller), secured.graph, storage)
    for entry, rule in entries(stored, secured):
        entry["access"] = {"public": True}
        # An admin's copy keeps the flags, which also bear on the choice of a node's label.
        entry["property_info"] = for_admins(rule.admin_only - rule.kept_from(caller))
        unmap(entry, {NODE.mark, EDGE.mark, *rule.kept_from(caller)})
    for name, table in stored.tables.items():
        if name.startswith("denormalized_"):
            keys = [one for one in table.columns if one.rstrip("123") in ENDS]
            table.columns |= {one: table.columns[one]._replace(nullable=True) for one in keys}
    return stored


def entries(stored, secured):
    for entry in stored.nodes:
        yield entry, secured.rules[entry["label"]]
    for entry in stored.edges:
        yield entry, secured.rules[shape(entry["property_mappings"])]


def access(entry, rule):
    path, org, _ = NODE if "label" in entry else map(entry["property_mappings"].get, EDGE)
    written = {"path_column": path} if rule.floor else {}
    written |= {"required_role": rule.floor} if rule.floor not in (None, "reporter") else {}
    written |= {"org_column": org} if rule.by_org else {}
    written |= {"ability": "read"} if rule.ability else {}
    return written or {"public": True}


def for_admins(names):
    return {name: {"admin_only": True} for name in sorted(names)}


def unmap(entry, names):
    for key in entry.keys() & MAPPINGS:
        entry[key] = {name: column for name, column in entry[key].items() if name not in names}
    if "default_columns" in entry:
        entry["default_columns"] = [one for one in entry["default_columns"] if one not in names]


def remains(row, hidden):
    """The rows that are left of one, when the elements with the marks `hidden` are deleted."""
    marks = [name for name in row if name.endswith((NODE.mark, EDGE.mark))]
    gone = [name for name in marks if row[name] in hidden]
    if NODE.mark in gone:
        return []
    if NODE.mark in row:
        foreign_keys = tuple(name.removesuffix(EDGE.mark) for name in gone)
        return [{name: cell for name, cell in row.items() if not name.startswith(foreign_keys)}]
    if not gone:
        return [row]
    # A node that is embedded in the row of a hidden edge stays, in a row with no other end.
    embedded = [end for end in ENDS if f"{end}:{NODE.mark}" in {*marks} - {*gone}]
    return [{name: cell for name, cell in row.items() if name.startswith(end)} for end in embedded]
