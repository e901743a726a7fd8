"""Checks a query against the request model, and explains each error in plain words."""

from collections.abc import Iterator
from functools import reduce
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from gkg_mcp.errors import Code, Problem, nearest
from gkg_mcp.languages.json import common_mistakes, request_model
from gkg_mcp.languages.json.request_model import Query
from gkg_mcp.plan.problems import MOST, inside, shown

_OBJECTS: dict[str, tuple[str, type[request_model.Model]]] = {
    "query": ("A query", Query),
    "nodes": ("A node", request_model.Node),
    "id_range": ("A range", request_model.IdRange),
    "relationships": ("A relationship", request_model.Relationship),
    "path": ("A path", request_model.Path),
    "neighbors": ('"neighbors"', request_model.Neighbors),
    "group_by": ("A group key", request_model.Grouping),
    "aggregations": ("An aggregate", request_model.Measure),
    "cursor": ("A cursor", request_model.Cursor),
    "options": ('"options"', request_model.Display),
}

_FORMS = {
    "nodes": 'Write "nodes": [{"id": "n", "entity": name}]; get_schema lists the entities.',
    "nodes.id": '"id" is an alias that you choose, such as "u". Keys go in "node_ids".',
    "entity": '"entity" is one entity\'s name, from get_schema.',
    "id_range": 'Write {"start": 1, "end": 9}.',
    "relationships": 'Write {"type": name, "from": alias, "to": alias}.',
    "relationships.type": '"type" is a relationship\'s name, a list of names, or "*" for any.',
    "from": '"from" is the alias ("id") of a node in "nodes".',
    "to": '"to" is the alias ("id") of a node in "nodes".',
    "hops": 'Write "hops": [min, max], from 1 to 10. A walk of 0 edges needs its own query.',
    "filters": 'Write one object: {property: value, property: {"gte": value}}.',
    "having": 'Write one object: {output_column: {"gte": value}}.',
    "columns": 'Write a list of property names, or "*".',
    "path": 'Write {"type": "shortest", "from": alias, "to": alias}.',
    "neighbors": 'Write {"direction": "both"}.',
    "group_by": 'Write "alias", "alias.property" or {"key": "alias.property", "truncate": "day"}.',
    "aggregations": 'Write {"count": alias} or {"sum": "alias.property", "as": name}.',
    "order_by": 'Write "alias.property" or an output column, with "-" in front for descending.',
    "limit": 'Leave it out for 30 rows, or page with "cursor".',
    "cursor": 'Write {"offset": 0, "page_size": 30}.',
}

EXPECTED = {
    "string_type": "text",
    "list_type": "a list",
    "dict_type": "an object",
    "model_type": "an object",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
}


def read_structure(query: dict[str, Any]) -> tuple[Query | None, list[Problem]]:
    """The problems of structure, and the query without the keys that have them, if it can stand."""
    try:
        return Query.model_validate(query), []
    except ValidationError as error:
        faults = error.errors(include_url=False)[: 4 * MOST]
    problems = list(_problems(faults))
    for fault in faults:
        _drop(query, fault["loc"])
    try:
        return Query.model_validate(query), problems
    except ValidationError:
        return None, problems


def _problems(faults: list[ErrorDetails]) -> Iterator[Problem]:
    unknown = {one["loc"]: _unknown_key(one) for one in faults if one["type"] == "extra_forbidden"}
    for fault in faults:
        *holder, key = place = fault["loc"]
        if place in unknown:
            yield unknown[place]
        elif fault["type"] != "missing" or not any(
            list(other[:-1]) == holder and f'"{key}"?' in problem.message
            for other, problem in unknown.items()
        ):
            code, cause = _cause(fault)
            message = f"{cause} {_form(place)}" if code is Code.INVALID_QUERY else cause
            yield Problem(code, message.strip(), reduce(inside, place, ""))


def _unknown_key(fault: ErrorDetails) -> Problem:
    *_, holder, key = "query", *(step for step in fault["loc"] if isinstance(step, str))
    noun, model = _OBJECTS[holder]
    known = [field.alias or name for name, field in model.model_fields.items()]
    told = common_mistakes.correction(key, common_mistakes.KEYS.get(holder, {}))
    if told is None and (close := nearest(key, known, 1)):
        told = f'Did you mean "{close[0]}"?'
    if told is None:
        told = f"Valid: {', '.join(known)}."
        told += ' A property is tested inside "filters".' if holder == "nodes" else ""
    at = reduce(inside, fault["loc"], "")
    return Problem(Code.UNKNOWN_KEY, f"{noun} has no key {shown(key)}. {told}", at)


def _cause(fault: ErrorDetails) -> tuple[Code, str]:
    kind, bounds, given = fault["type"], fault.get("ctx", {}), shown(fault["input"])
    key = [step for step in fault["loc"] if isinstance(step, str)][-1]
    match kind:
        case "missing":
            return Code.INVALID_QUERY, f'"{key}" is missing.'
        case "too_short" | "too_long" if key == "hops":
            return Code.INVALID_QUERY, '"hops" holds two numbers.'
        case "too_short":
            return Code.INVALID_QUERY, f'"{key}" is empty.'
        case "too_long":
            most = bounds["max_length"]
            return Code.LIMIT_EXCEEDED, f"A query has at most {most} {key}. Split it."
        case "string_too_long":
            return Code.LIMIT_EXCEEDED, f"A name has at most {bounds['max_length']} characters."
        case "less_than_equal":
            return Code.LIMIT_EXCEEDED, f'"{key}" is at most {bounds["le"]:,}, and this is {given}.'
        case "greater_than_equal":
            expected = f"{bounds['ge']} or more"
        case "enum" | "literal_error":
            expected = bounds["expected"].replace("'", '"')
        case _:
            expected = str(bounds.get("error") or EXPECTED.get(kind, "another value"))
    return Code.INVALID_QUERY, f"Expected {expected}, not {given}."


def _form(place: tuple[int | str, ...]) -> str:
    keys = [step for step in place if isinstance(step, str)]
    names = [".".join(keys), keys[-1]]
    if keys[0] == "aggregations" or keys[-1] == "key":
        names.append(keys[0])
    return next((_FORMS[name] for name in names if name in _FORMS), "")


def _drop(query: dict[str, Any], place: tuple[int | str, ...]) -> None:
    """Removes the innermost key on the way to `place`."""
    last = max(index for index, step in enumerate(place) if isinstance(step, str))
    holder: Any = query
    for step in place[:last]:
        if isinstance(holder, dict) and step not in holder:
            return
        holder = holder[step]
    holder.pop(place[last], None)
