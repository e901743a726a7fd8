"""JSON with exact decimals, sorted keys and no bare NaN or infinity, minified to one line."""

import json
import math
import re
from collections.abc import Mapping
from decimal import Decimal
from json.encoder import encode_basestring

from gkg_mcp.response.model import Value

# JSON allows these bare, but they break a line, drive a terminal or are not valid UTF-8.
_UNSAFE = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def is_non_finite(value: object) -> bool:
    if isinstance(value, float):
        return not math.isfinite(value)
    return isinstance(value, Decimal) and not value.is_finite()


def is_nan(value: object) -> bool:
    if isinstance(value, float):
        return math.isnan(value)
    return isinstance(value, Decimal) and value.is_nan()


def write_json(value: Value) -> str:
    """An infinity is text. A NaN is left out of an object, and is null elsewhere."""
    return _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", _write(value))


def read_json(text: str) -> Value:
    value: Value = json.loads(text, parse_float=read_fraction)
    return value


def write_scalar(value: bool | int | float | Decimal | None) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(value)
    if isinstance(value, float) and math.isfinite(value):
        return repr(value)
    if isinstance(value, Decimal) and value.is_finite():
        digits = f"{value:f}" if value else "0"
        return digits.rstrip("0").rstrip(".") if "." in digits else digits
    if value is None or is_nan(value):
        return "null"
    return "Infinity" if value > 0 else "-Infinity"


def read_fraction(text: str) -> float | Decimal:
    """A float, unless that would be written with other digits."""
    number = float(text)
    return number if repr(number) == text or "e" in text.lower() else Decimal(text)


def _write(value: Value) -> str:
    if isinstance(value, str):
        return encode_basestring(value)
    if value is None or isinstance(value, (int, float, Decimal)):
        is_infinite = is_non_finite(value) and not is_nan(value)
        return f'"{write_scalar(value)}"' if is_infinite else write_scalar(value)
    if isinstance(value, Mapping):
        members = [
            f"{encode_basestring(str(name))}:{_write(value[name])}"
            for name in sorted(value, key=str)
            if not is_nan(value[name])
        ]
        return f"{{{','.join(members)}}}"
    return f"[{','.join(map(_write, value))}]"
