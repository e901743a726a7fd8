"""The command line: one module a command, imported only when it is the one that runs."""

import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from gkg_mcp.cli.streams import report, use_utf8
from gkg_mcp.errors import Code, GkgError

COMMANDS = {
    "serve": "Run the MCP server, on stdio or over HTTP.",
    "demo": "Start the server, ask it a few questions, and show the answers.",
    "install": "Add the server to a host, such as Claude Desktop, Codex or VS Code.",
    "uninstall": "Take the server out of a host again.",
    "doctor": "Check each installed entry and each named graph.",
    "query": "Run one query.",
    "schema": "Show what a graph holds.",
    "encode": "Convert a response between RAW and GOON.",
    "check": "Validate a graph file and its tables.",
    "discover": "Print a graph file for files, or for a server's tables.",
    "import": "Make a named graph from your own data.",
    "refresh": "Import a named graph again, once or at an interval.",
    "graphs": "List or remove named graphs.",
    "token": "Sign a token for a secured graph.",
    "explore": "Open a local web page that shows what an agent sees.",
    "eval": "Measure tokens and answer accuracy, GOON against RAW.",
}

FAILED, WRONG_CALL, INTERRUPTED = 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    use_utf8()
    try:
        _dispatch(arguments)
        sys.stdout.flush()
    except GkgError as error:
        report("error", error.problems)
        wrong_call = all(problem.code == Code.INVALID_SETTING for problem in error.problems)
        sys.exit(WRONG_CALL if wrong_call else FAILED)
    except BrokenPipeError:
        _discard_output()  # A reader such as `head` has seen enough.
    except OSError as error:
        _discard_output()
        report("error", [error])
        sys.exit(FAILED)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception as error:
        report("internal error", [repr(error)])
        sys.exit(FAILED)
    sys.exit(0)


def _dispatch(arguments: Sequence[str] | None) -> None:
    from cyclopts import App, Parameter

    app = App(
        name="gkg-mcp",
        help="Query ClickHouse tables as a graph, from an LLM agent or a shell.",
        version=_version,
        default_parameter=Parameter(negative=()),
        result_action="return_value",
    )
    for place, (name, summary) in enumerate(COMMANDS.items()):
        module = "importing" if name == "import" else name  # a keyword cannot name a module
        app.command(f"gkg_mcp.cli.{module}:{module}", name=name, help=summary, sort_key=place)
    app(arguments)


def _version() -> str:
    from importlib.metadata import version

    return f"gkg-mcp {version('gkg-mcp')}"


def _discard_output() -> None:
    """Python flushes stdout once more as it exits, which would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
