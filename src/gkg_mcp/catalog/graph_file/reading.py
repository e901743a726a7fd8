"""Reading a graph file. This needs no engine and no SQL parser, so a server can do it at once."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, PrivateAttr, ValidationError
from pydantic_core import ErrorDetails

from gkg_mcp.catalog.graph_file.base_model import Section, as_entries, as_list
from gkg_mcp.catalog.graph_file.entries import AnyMap, EdgeEntry, Entry, NodeEntry, Text
from gkg_mcp.catalog.graph_file.misspelt_keys import NO_ROWS, Corrections
from gkg_mcp.catalog.graph_file.multiple_graphs import graphs_in
from gkg_mcp.catalog.graph_file.problems import Findings, by_line, problem, refuse, suggestion
from gkg_mcp.catalog.graph_file.security_section import SecuritySection
from gkg_mcp.catalog.graph_file.yaml_tree import Branch, read_tree
from gkg_mcp.errors import Code, GraphFileError, Problem

_EXPECTED = {
    "missing": "is missing",
    "too_short": "is empty",
    "string_too_short": "is empty",
    "string_type": "must be text. Put it in quotes if it holds a comma or starts with { or [",
    "tuple_type": "must be a list",
    "dict_type": "must be a map of keys and values",
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
    "int_type": "must be a whole number",
    "int_parsing": "must be a whole number",
}


class GraphSchema(Section):
    older_names: ClassVar[dict[str, str]] = {"relationships": "edges"}

    database: Text | None = None
    """The database of the entries that name none."""
    nodes: Annotated[
        tuple[NodeEntry, ...],
        BeforeValidator(partial(as_entries, name_key="label")),
        Field(min_length=1),
    ]
    edges: Annotated[
        tuple[EdgeEntry, ...], BeforeValidator(partial(as_entries, name_key="type"))
    ] = ()


class GraphFile(Section):
    """What a graph means, and where its rows live."""

    name: str = ""
    """The file's name by default, or its folder's when the file is graph.yaml."""
    version: str = "1.0.0"
    description: str = ""
    graph_schema: GraphSchema
    schemas: Annotated[tuple[AnyMap, ...], BeforeValidator(as_list)] = ()
    """Several graphs, in place of `graph_schema`. They inherit the keys beside this one."""
    default_schema: Text | None = None
    """The name of the graph that is meant when none is named. The first by default."""
    security: SecuritySection | None = None
    tables_from: Text | None = None
    """The graph whose tables this one maps: its name, or its file's path from this file."""
    _path: Path = PrivateAttr()
    _siblings: tuple[str, ...] | None = PrivateAttr()
    _warnings: tuple[Problem, ...] = PrivateAttr()
    _near_misses: tuple[Problem, ...] = PrivateAttr(())
    _undo: Mapping[int, Mapping[str, Any]] = PrivateAttr(default_factory=dict)

    @classmethod
    def undiscovered(cls, name: str, path: Path) -> Self:
        """Stands for the graph of data that is yet to be imported: it has only a name."""
        graph_file = cls.model_construct(
            name=name, graph_schema=GraphSchema.model_construct(nodes=())
        )
        graph_file._path, graph_file._siblings, graph_file._warnings = path, None, ()
        return graph_file

    @property
    def path(self) -> Path:
        """Absolute, so that it outlasts a change of the working folder."""
        return self._path

    @property
    def siblings(self) -> tuple[str, ...] | None:
        """The names of the other graphs in `schemas`. None in a file with no `schemas`."""
        return self._siblings

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return self._warnings

    @property
    def near_misses(self) -> tuple[Problem, ...]:
        """The warnings of keys that hide data, and are misspelt or out of place."""
        return self._near_misses

    @property
    def entries(self) -> tuple[Entry, ...]:
        return *self.graph_schema.nodes, *self.graph_schema.edges

    def without_corrections(self, causes: Sequence[Problem]) -> Self | None:
        """For near misses that do not fit the tables: a copy in which their entries have no rows.

        None if no near miss was read as a key.
        """
        if not self._undo:
            return None
        copy = self.with_entries(lambda entry: self._undo.get(id(entry.written), {}))
        said = "An entry with a misspelt key shows no rows, as the key does not fit."
        warnings = [replace(one, message=f"{said} {one.message}") for one in causes]
        copy._warnings = (*self.warnings, *warnings)
        return copy

    def with_entries(self, change: Callable[[Entry], Mapping[str, Any]]) -> Self:
        """A copy in which each entry has the keys that `change` gives for it."""
        schema = self.graph_schema
        entries = {
            kind: tuple(entry.model_copy(update=change(entry)) for entry in listed)
            for kind, listed in (("nodes", schema.nodes), ("edges", schema.edges))
        }
        return self.model_copy(update={"graph_schema": schema.model_copy(update=entries)})


