"""`gkg-mcp eval`: one module a subcommand, imported only when it is the one that runs."""

from cyclopts import App

SUBCOMMANDS = {
    "tokens": "Count what each encoding costs. Needs no key or network.",
    "reading": "Ask a model questions about one response, in each encoding.",
    "agent": "Give a model the server and tasks in plain words.",
}

eval = App(name="eval", help="Measure tokens and answer accuracy, GOON against RAW.")
for place, (name, summary) in enumerate(SUBCOMMANDS.items()):
    eval.command(f"gkg_mcp.cli.eval.{name}:{name}", name=name, help=summary, sort_key=place)
eval.command(
    "gkg_mcp.cli.eval.call:call",
    name="call",
    help="Make the tool calls of a model that sits `eval agent` by hand.",
    sort_key=len(SUBCOMMANDS),
)
