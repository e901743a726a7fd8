"""Random GFQL filters. Their values are mostly ones that the data holds."""

import re
from datetime import timedelta
from zoneinfo import ZoneInfo

from tests.gfql_oracle.predicates import CALENDAR, ORDERINGS, REGEXES
from tests.oracle.generate.filters import is_ordered, random_value
from tests.oracle.generate.graphs import MOMENTS

PATTERNS = ["a", "^a", "b$", "a.b", r"a\.b", "[A-Z].*", "é|ж|b a", "[0-9]+", "x.y", "^y", ".mile"]
ZONES = ["UTC", "America/New_York", "Asia/Kolkata"]


def random_test(dice, field):
    def value():
        return random_operand(dice, field)

    kind = field.column.kind
    if kind == "text" and dice.chance(0.5):
        return text_test(dice, field)
    if kind in ("date", "timestamp") and dice.chance(0.25):
        return {"type": dice.pick(CALENDAR)}
    if is_ordered(field.column) and dice.chance(0.3):
        return {"type": dice.pick(ORDERINGS), "val": value()}
    if is_ordered(field.column) and dice.chance(0.15):
        ends = {"lower": value(), "upper": value()}
        return {"type": "Between"} | ends | dice.maybe(0.5, inclusive=dice.chance(0.5))
    if dice.chance(0.08):
        return {"type": "AllOf", "predicates": [{"type": "NE", "val": value()} for _ in "12"]}
    options = [value() for _ in range(dice.randint(0, 4))] + [None] * dice.chance(0.2)
    return dice.pick(
        [
            random_value(dice, field),
            {"type": dice.pick(["EQ", "NE", "NE"]), "val": None if dice.chance(0.1) else value()},
            {"type": "IsIn", "options": options},
            {"type": dice.pick(["IsNull", "IsNA", "NotNull", "NotNA"])},
        ]
    )


def random_operand(dice, field):
    held = [one for one in field.values if one is not None]
    if field.column.kind not in ("date", "timestamp") or not held or dice.chance(0.2):
        return random_value(dice, field)
    value = dice.pick(held)
    if field.column.kind == "date" or dice.chance(0.3):
        return {"type": "date", "value": value.isoformat()[:10]}
    value += timedelta(microseconds=dice.pick([0, 0, 0, 1, 500_000]))
    if dice.chance(0.3):
        return {"type": "time", "value": dice.pick([value.time().isoformat(), MOMENTS[4][11:19]])}
    zone = dice.pick(ZONES)
    local = value.astimezone(ZoneInfo(zone)).replace(tzinfo=None).isoformat()
    return {"type": "datetime", "value": local} | dice.maybe(0.5 + (zone != "UTC"), timezone=zone)


def text_test(dice, field):
    def part(kind):
        text, cut = random_value(dice, field), dice.randint(1, 3)
        text = text[-cut:] if kind == "Endswith" else text[:cut]
        return text.swapcase() if dice.chance(0.3) else text

    kind = dice.pick([*REGEXES, "Contains", "Startswith", "Endswith"])
    test = {"type": kind} | dice.maybe(0.4, case=False) | dice.maybe(0.3, na=dice.chance(0.7))
    if kind not in REGEXES:
        return test | {"pat": dice.pick([part(kind), [part(kind), part(kind)]])}
    if kind == "Contains" and dice.chance(0.4):
        return test | {"pat": part(kind), "regex": False}
    flags = dice.pick([re.IGNORECASE, re.MULTILINE, re.DOTALL])
    return test | {"pat": dice.pick(PATTERNS)} | dice.maybe(0.3, flags=int(flags))


def random_query(dice, fields, nesting=2):
    if nesting and dice.chance(0.35):
        one, other = (random_query(dice, fields, nesting - 1) for _ in "12")
        return dice.pick([f"({one} and {other})", f"({one} or {other})", f"not ({one})"])
    name = dice.pick(fields)
    values = [random_value(dice, fields[name]) for _ in range(dice.randint(1, 3))]
    sign = dice.pick(["==", "!=", "in", "not in", *["<", ">="] * is_ordered(fields[name].column)])
    return f"{name} {sign} {values if sign.endswith('in') else values[0]!r}"
