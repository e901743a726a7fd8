"""The base model of GFQL's wire messages, and their validation errors."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import reduce
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails, PydanticCustomError

from gkg_mcp.errors import Code, Problem, QueryError
from gkg_mcp.languages.json.structure_errors import EXPECTED
from gkg_mcp.plan.problems import MOST, advice, inside, shown

_EXPECTED = EXPECTED | {
    "int_type": "a whole number",
    "float_type": "a number",
    "float_parsing": "a number",
}


class Message(BaseModel):
    """Fields that it does not know are kept, and have no meaning."""

    model_config = ConfigDict(extra="allow", frozen=True, strict=True, defer_build=True)

    def to_wire(self) -> dict[str, Any]:
        """The JSON object that it was read from."""
        return {name: _wire(value) for name, value in self if name in self.model_fields_set}


def by_type(*models: type[Message]) -> dict[str, type[Message]]:
    return {name: one for one in models for name in get_args(one.model_fields["type"].annotation)}


def tagged(value: object, models: Mapping[str, type[Message]], noun: str) -> Message:
    """A validator: `value` as the model that its `type` names."""
    if not isinstance(value, dict):
        raise fault(f'Expected {noun}, an object with a "type", not {shown(value)}.')
    name = value.get("type")
    if not isinstance(name, str):
        raise fault(f'Expected {noun}, which has a "type". {advice("", models)}')
    if name not in models:
        raise fault(f"{shown(name)} is not {noun}. {advice(name, models)}", "unknown_type")
    return models[name].model_validate(value)


def fault(message: str, kind: str = "told") -> PydanticCustomError:
    return PydanticCustomError(kind, "{message}", {"message": message})


@contextmanager
def placing(at: str = "") -> Iterator[None]:
    """Raises the faults of a validation as a `QueryError`, with their places under `at`."""
    try:
        yield
    except ValidationError as error:
        faults = error.errors(include_url=False)[:MOST]
        raise QueryError(*(_problem(one, at) for one in faults)) from None


def _problem(details: ErrorDetails, at: str) -> Problem:
    kind, bounds, given = details["type"], details.get("ctx", {}), shown(details["input"])
    place = reduce(inside, details["loc"], at)
    match kind:
        case "told":
            return Problem(Code.INVALID_QUERY, bounds["message"], place or None)
        case "unknown_type":
            return Problem(Code.INVALID_QUERY, bounds["message"], inside(place, "type"))
        case "missing":
            return Problem(Code.INVALID_QUERY, f'"{details["loc"][-1]}" is missing.', place)
        case "extra_forbidden":
            return Problem(Code.UNKNOWN_KEY, "This key has no meaning here. Drop it.", place)
        case "less_than_equal":
            message = f"This is at most {bounds['le']:,}, not {given}."
            return Problem(Code.LIMIT_EXCEEDED, message, place)
        case "greater_than_equal":
            expected = f"{bounds['ge']} or more"
        case "literal_error":
            expected = bounds["expected"].replace("'", '"')
        case _:
            expected = str(bounds.get("error") or _EXPECTED.get(kind, "another value"))
    return Problem(Code.INVALID_QUERY, f"Expected {expected}, not {given}.", place or None)


def _wire(value: object) -> object:
    match value:
        case Message():
            return value.to_wire()
        case dict():
            return {name: _wire(member) for name, member in value.items()}
        case list():
            return list(map(_wire, value))
    return value
