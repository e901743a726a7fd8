"""The encodings that an eval compares: the baselines, then every GOON layout."""

import json
from collections.abc import Callable, Iterable
from importlib.util import find_spec

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.toon import encode_toon
from gkg_mcp.extras import missing_extra
from gkg_mcp.response.formats import encode
from gkg_mcp.response.goon.layouts import LAYOUTS
from gkg_mcp.response.model import GraphResponse

BASELINE = "raw"

_BASELINES: dict[str, Callable[[GraphResponse], str]] = {
    BASELINE: lambda response: encode(response, "raw"),
    "raw-indented": lambda response: json.dumps(
        json.loads(encode(response, "raw")), indent=2, ensure_ascii=False
    ),
    "toon": encode_toon,
}


def available() -> tuple[str, ...]:
    """Every encoding that can be written here, the baseline first."""
    return tuple(name for name in (*_BASELINES, *LAYOUTS) if name != "toon" or _has_toon())


def choose(names: Iterable[str] | None, option: str = "--encoding") -> tuple[str, ...]:
    """The baseline, then the encodings named, which commas may join. No names means all."""
    wanted = [part.strip() for name in names or () for part in name.split(",") if part.strip()]
    known = available()
    for name in wanted:
        if name == "toon" and name not in known:
            raise GkgError.of(Code.INVALID_SETTING, missing_extra("evals", "TOON"), option)
        if name not in known:
            message = f'There is no encoding "{name}". Choose from: {", ".join(known)}.'
            raise GkgError.of(Code.INVALID_SETTING, message, option)
    return tuple(dict.fromkeys([BASELINE, *wanted])) if wanted else known


def write(name: str, response: GraphResponse, *, full_text: bool = True) -> str:
    """The response in an encoding. With `full_text` off, GOON cuts long values as a server does."""
    if name in _BASELINES:
        return _BASELINES[name](response)
    return encode(response, "goon", name, full_text=full_text)


def _has_toon() -> bool:
    return find_spec("toon_format") is not None
