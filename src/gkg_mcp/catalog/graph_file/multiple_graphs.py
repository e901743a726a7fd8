"""A file with `schemas` holds several graphs. Each is cut out as if it had a file of its own."""

from typing import Any

from gkg_mcp.catalog.graph_file.base_model import as_entries
from gkg_mcp.catalog.graph_file.problems import problem, refuse, suggestion
from gkg_mcp.catalog.graph_file.yaml_tree import Branch
from gkg_mcp.errors import GraphFileError, Problem

_OF_THE_FILE = ("schemas", "default_schema")


def graphs_in(tree: Branch) -> dict[str, Branch]:
    """The graphs of a file by name, the default first. The file's own `name` must be set."""
    errors: list[Problem] = []
    graphs = {str(tree["name"]): tree} if tree.get("schemas") is None else _listed(tree, errors)
    refuse(errors)
    default = tree.get("default_schema") or next(iter(graphs))
    if not isinstance(default, str) or default not in graphs:
        message = (
            f"`default_schema` names no graph of this file. {suggestion(str(default), graphs)}"
        )
        raise GraphFileError(problem(message, tree.at("default_schema")))
    return {default: graphs[default]} | graphs


def _listed(tree: Branch, errors: list[Problem]) -> dict[str, Branch]:
    if tree.get("graph_schema") is not None:
        message = "A file has `graph_schema` or `schemas`. Move this one into `schemas`."
        errors.append(problem(message, tree.at("graph_schema")))
    if not isinstance(tree["schemas"], Branch) or not tree["schemas"]:
        message = "`schemas` must list graphs, each with a `name` and a `graph_schema`."
        errors.append(problem(message, tree.at("schemas")))
        return {}
    graphs: dict[str, Branch] = {}
    for position, listed in enumerate(as_entries(tree["schemas"], "name")):
        if fault := _fault(listed, graphs):
            errors.append(problem(fault, tree.at("schemas", position)))
        else:
            graphs[listed["name"]] = _inheriting(listed, tree)
    return graphs


def _fault(listed: Any, earlier: dict[str, Branch]) -> str | None:
    name = listed.get("name") if type(listed) is Branch else None
    if not name or not isinstance(name, str):
        return "Each item of `schemas` needs a `name` and a `graph_schema`."
    if name in earlier:
        return f"The name `{name}` is already used at {earlier[name].at('name')}."
    if key := next((key for key in _OF_THE_FILE if key in listed), None):
        return f"`{key}` belongs at the top of the file, not in a graph of `schemas`."
    return None


def _inheriting(listed: Branch, tree: Branch) -> Branch:
    """Every key passes down, so that a `security` at the top, even misspelled, is never lost."""
    graph = Branch(listed.file, listed.line)
    for written in tree, listed:
        for key, value in written.items():
            if key not in _OF_THE_FILE and (value is not None or key not in graph):
                graph.put(key, value, written.lines[key])
    return graph
