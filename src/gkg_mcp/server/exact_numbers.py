"""Keeping every digit of a query's numbers, which the SDK would read as floats."""

import json
from contextlib import suppress
from decimal import Decimal


def with_exact_numbers(message: bytes) -> bytes:
    """The message as it came, unless it is a query with a number that a float would change.

    Then the query is put in quotes, where it means the same and is read by our own parser.
    """
    with suppress(ValueError, ArithmeticError, RecursionError):  # the SDK says what is wrong
        match request := json.loads(message, parse_float=_float_or_decimal):
            case {
                "method": "tools/call",
                "params": {"name": "query_graph", "arguments": dict(arguments)} as params,
            } if _has_decimal(arguments):
                graph = {"graph": arguments.pop("graph")} if "graph" in arguments else {}
                params["arguments"] = graph | {"query": _written(arguments)}
                return _written(request).encode()
    return message


def _float_or_decimal(text: str) -> float | Decimal:
    number, exact = float(text), Decimal(text)
    return number if Decimal(repr(number)) == exact else exact


def _has_decimal(value: object) -> bool:
    if isinstance(value, dict | list):
        return any(map(_has_decimal, value.values() if isinstance(value, dict) else value))
    return isinstance(value, Decimal)


def _written(value: object) -> str:
    match value:
        case dict():
            return "{" + ",".join(f"{_written(key)}:{_written(value[key])}" for key in value) + "}"
        case list():
            return f"[{','.join(map(_written, value))}]"
        case Decimal():
            return str(value)
    return json.dumps(value, ensure_ascii=False)
