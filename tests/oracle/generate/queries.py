"""Random valid queries of every type."""

from tests.oracle.evaluator import evaluate
from tests.oracle.evaluator.aggregation import aggregate_name, group_keys, key_name, summaries
from tests.oracle.evaluator.answer import listed
from tests.oracle.evaluator.matches import Pattern
from tests.oracle.evaluator.steps import can_join
from tests.oracle.generate.filters import (
    NUMBERS,
    Field,
    is_ordered,
    random_filters,
    random_selection,
)
from tests.oracle.generate.graphs import PROPERTIES
from tests.oracle.generate.patterns import (
    DIRECTIONS,
    NODE_ALIASES,
    random_columns,
    random_pattern,
    random_types,
)

UNITS = {"date": ["day", "week", "month", "quarter", "year"]}
UNITS["timestamp"] = ["minute", "hour", *UNITS["date"]]
COLUMN_NAMES = ["total", "x", "c0", "g0", "order", "value", "n", "k", "limit"]


def random_query(dice, graph):
    """One that finds nothing shows little, so it is mostly drawn again."""
    draw = dice.pick([traversal] * 4 + [aggregation] * 4 + [path_finding, neighbors])
    while True:
        query = {"query_type": draw.__name__} | draw(dice, graph)
        total = evaluate(graph, query | {"cursor": {}}).pagination[1]
        if (total and has_matches(graph, query)) or dice.chance(0.15):
            return query | random_page(dice, total)


def has_matches(graph, query):
    """An aggregation with no groups has its one row even when nothing matches."""
    return query["query_type"] != "aggregation" or bool(Pattern(graph, query).matches())


def random_page(dice, total):
    """Pages of a row or two make the order of the rows visible."""
    page = dice.maybe(0.35, limit=dice.pick([1, 2, 3, max(1, min(total, 1000)), 1000]))
    if dice.chance(0.45):
        last = min(total, page.get("limit", total))
        offset = dice.randint(0, last + 1 if dice.chance(0.1) else max(last - 1, 0))
        size = dice.pick([1, 1, 2, 3, 1000])
        page["cursor"] = dice.maybe(0.85, offset=offset) | dice.maybe(0.85, page_size=size)
    return page


def random_order(dice, names):
    terms = [dice.pick(["", "-"]) + name for name in dice.some(names, 1, 2)]
    return dice.maybe(0.5 if terms else 0, order_by=terms if len(terms) != 1 else terms[0])


def scalars(visible):
    """The fields that can be sorted and grouped by, under their `alias.property`."""
    return {
        f"{alias}.{name}": field
        for alias, fields in visible.items()
        for name, field in fields.items()
        if field.column.kind != "list"
    }


def traversal(dice, graph):
    pattern, visible = random_pattern(dice, graph)
    return pattern | random_order(dice, scalars(visible))


def aggregation(dice, graph):
    query, visible = random_pattern(dice, graph)
    fields, names = scalars(visible), dice.shuffled(COLUMN_NAMES)
    nodes = [spec["id"] for spec in query["nodes"] if spec["id"] in visible]
    single = [name for name, field in fields.items() if not field.column.parts]
    keys = dict.fromkeys(
        dice.pick(nodes if dice.chance(0.4) else single) for _ in range(dice.pick([0, 1, 1, 1, 2]))
    )
    if keys:
        query["group_by"] = [random_key(dice, key, fields.get(key), names) for key in keys]
    calls = [random_call(dice, graph, query, visible) for _ in range(dice.randint(1, 3))]
    query["aggregations"] = [
        {function: target} | dice.maybe(0.4, **{"as": names.pop()})
        for function, target in dict.fromkeys(calls)
    ]
    columns = [*map(key_name, group_keys(query)), *map(aggregate_name, query["aggregations"])]
    whole = [key["key"] for key in group_keys(query) if "truncate" not in key]
    determined = [name for name in fields if name in whole or name.partition(".")[0] in whole]
    query |= random_order(dice, columns + dice.some(determined, 0, 1))
    if dice.chance(0.3) and (outputs := output_fields(graph, query)):
        query["having"] = random_filters(dice, outputs)
    return query


def random_key(dice, key, field, names):
    units = UNITS.get(field.column.kind) if field else None
    extra = dice.maybe(0.8, truncate=dice.pick(units)) if units else {}
    extra |= dice.maybe(0.2, **{"as": names.pop()})
    return {"key": key} | extra if extra else key


def random_call(dice, graph, query, visible):
    if dice.chance(0.4):
        return dice.pick(["count"] * 4 + ["count_distinct"]), dice.pick(visible)
    if dice.chance(0.2):
        return "count", "*"
    columns = {name: field.column for name, field in scalars(visible).items()}
    for spec in query["nodes"]:
        if spec["id"] in visible:
            columns[spec["id"]] = graph.entities[spec["entity"]].key
    target, column = dice.pick(columns.items())
    functions = ["count", "count_distinct"] + ([] if column.parts else ["collect"])
    functions += ["min", "max"] if is_ordered(column) else []
    functions += ["sum", "avg", "median", "p95"] * 2 if column.kind in NUMBERS else []
    return dice.pick(functions), target


def output_fields(graph, query):
    """The columns of an aggregation that `having` can test, each typed by the values in it."""
    kinds = {"int": "key", "float": "score", "Decimal": "price", "str": "name", "bool": "flag"}
    kinds |= {"date": "day", "datetime": "seen"}
    rows = [cells for cells, _ in summaries(Pattern(graph, query), query)]
    return {
        name: Field(PROPERTIES[kinds[type(value).__name__]], [row[name] for row in rows])
        for cells in rows
        for name, value in cells.items()
        if type(value).__name__ in kinds
    }


def random_end(dice, graph, alias):
    entity = graph.entities[dice.pick(graph.entities)]
    spec = {"id": alias, "entity": entity.name}
    return spec | random_selection(dice, entity, 0.9) | random_columns(dice, entity)


def random_reach(dice, graph):
    """The edges that a path or the neighbors may take."""
    types = listed(random_types(dice, graph))
    return dice.maybe(0.6, direction=dice.pick(DIRECTIONS)) | dice.maybe(0.4, rel_types=types)


def random_options(dice):
    return dice.maybe(0.3, options={"dynamic_columns": dice.pick(["default", "*"])})


def path_finding(dice, graph):
    start, end = (random_end(dice, graph, alias) for alias in dice.some(NODE_ALIASES, 2, 2))
    kind = dice.pick(["shortest", "all_shortest", "all_shortest", "any"])
    path = {"type": kind, "from": start["id"], "to": end["id"]} | random_reach(dice, graph)
    path |= dice.maybe(0.6, max_depth=dice.pick([1, 2, 3, 5, 10]))
    reach = path.get("rel_types", "*"), path.get("direction", "outgoing")
    if not can_join(graph, *reach, [1, path.get("max_depth", 4)], start["entity"], end["entity"]):
        return path_finding(dice, graph)
    return {"nodes": dice.shuffled([start, end]), "path": path} | random_options(dice)


def neighbors(dice, graph):
    centre = random_end(dice, graph, dice.pick(NODE_ALIASES))
    around = random_reach(dice, graph) | dice.maybe(0.5, node=centre["id"])
    reach = around.get("rel_types", "*"), around.get("direction", "both")
    if not any(can_join(graph, *reach, [1, 1], centre["entity"], to) for to in graph.entities):
        return neighbors(dice, graph)
    return {"nodes": [centre], "neighbors": around} | random_options(dice)
