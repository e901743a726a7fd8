"""Checking a graph file without its tables."""

import re
from collections.abc import Iterator

from gkg_mcp.catalog.graph_file.consistency_checks import check_structure
from gkg_mcp.catalog.graph_file.edge_constraints import pieces
from gkg_mcp.catalog.graph_file.entries import EdgeEntry, Entry
from gkg_mcp.catalog.graph_file.problems import by_line, problem
from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.catalog.graph_file.sql_expressions import enclosed
from gkg_mcp.errors import Problem

# Without the table, a value like `Unit Price` or `~id` may well be a column. A call is not.
_CALL = re.compile(r"\w\(")


def check_offline(graph_file: GraphFile) -> list[Problem]:
    """The errors that the file alone shows. Its warnings are in `graph_file.warnings`."""
    syntax = [found for entry in graph_file.entries for found in _check_syntax(entry)]
    return by_line([*check_structure(graph_file), *syntax])


def _check_syntax(entry: Entry) -> Iterator[Problem]:
    expressions = [
        (text, text, reading.at("property_mappings", name))
        for reading in entry.readings
        for name, text in reading.property_mappings.items()
        if _CALL.search(text)
    ]
    if entry.filter:
        expressions.append((entry.filter, entry.filter, entry.at("filter")))
    if isinstance(entry, EdgeEntry) and entry.constraints:
        sql = "".join(one if isinstance(one, str) else "x" for one in pieces(entry.constraints))
        expressions.append((entry.constraints, sql, entry.at("constraints")))
    for text, sql, at in expressions:
        if fault := _syntax_fault(sql):
            yield problem(f"`{text}` is not a valid expression: {fault}.", at)


def _syntax_fault(text: str) -> str | None:
    import sqlglot
    from sqlglot import exp

    try:
        tree = sqlglot.parse_one(enclosed(text), dialect="clickhouse")
    except ValueError as error:
        return str(error)
    except sqlglot.ParseError as error:
        return f"it cannot be read near {error.errors[0]['highlight']}" if error.errors else None
    except (sqlglot.TokenError, RecursionError):
        return "it cannot be read"
    over_rows = (exp.Count, exp.Sum, exp.Avg, exp.Min, exp.Max, exp.AnonymousAggFunc, exp.Window)
    if not tree.find(exp.Select) and tree.find(*over_rows):
        return "it sums up many rows, and a mapping reads one"
    return None
