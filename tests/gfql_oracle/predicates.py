"""Whether one value passes one GFQL predicate, and one element a `filter_dict` or a query."""

import ast
import re
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from tests.oracle.evaluator.filters import holds
from tests.oracle.graph import Ref, written_id

ORDERINGS = {"GT": "gt", "GE": "gte", "LT": "lt", "LE": "lte"}
SIGNS = {ast.Gt: "GT", ast.GtE: "GE", ast.Lt: "LT", ast.LtE: "LE"}
REGEXES = {"Contains": "search", "Match": "match", "Fullmatch": "fullmatch"}
PERIODS = {"Month": 1, "Quarter": 3, "Year": 12}
CALENDAR = ["IsLeapYear", *(f"Is{one}{end}" for one in PERIODS for end in ("Start", "End"))]


def satisfies(row, tests, query=None):
    """A `row` has every property of its type, so one that lacks a name is of another type."""
    tree = ast.parse(query or "True", mode="eval").body
    named = {one.id for one in ast.walk(tree) if isinstance(one, ast.Name)}
    return (
        {*(tests or {}), *named} <= row.keys()
        and all(passes(row[name], test) for name, test in (tests or {}).items())
        and is_true(tree, row)
    )


def is_true(tree, row):
    match tree:
        case ast.BoolOp(op, parts):
            return (all if isinstance(op, ast.And) else any)(is_true(one, row) for one in parts)
        case ast.UnaryOp(ast.Not(), part):
            return not is_true(part, row)
        case ast.Compare(ast.Name(name), [op], [written]):
            operand = ast.literal_eval(written)
            if type(op) in SIGNS:
                return compares(row[name], ORDERINGS[SIGNS[type(op)]], operand)
            options = operand if isinstance(operand, list) else [operand]
            return is_among(row[name], options) == isinstance(op, ast.Eq | ast.In)
    return ast.literal_eval(tree)


def passes(value, test):
    match test:
        case {"type": "EQ", "val": operand}:
            return is_among(value, [operand])
        case {"type": "NE", "val": operand}:
            return value is not None and not is_among(value, [operand])
        case {"type": "IsIn", "options": options}:
            return is_among(value, options)
        case {"type": kind, "val": operand}:
            return compares(value, ORDERINGS[kind], operand)
        case {"type": "Between", "lower": lower, "upper": upper}:
            above, below = ("gte", "lte") if test.get("inclusive", True) else ("gt", "lt")
            return compares(value, above, lower) and compares(value, below, upper)
        case {"type": "AllOf", "predicates": parts}:
            return all(passes(value, one) for one in parts)
        case {"type": "IsNull" | "IsNA" | "NotNull" | "NotNA" as kind}:
            return (value is None) == kind.startswith("Is")
        case {"pat": _}:
            return bool(test.get("na")) if value is None else has_text(value, test)
        case {"type": kind} if kind in CALENDAR:
            return value is not None and is_on_calendar(value, kind)
    return is_among(value, [test])


def is_among(value, options):
    if isinstance(value, Ref):
        key = written_id(value.key)
        return any(str(one) in (str(key), f"{value.type}:{key}") for one in options)
    return any(value is None if one is None else compares(value, "eq", one) for one in options)


def compares(value, op, operand):
    match operand:
        case {"type": "time", "value": text} if value is not None:
            return holds(value.time(), op, time.fromisoformat(text))
        case {"type": "datetime", "value": text}:
            zone = ZoneInfo(operand.get("timezone", "UTC"))
            operand = datetime.fromisoformat(text).replace(tzinfo=zone).astimezone(UTC).isoformat()
        case {"value": text}:
            operand = text
    return holds(value, op, operand)


def has_text(text, test):
    kind, exact = test["type"], test.get("case", True)
    patterns = test["pat"] if isinstance(test["pat"], list) else [test["pat"]]
    if kind in REGEXES and test.get("regex", True):
        flags = test.get("flags", 0) | (0 if exact else re.IGNORECASE)
        return any(getattr(re, REGEXES[kind])(one, text, flags) for one in patterns)
    fold = str if exact else str.lower
    method = {"Startswith": str.startswith, "Endswith": str.endswith}.get(kind, str.__contains__)
    return any(method(fold(text), fold(one)) for one in patterns)


def is_on_calendar(day, kind):
    if kind == "IsLeapYear":
        return day.replace(month=12, day=31).timetuple().tm_yday == 366
    period, end = re.fullmatch("Is(.+)(Start|End)", kind).groups()
    first = day + timedelta(days=end == "End")
    return first.day == 1 and (first.month - 1) % PERIODS[period] == 0
