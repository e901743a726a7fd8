"""An aggregation: one row for each group of matches, in which a node or an edge counts once."""

from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from tests.oracle.evaluator.answer import Row, answer, ascending, ordered
from tests.oracle.evaluator.filters import passes
from tests.oracle.evaluator.matches import Pattern
from tests.oracle.graph import Ref


def aggregation(graph, query):
    pattern = Pattern(graph, query)
    groups = [
        (cells, matches)
        for cells, matches in summaries(pattern, query)
        if passes(query.get("having", {}), cells.__getitem__)
    ]

    def read(group, name):
        cells, matches = group
        return cells[name] if name in cells else pattern.read(matches[0], name)

    default_order = "-" + aggregate_name(query["aggregations"][0])
    groups = ordered(groups, query.get("order_by", default_order), read)
    return answer(graph, query, [row(pattern, query, cells) for cells, _ in groups])


def summaries(pattern, query):
    """The cells and the matches of each group, in the order of the group keys."""
    keys = group_keys(query)
    groups = {} if keys else {(): []}
    for match in pattern.matches():
        values = (truncated(pattern.read(match, key["key"]), key.get("truncate")) for key in keys)
        groups.setdefault(tuple(values), []).append(match)
    grouped_by = [key["key"] for key in keys]
    for values in sorted(groups, key=ascending):
        cells = dict(zip(map(key_name, keys), values, strict=True))
        for spec in query["aggregations"]:
            cells[aggregate_name(spec)] = aggregate(pattern, spec, groups[values], grouped_by)
        yield cells, groups[values]


def row(pattern, query, cells):
    nodes = [
        (cells[key_name(key)], pattern.nodes[key["key"]].get("columns"))
        for key in group_keys(query)
        if isinstance(cells[key_name(key)], Ref)
    ]
    return Row(nodes, cells=cells)


def group_keys(query):
    return [{"key": key} if isinstance(key, str) else key for key in query.get("group_by", [])]


def key_name(key):
    unit = f"_{key['truncate']}" if "truncate" in key else ""
    return key.get("as", key["key"].replace(".", "_") + unit)


def call(spec):
    """The function of an aggregation, and what it is applied to."""
    return next(pair for pair in spec.items() if pair[0] != "as")


def aggregate_name(spec):
    function, target = call(spec)
    return spec.get("as", function if target == "*" else f"{function}_{target.replace('.', '_')}")


def truncated(moment, unit):
    if moment is None or unit is None:
        return moment
    if unit in ("minute", "hour"):
        minute = moment.minute if unit == "minute" else 0
        return moment.replace(minute=minute, second=0, microsecond=0)
    day = moment.date() if isinstance(moment, datetime) else moment
    return {
        "day": day,
        "week": day - timedelta(days=day.weekday()),
        "month": day.replace(day=1),
        "quarter": day.replace(month=(day.month - 1) // 3 * 3 + 1, day=1),
        "year": day.replace(month=1, day=1),
    }[unit]


def aggregate(pattern, spec, matches, grouped_by):
    function, target = call(spec)
    alias, _, property_name = target.partition(".")
    if function == "count" and not property_name and alias in ("*", *grouped_by):
        return sum(map(pattern.complete, matches))
    once_each = {pattern.element(match, alias): pattern.read(match, target) for match in matches}
    values = [value for value in once_each.values() if value is not None]
    if function == "count":
        return len(values)
    values = [value.key if isinstance(value, Ref) else value for value in values]
    if function == "count_distinct":
        return len(set(values))
    return FUNCTIONS[function](values) if values else None


def exactly(value):
    """A float counts as the decimal that is shown for it."""
    return Fraction(repr(value) if isinstance(value, float) else value)


def total(values):
    return float(sum(map(exactly, values))) if isinstance(values[0], float) else sum(values)


def shown(result, values):
    """A float, unless the values are integers and it is wrong within two decimal places."""
    nearest = float(result)
    if type(values[0]) is not int:
        return nearest
    hundredths = int(abs(result) * 100 + Fraction(1, 2)) * (1 if result > 0 else -1)
    exact = Decimal(f"{hundredths}e-2")
    is_wrong = abs(exactly(nearest) * 100 - hundredths) > Fraction(1, 2)
    return exact if is_wrong and float(exact) == nearest else nearest


def mean(values):
    return shown(sum(map(exactly, values)) / len(values), values)


def quantile(values, level):
    ranked = sorted(map(exactly, values))
    below, share = divmod(level * (len(ranked) - 1), 1)
    above = min(below + 1, len(ranked) - 1)
    return shown(ranked[below] + share * (ranked[above] - ranked[below]), values)


FUNCTIONS = {
    "sum": total,
    "min": min,
    "max": max,
    "avg": mean,
    "median": lambda values: quantile(values, Fraction(1, 2)),
    "p95": lambda values: quantile(values, Fraction(95, 100)),
    "collect": lambda values: sorted(set(values)),
}
