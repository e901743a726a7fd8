"""Finding a Cypher query and its parameters inside the wrappers that hosts and models add."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.cypher.limits import TEXT_BYTES, TOO_LONG
from gkg_mcp.languages.json.normalization.parsing import decode
from gkg_mcp.languages.json.normalization.unwrapping import unfenced
from gkg_mcp.plan.limits import NESTING, REQUEST_BYTES
from gkg_mcp.plan.problems import clip, shown

# Blank text and `null` count, since beside the keys of a JSON query they stand for no `query`.
_JSON = re.compile(r"""[\s\ufeff"\\]*+(?:[{\[@]|(?:null|true|false|-?\d[\d.]*+|)[\s"\\]*+\Z)""")
_QUOTED = re.compile(r"""(\s*+)(["'`])(.*)\2\s*+""", re.S)
_EMPTY: tuple[object, ...] = (None, "", [], {})
_STARTS_WITH_AT = (
    "A query cannot start with @. Send its text, such as MATCH (n:Label) RETURN n.name "
    "or a JSON object, and not an answer or a file's name: only the command line reads @FILE."
)


@dataclass(frozen=True)
class CypherRequest:
    text: str
    params: Mapping[str, object]


def is_json(text: str) -> bool:
    """Whether the text is meant as JSON, valid or not."""
    return bool(_JSON.match(unfenced(text)))


def cypher_request(request: object, params: object = None) -> CypherRequest | None:
    """None if the request holds no Cypher. Raises `QueryError` if it does, but is not usable.

    >>> cypher_request({"query": "RETURN $n", "params": '{"n": 1}'})
    CypherRequest(text='RETURN $n', params={'n': 1})
    """
    if isinstance(request, CypherRequest):
        return request
    beside: list[tuple[object, object]] = [("params", params)]
    for _ in range(NESTING):
        if isinstance(request, Mapping) and request.get("type") != "Node":  # GFQL's has a `query`
            beside += [(key, value) for key, value in request.items() if key != "query"]
            request = request.get("query")
        elif isinstance(request, bytes | bytearray):
            request = request.decode(errors="surrogateescape")
        elif not isinstance(request, str):
            break
        elif (inner := _inside(request)) is not request:
            if inner is None and request.lstrip().startswith("@"):
                raise QueryError.of(Code.INVALID_JSON, _STARTS_WITH_AT)
            request = inner
        else:
            return CypherRequest(_checked(request), _parameters(beside))
    if params not in _EMPTY:
        message = "Only a Cypher query takes params. Write the values in the JSON query."
        raise QueryError.of(Code.INVALID_QUERY, message, "params")
    return None


def has_no_params(request: Mapping[str, object]) -> bool:
    """Whether it has an empty `params`, which some hosts send with a query in any language."""
    return "params" in request and request["params"] in (*_EMPTY, "{}")


def _inside(text: str) -> object:
    """What one layer of JSON, fence or quotes holds, or else the same text."""
    if text.startswith("\ufeff"):
        return text[1:]
    if (bare := unfenced(text)) != text:
        return bare
    if is_json(text) or text.lstrip().startswith('"'):
        try:
            return decode(text)
        except QueryError:
            if is_json(text):
                return None  # the JSON language says what is wrong
    if quoted := _QUOTED.fullmatch(text):
        return None if is_json(quoted[3]) else f"{quoted[1]} {quoted[3]}"  # at the same column
    return text


def _checked(text: str) -> str:
    """Checked ahead of the parser, so that no graph is opened for a text that cannot run."""
    if _size(text[: TEXT_BYTES + 1], "query") > TEXT_BYTES:
        raise QueryError.of(Code.LIMIT_EXCEEDED, TOO_LONG)
    return text


def _parameters(beside: list[tuple[object, object]]) -> dict[str, object]:
    found: dict[str, object] = {}
    for key, given in beside:
        if given in _EMPTY:
            continue
        if key != "params":
            message = 'Only "params" goes beside a Cypher query. Say the rest in the query itself.'
            raise QueryError.of(Code.UNKNOWN_KEY, message, clip(str(key)))
        for name, value in _as_object(given).items():
            if found.setdefault(name, value) is not value and found[name] != value:
                message = f"The parameter {shown(name)} is given twice, with different values."
                raise QueryError.of(Code.INVALID_QUERY, message, "params")
    return found


def _as_object(params: Any) -> dict[str, object]:
    while isinstance(params, str) and params.lstrip().startswith(("{", '"', "null")):
        params = decode(params, "params")
    if params in _EMPTY:
        return {}
    if not isinstance(params, Mapping):
        message = 'params is an object of values by name, such as {"name": "alice"} for $name.'
        raise QueryError.of(Code.INVALID_VALUE, message, "params")
    named = {str(name).removeprefix("$"): value for name, value in params.items()}
    try:
        written = json.dumps(named, ensure_ascii=False, default=str, skipkeys=True)
    except (RecursionError, ValueError):
        written = None
    if written is None or _size(written, "params") > REQUEST_BYTES:
        message = f"params has at most {REQUEST_BYTES // 1024} KiB, nested {NESTING} deep."
        raise QueryError.of(Code.LIMIT_EXCEEDED, f"{message} Split the query.", "params")
    return named


def _size(text: str, at: str) -> int:
    try:
        return len(text.encode())
    except UnicodeEncodeError:
        message = "This is not valid Unicode. Send whole characters, in UTF-8."
        raise QueryError.of(Code.INVALID_VALUE, message, at) from None
