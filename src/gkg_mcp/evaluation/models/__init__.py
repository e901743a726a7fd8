"""Models, through Inspect AI: `connection.connect` opens one and `running.run_task` works it.

Those modules import Inspect, which is an extra, so a command calls `require_inspect` first.
"""

from importlib.util import find_spec

from gkg_mcp.errors import Code, GkgError


def require_inspect() -> None:
    require_extra("evals", "Asking a model", "inspect_ai")


def require_extra(extra: str, purpose: str, *modules: str) -> None:
    if not all(map(find_spec, modules)):
        message = f"{purpose} needs the {extra} extra. In the clone, run: pip install '.[{extra}]'"
        raise GkgError.of(Code.INVALID_SETTING, message)