def graph_names(path: Path) -> list[str]:
    """The names in a file's `schemas`, the default first. Empty in a file that has none."""
    whole, _ = _read(path)
    return [] if whole.get("schemas") is None else list(graphs_in(whole))


def read_graph_file(path: Path | str, name: str | None = None) -> GraphFile:
    """The file's graph of that name, or its default one. A fault in another is no fault of it.

    Raises `GraphFileError` with every problem of the graph's form, each with its line.
    """
    path = Path(path)
    whole, errors = _read(path)
    try:
        graphs = graphs_in(whole)
    except GraphFileError as error:
        raise GraphFileError(*by_line([*errors, *error.problems])) from None
    name = name or next(iter(graphs))
    if name not in graphs:
        message = f"The file has no graph `{name[:60]}`. {suggestion(name, graphs)}"
        raise GraphFileError.of(Code.UNKNOWN_GRAPH, message, whole.at("schemas"))
    tree = graphs[name]
    findings = Findings(errors)
    try:
        graph_file = GraphFile.model_validate(tree, context=findings)
    except ValidationError as error:
        # A key that is not known is often why another is missing.
        faults = [_explain(fault, tree) for fault in error.errors() if not _is_follow_on(fault)]
        raise GraphFileError(*by_line([*errors, *findings.warnings, *faults])) from None
    graph_file._path = path.absolute()
    graph_file._siblings = None if tree is whole else tuple(one for one in graphs if one != name)
    graph_file._warnings = tuple(by_line(findings.warnings))
    refuse(errors, beside=findings.warnings)
    return _corrected(graph_file)


def _corrected(graph_file: GraphFile) -> GraphFile:
    corrections = Corrections(secured=graph_file.security is not None)
    corrections.read((graph_file, graph_file.graph_schema), graph_file.entries)
    if not corrections.warnings:
        return graph_file
    corrected = graph_file.with_entries(lambda entry: corrections.changes.get(id(entry), {}))
    corrected._near_misses = tuple(corrections.warnings.values())
    corrected._undo = {
        id(entry.written): {key: getattr(entry, key) for key in changed} | {"filter": NO_ROWS}
        for entry in graph_file.entries
        if (changed := corrections.changes.get(id(entry)))
    }
    # These keys are no longer just ignored, as their first warnings said.
    outdated = tuple(f"{at}: `{key}` " for at, key in corrections.warnings)
    others = [one for one in graph_file.warnings if not str(one).startswith(outdated)]
    corrected._warnings = tuple(by_line([*others, *corrected.near_misses]))
    return corrected


def _read(path: Path) -> tuple[Branch, list[Problem]]:
    tree, errors = read_tree(path)
    if type(tree) is not Branch:
        found = "is empty" if tree is None else "is not a graph file"
        message = f"The file {found}. It needs `graph_schema`, with `nodes` under that."
        raise GraphFileError(problem(message, f"{path}:1"))
    if not tree.get("name"):
        tree.put("name", _default_name(path), tree.line)
    return tree, errors


def _default_name(path: Path) -> str:
    return (path.stem == "graph" and path.resolve().parent.name) or path.stem


def _is_follow_on(fault: ErrorDetails) -> bool:
    """Whether the fault only follows from another that is reported."""
    return fault["type"] == "too_short" and bool(fault["input"])


def _explain(fault: ErrorDetails, tree: Branch) -> Problem:
    keys = [key for key in fault["loc"] if key != "[key]"]
    name = next(key for key in reversed(keys) if isinstance(key, str))
    subject = f"An item of `{name}`" if isinstance(keys[-1], int) else f"`{name}`"
    if fault["input"] is None:
        return problem(
            f"{subject} has no value. Within {{…}}, put a value with a comma in quotes.",
            tree.at(*keys),
        )
    said = fault["msg"].removeprefix("Value error, ").replace("Input should", "must")
    return problem(f"{subject} {_EXPECTED.get(fault['type'], said)}.", tree.at(*keys))
