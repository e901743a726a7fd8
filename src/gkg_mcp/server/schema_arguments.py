"""Reading the arguments of `get_schema` as models write them."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from gkg_mcp.errors import Code, GkgError, Problem, nearest

NAMES = ("entities", "search", "topic")


@dataclass(frozen=True)
class SchemaArguments:
    entities: tuple[str, ...]
    search: str | None
    topic: str | None


def read_schema_arguments(arguments: Mapping[str, object]) -> SchemaArguments:
    given = {name: value for name, value in arguments.items() if value not in (None, "", [], {})}
    if unknown := [name for name in given if name not in NAMES]:
        raise GkgError(*map(_unknown, unknown[:5]))
    return SchemaArguments(
        _names(given.get("entities", [])), _word(given, "search"), _word(given, "topic")
    )


def _unknown(name: str) -> Problem:
    advice = f"It takes {', '.join(NAMES)}, or nothing."
    if name == "query":
        advice += " To run a query, call query_graph."
    elif alike := nearest(name, NAMES, most=1):
        advice = f'Did you mean "{alike[0]}"?'
    return Problem(Code.UNKNOWN_KEY, f"get_schema has no such argument. {advice}", name[:60])


def _names(value: object) -> tuple[str, ...]:
    """`["A", "B"]`, from that list, its JSON text, or `A, B`."""
    if isinstance(value, str):
        with suppress(ValueError, RecursionError):
            value = json.loads(value) if value.lstrip().startswith("[") else value
    if isinstance(value, str):
        value = value.split(",")
    if isinstance(value, list) and all(isinstance(name, str | None) for name in value):
        return tuple(name.strip() for name in value if name and name.strip())
    raise GkgError.of(Code.INVALID_VALUE, "Expected a list of entity names.", "entities")


def _word(given: Mapping[str, object], name: str) -> str | None:
    match given.get(name):
        case None:
            return None
        case str(word) | [str(word)]:
            return word.strip() or None
    raise GkgError.of(Code.INVALID_VALUE, "Expected one string.", name)
