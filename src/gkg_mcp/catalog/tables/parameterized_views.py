"""`view_parameters`: the arguments of a parameterized view, which a caller's claims fill."""

from collections.abc import Sequence

from gkg_mcp.catalog.graph_file.entries import Entry
from gkg_mcp.catalog.graph_file.problems import problem, refuse, suggestion
from gkg_mcp.catalog.tables.ddl_parsing import view_parameters
from gkg_mcp.catalog.tables.table_engines import Storage
from gkg_mcp.catalog.types import STRING, Kind, ValueType, read_as
from gkg_mcp.errors import Problem


def parameters_of(entries: Sequence[Entry], storage: Storage) -> tuple[tuple[str, ValueType], ...]:
    """Entries that share a view share its parameters, and one of them listing each is enough."""
    listed = {name: one.at("view_parameters") for one in entries for name in one.view_parameters}
    if not storage.definition:
        return tuple((name, STRING) for name in listed)  # the view reads the text as its own type
    declared = view_parameters(storage.definition)
    types = {name: read_as("", clickhouse)[1] for name, clickhouse in declared.items()}
    table = entries[0].table_name
    faults: list[Problem] = []
    for name, at in listed.items():
        if name not in declared:
            hint = suggestion(name, declared)
            faults.append(problem(f"`{table}` has no parameter `{name}`. {hint}", at))
        elif declared[name] == "Identifier" or types[name].kind in (Kind.LIST, Kind.JSON):
            message = (
                f"The parameter `{name}` has the type {declared[name]}, and a claim fills in one "
                "plain value. Give it a type such as String or UInt64 in the view."
            )
            faults.append(problem(message, at))
    if declared.keys() - listed.keys():
        message = (
            f"The view `{table}` takes parameters. Write `view_parameters: "
            f"[{', '.join(declared)}]`, and each is filled from the caller's claim of that name."
        )
        faults.append(problem(message, entries[0].at("table")))
    refuse(faults)
    return tuple((name, types[name]) for name in listed)
