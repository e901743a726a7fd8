"""How GOON writes a value, a name and a key, so that data can never pass for structure."""

import re
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from gkg_mcp.response.exact_json import write_json, write_scalar
from gkg_mcp.response.model import SPACED_TIME, Key, NodeRef, PlainText, Value
from gkg_mcp.response.node_key_text import key_text, simple_key

LITERALS = {"true": True, "false": False, "null": None}
NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")

_BARE = re.compile(r"[A-Za-z0-9_\-:./@+]+")
# A name or a key may start a line, where "@" would open a section.
_BARE_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_\-./@+]*")
_BARE_COMPOSITE = re.compile(r"(?!@)[A-Za-z0-9_\-:./@+|\\]+")
_UNSAFE = re.compile("[\\\\\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_REPLACEMENTS = {"\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"} | dict.fromkeys(
    map(chr, range(0xD800, 0xE000)), "\ufffd"
)


def escape(text: str) -> str:
    """The text on one line. Control characters that have no escape are dropped."""
    return _UNSAFE.sub(lambda found: _REPLACEMENTS.get(found[0], ""), text)


def quote(text: str) -> str:
    return '"' + escape(text).replace('"', '\\"') + '"'


def write_value(value: Value) -> str:
    """`merged`, `"Fix it"`, `42`, `"42"`, `null`; a list or a map as its JSON text, quoted."""
    if isinstance(value, str):
        if _is_bare(value):
            return value
        return value.replace(" ", "T") if is_spaced_time(value) else quote(value)
    if value is None or isinstance(value, (int, float, Decimal)):
        return write_scalar(value)
    return quote(write_json(value))


@lru_cache(maxsize=4096)
def write_name(name: str) -> str:
    """The name of an entity, a property or a column: `full_path`, `"Unit Price"`."""
    return name if _BARE_NAME.fullmatch(name) else quote(name)


def write_relationship(name: str) -> str:
    """A relationship's name, which for hops over several types is `A|B`."""
    return name if all(map(_BARE_NAME.fullmatch, name.split("|"))) else quote(name)


def write_key(key: Key) -> str:
    """`42`, `AUS`, `"007"`, `12|7`. Without its quotes, it is the RAW id."""
    if isinstance(key, int):
        return str(key)
    text = key_text(key)
    if isinstance(key, tuple) and len(key) > 1:
        return text if _BARE_COMPOSITE.fullmatch(text) else quote(text)
    is_bare = (_is_bare(text) and text[0] != "@") or isinstance(simple_key(text), int)
    return text if is_bare else quote(text)


def write_ref(ref: NodeRef) -> str:
    return f"{write_name(ref.type)}:{write_key(ref.id)}"


def _is_bare(text: str) -> bool:
    return bool(_BARE.fullmatch(text)) and text not in LITERALS and not NUMBER.fullmatch(text)


def is_spaced_time(text: str) -> bool:
    if isinstance(text, PlainText) or not SPACED_TIME.fullmatch(text):
        return False
    try:
        datetime.fromisoformat(text)
    except ValueError:
        return False
    return True
