"""Cutting a failing case down, one piece at a time, for as long as it fails in the same way."""

import json
import time
from dataclasses import replace

from gkg_mcp.errors import GkgError
from tests.oracle.database import EMBEDDED
from tests.oracle.graph import Graph
from tests.oracle.storage import standard

# The evaluator takes only valid queries, and leaving out one of these would make another one.
KEPT = {"query_type", "entity", "type", "from", "to", "direction", "start", "end", "ref", "hops"}


def smallest(case, seconds=20):
    ends = time.monotonic() + seconds
    with case.stored() as catalog:
        error = case.actual(catalog).get("error")

    def fails(one, catalog):
        try:
            expected = one.expected()
        except (LookupError, TypeError, ValueError, AttributeError, RuntimeError):
            return False
        actual = one.actual(catalog)
        return actual != expected and actual.get("error") == error

    def fails_when_stored(one):
        try:
            with one.stored() as catalog:
                return fails(one, catalog)
        except GkgError:
            return False

    def cut(case, smaller, test):
        """A piece that had to stay is not tried again."""
        needed = 0
        while time.monotonic() < ends and (left := list(smaller(case))[needed:]):
            if test(left[0]):
                case = left[0]
            else:
                needed += 1
        return case

    for _ in range(2):
        with case.stored() as catalog:
            case = cut(case, simpler_calls, lambda one, catalog=catalog: fails(one, catalog))
        case = cut(case, smaller_graphs, fails_when_stored)
    return case


def simpler_calls(case):
    if case.guarded:
        yield replace(case, guarded=frozenset(), denied=frozenset())
    for one in sorted(case.passes, key=str):
        yield replace(case, passes=case.passes - {one})
    for node in sorted(case.denied):
        yield replace(case, denied=case.denied - {node})
    for query in [*with_fewer_nodes(case.query), *trimmed(case.query)]:
        if is_whole(query):
            yield replace(case, query=query)


def with_fewer_nodes(query):
    for node in query["nodes"] if "relationships" in query else []:
        others = [
            one for one in query["relationships"] if node["id"] not in (one["from"], one["to"])
        ]
        yield query | {"nodes": [n for n in query["nodes"] if n != node], "relationships": others}


def trimmed(value):
    """Copies of a JSON value that each lack one key or one item, and in which nothing is empty."""
    if isinstance(value, dict):
        for key in (key for key in value if key not in KEPT):
            if len(value) > 1:
                yield {name: one for name, one in value.items() if name != key}
            yield from (value | {key: less} for less in trimmed(value[key]))
    elif isinstance(value, list):
        for at, item in enumerate(value):
            if len(value) > 1:
                yield value[:at] + value[at + 1 :]
            yield from ([*value[:at], less, *value[at + 1 :]] for less in trimmed(item))


def is_whole(query):
    """Whether every node has an alias, and the pattern is still in one piece."""
    aliases = [node.get("id") for node in query.get("nodes", [])]
    joins = [{one["from"], one["to"]} for one in query.get("relationships", [])]
    reached = set(aliases if "path" in query else aliases[:1])
    for _ in joins:
        reached = reached.union(*(ends for ends in joins if ends & reached))
    return bool(aliases) and None not in aliases and reached == set(aliases)


def smaller_graphs(case):
    entities, variants = case.graph.entities, case.graph.variants
    graphs = [Graph(entities, rest) for rest in each_left_out(variants)]
    for name, entity in entities.items():
        if all(name not in (one.source, one.target) for one in variants) and len(entities) > 1:
            graphs.append(Graph({k: v for k, v in entities.items() if k != name}, variants))
        for less in smaller_tables(entity, "nodes", case.query):
            graphs.append(Graph(entities | {name: less}, variants))
    for at, variant in enumerate(variants):
        for less in smaller_tables(variant, "edges", case.query):
            graphs.append(Graph(entities, (*variants[:at], less, *variants[at + 1 :])))
    if case.transport is not EMBEDDED:
        yield replace(case, transport=EMBEDDED)
    if case.storage.history:
        yield replace(case, storage=replace(case.storage, name="mixed", history=None))
    if case.storage is not standard:
        yield replace(case, storage=standard)
    yield from (replace(case, graph=graph) for graph in graphs)


def smaller_tables(table, field, query):
    """An entity or a variant without the properties that the query does not name, or a row."""
    rows, text = getattr(table, field), json.dumps(query)
    kept = {*getattr(table, "default_columns", ()), *getattr(table, "key_properties", ())}
    kept |= {name for name in table.properties if f'{name}"' in text}
    if table.properties.keys() - kept:
        thin = tuple(row._replace(properties=only(row.properties, kept)) for row in rows)
        yield replace(table, properties=only(table.properties, kept), **{field: thin})
    yield from (replace(table, **{field: rest}) for rest in each_left_out(rows))


def only(properties, names):
    return {name: value for name, value in properties.items() if name in names}


def each_left_out(items):
    return [items[:at] + items[at + 1 :] for at in range(len(items))]
