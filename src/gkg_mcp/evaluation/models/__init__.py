"""Models, through Inspect AI: `connection.connect` opens one and `running.run_task` works it.

Those modules import Inspect, which is an extra, so a command calls `require_inspect` first.
"""

from gkg_mcp.extras import require_extra


def require_inspect() -> None:
    require_extra("evals", "inspect_ai", purpose="Asking a model")
