"""Whether a node, an edge or a group passes its filters."""

import operator
import re
import unicodedata
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import partial

from tests.oracle.graph import written_id

COMPARISONS = {name: getattr(operator, name) for name in ("eq", "ne", "gt", "lt")}
COMPARISONS |= {"gte": operator.ge, "lte": operator.le}
UNITS = {"h": "hours", "d": "days", "w": "weeks"}


def selected(graph, spec, node, resolve=None):
    """Whether `node` may fill the alias that `spec` describes."""
    span = spec.get("id_range")
    return (
        node.type == spec["entity"]
        and ("node_ids" not in spec or written_id(node.key) in spec["node_ids"])
        and (span is None or span["start"] <= node.key <= span["end"])
        and passes(spec.get("filters", {}), partial(graph.value, node), resolve)
    )


def passes(filters, read, resolve=None):
    """`read` gives the value of a property, and `resolve` that of an `alias.property`."""
    for name, condition in filters.items():
        if name == "any_of":
            held = any(passes(branch, read, resolve) for branch in condition)
        else:
            tests = operators(condition).items()
            held = all(holds(read(name), op, operand, resolve) for op, operand in tests)
        if not held:
            return False
    return True


def operators(condition):
    if condition is None:
        return {"is_null": True}
    if isinstance(condition, list):
        return {"in": condition}
    if isinstance(condition, dict) and "ref" not in condition:
        return condition
    return {"eq": condition}


def holds(value, op, operand, resolve=None):
    if op in ("is_null", "is_not_null"):
        return (value is None) == (operand == (op == "is_null"))
    if isinstance(operand, dict):
        operand = resolve(operand["ref"])
    if value is None or operand is None:
        return op in ("ne", "not_in")
    if op in ("ne", "not_in"):
        return not holds(value, "eq" if op == "ne" else "in", operand)
    if op == "in":
        return any(holds(value, "eq", one) for one in operand)
    if isinstance(value, list):
        return has_member(value, op, operand)
    if op in COMPARISONS:
        return COMPARISONS[op](*comparable(value, operand))
    return TEXT_TESTS[op](value, operand)


def has_member(members, op, operand):
    if op == "contains" and isinstance(operand, str):
        return fold(operand) in map(fold, members)
    return operand in members


def comparable(value, operand):
    if isinstance(value, date) and isinstance(operand, str):
        if relative := re.fullmatch(r"now-(\d+)([hdw])", operand):
            return value, datetime.now(UTC) - timedelta(**{UNITS[relative[2]]: int(relative[1])})
        if len(operand) == len("2026-01-01"):
            day = value.date() if isinstance(value, datetime) else value
            return day, date.fromisoformat(operand)
        moment = datetime.fromisoformat(operand)
        return value, moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    if type(value) in (int, float, Decimal):
        return Decimal(str(value)), Decimal(str(operand))
    return written_id(value), written_id(operand)


def fold(text):
    """Unicode's caseless form, in which an I is an I with or without its dot."""
    return re.sub("i\u0307+", "i", text.casefold().replace("\u0131", "i"))


def words(text):
    found = [""]
    for character in fold(text):
        is_mark = unicodedata.category(character) in ("Mn", "Mc", "Me")
        if character.isalnum() or (is_mark and found[-1]):
            found[-1] += character
        else:
            found.append("")
    return [word for word in found if word]


def has_phrase(text, phrase):
    found, wanted = words(text), words(phrase)
    return any(found[start : start + len(wanted)] == wanted for start in range(len(found)))


TEXT_TESTS = {
    "contains": lambda text, part: fold(part) in fold(text),
    "starts_with": lambda text, part: fold(text).startswith(fold(part)),
    "ends_with": lambda text, part: fold(text).endswith(fold(part)),
    "regex": lambda text, pattern: re.search(pattern, text) is not None,
    "token_match": has_phrase,
    "all_tokens": lambda text, wanted: set(words(wanted)) <= set(words(text)),
    "any_tokens": lambda text, wanted: bool(set(words(wanted)) & set(words(text))),
}
