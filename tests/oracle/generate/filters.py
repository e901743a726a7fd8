"""Random filters. Their values are mostly ones that the data holds, so that something passes."""

from datetime import timedelta, timezone
from decimal import Decimal
from typing import NamedTuple

from tests.oracle.evaluator.answer import shown
from tests.oracle.evaluator.filters import COMPARISONS, TEXT_TESTS, words
from tests.oracle.generate.graphs import DAYS, TEXTS, VALUES, possible_keys
from tests.oracle.graph import Column, written_id

NUMBERS = ("integer", "float", "decimal")
ODD_NUMBERS = [300, -300, 256, -1, 0, 1.5, 0.105, 2**53, 2**64]
PATTERNS = ["^a", "b$", "a.b", r"a\.b", "[A-Z]", "é|ж", r"^\d+$", "^$", r"\\", "^.mile"]


class Field(NamedTuple):
    """Something that can be filtered on, and the values that it has in the data."""

    column: Column
    values: list


def node_fields(entity):
    fields = {"id": Field(entity.key, [node.key for node in entity.nodes])}
    for name, column in entity.properties.items():
        fields[name] = Field(column, [node.properties[name] for node in entity.nodes])
    return fields


def edge_fields(variants):
    fields = {}
    for variant in variants:
        for name, column in variant.properties.items():
            field = fields.setdefault(name, Field(column, []))
            field.values.extend(edge.properties[name] for edge in variant.edges)
    return fields


def random_selection(dice, entity, share, referable=None):
    """The keys of a node that choose among its entity's nodes; about `share` of them have any."""
    selection = {}
    if dice.chance(share * 0.4):
        keys = [node.key for node in entity.nodes] + [dice.pick(possible_keys(entity.key))]
        selection["node_ids"] = dice.some(map(written_id, keys), 1, 4)
    if entity.key.kind == "integer" and dice.chance(share * 0.15):
        start, end = sorted(dice.choices([*possible_keys(entity.key), 300], k=2))
        selection["id_range"] = {"start": start, "end": end}
    if dice.chance(share * 0.8):
        selection["filters"] = random_filters(dice, node_fields(entity), referable)
    return selection


def random_filters(dice, fields, referable=None, nesting=2):
    """`referable` holds the fields that a `ref` may name, by `alias.property`."""
    names = dice.some(fields, 1, 2 if dice.chance(0.3) else 1)
    if "name" in fields and dice.chance(0.2):
        names = ["name"]
    filters = {name: random_condition(dice, fields[name], referable or {}) for name in names}
    if nesting and dice.chance(0.15):
        count = dice.randint(1, 3)
        branches = [random_filters(dice, fields, referable, nesting - 1) for _ in range(count)]
        return (filters if dice.chance(0.3) else {}) | {"any_of": branches}
    return filters


def random_condition(dice, field, referable):
    kind = field.column.kind
    alike = [
        name
        for name, other in referable.items()
        if other.column.kind == kind != "list" or {kind, other.column.kind} <= set(NUMBERS)
    ]
    if alike and dice.chance(0.25):
        op, ref = (
            dice.pick(COMPARISONS if is_ordered(field.column) else ["eq", "ne"]),
            dice.pick(alike),
        )
        return {"ref": ref} if op == "eq" and dice.chance(0.5) else {op: {"ref": ref}}
    operators = dice.some(operators_for(field.column), 1, 2 if dice.chance(0.2) else 1)
    condition = {op: random_operand(dice, field, op) for op in operators}
    if operators in (["eq"], ["in"]) and dice.chance(0.6):
        return condition[operators[0]]
    return None if condition == {"is_null": True} and dice.chance(0.5) else condition


def is_ordered(column):
    return column.kind not in ("boolean", "list") and not column.parts


def operators_for(column):
    common = ["eq", "ne", "in", "not_in", "is_null", "is_not_null"]
    ordering = ["gt", "gte", "lt", "lte"] if is_ordered(column) else []
    return common + ordering + {"list": ["contains"], "text": [*TEXT_TESTS]}.get(column.kind, [])


def random_operand(dice, field, op):
    if op in ("is_null", "is_not_null"):
        return dice.chance(0.8)
    if op in ("in", "not_in"):
        return [random_value(dice, field) for _ in range(dice.pick([0, 1, 2, 2, 3, 3]))]
    if op == "regex":
        return dice.pick(PATTERNS)
    value = random_value(dice, field)
    if op not in TEXT_TESTS or not isinstance(value, str):
        return value
    if "token" in op:
        value = dice.pick(" -").join(dice.some(words(value) + dice.some("ab", 0, 1) or ["a"], 1, 2))
    elif field.column.kind == "text":
        cut = dice.randint(1, 3)
        value = {"starts_with": value[:cut], "ends_with": value[-cut:]}.get(op, value[1 : cut + 1])
    return value.swapcase() if dice.chance(0.5) else value


def random_value(dice, field):
    """A value as a query writes it in JSON."""
    kind = field.column.kind
    held = [value for value in field.values if value is not None]
    if field.column.parts:
        return written_id(dice.pick([*held, dice.pick(possible_keys(field.column))]))
    value = dice.pick(held if held and dice.chance(0.8) else VALUES[field.column.clickhouse])
    if kind == "list":
        return dice.pick(value or (TEXTS if "String" in field.column.clickhouse else [0, 300]))
    if kind in NUMBERS and dice.chance(0.15):
        return dice.pick(ODD_NUMBERS)
    if kind == "date" and dice.chance(0.15):
        return dice.pick([*DAYS, "1960-05-18", "2200-01-01"])
    if kind == "timestamp":
        return dice.pick(spellings(value))
    return float(value) if isinstance(value, Decimal) else shown(value)


def spellings(moment):
    """Ways to name a moment, and some times near it or far from it."""
    exact = shown(moment)
    elsewhere = moment.astimezone(timezone(timedelta(hours=-5, minutes=-30))).isoformat()
    just_after = shown(moment + timedelta(milliseconds=500))
    day = moment.date().isoformat()
    far = ["1950-01-01", "now-7d", "now-36h", "now-2w"]
    return [*[exact, exact.removesuffix("Z"), elsewhere, day, day, just_after] * 2, *far]
