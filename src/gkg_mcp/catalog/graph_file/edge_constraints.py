"""Reading an edge's `constraints`, and checking the properties that it names."""

import re
from collections.abc import Collection, Iterator, Mapping

from gkg_mcp.catalog.graph_file.entries import EdgeEntry
from gkg_mcp.catalog.graph_file.problems import problem, suggestion
from gkg_mcp.catalog.graph_file.sql_expressions import enclosed
from gkg_mcp.catalog.relations import EndProperty
from gkg_mcp.errors import Problem

_REFERENCE = re.compile(
    r"""
      '(?:[^'\\]|\\.)*' | \$(?P<tag>\w*)\$ .*? \$(?P=tag)\$
    | (?<![\w.]) (?P<side>from|to) \. (?P<name> \w+ | `[^`]+` | "[^"]+" )
    """,
    re.S | re.X | re.I,
)


def pieces(text: str) -> tuple[str | EndProperty, ...]:
    """`text`, cut at each `from.name` and `to.name` that is not within a string."""
    found: list[str | EndProperty] = []
    done = 0
    for match in _REFERENCE.finditer(text):
        if side := match["side"]:
            name = match["name"].strip('`"')
            found += text[done : match.start()], EndProperty(side.lower() == "from", name)
            done = match.end()
    return *found, text[done:]


def check_constraint(entry: EdgeEntry, known: Mapping[str, Collection[str]]) -> Iterator[Problem]:
    """`known` holds the properties of each label, where they are known."""
    if not entry.constraints:
        return
    at = entry.at("constraints")
    try:
        read = [one for one in pieces(enclosed(entry.constraints)) if isinstance(one, EndProperty)]
    except ValueError as error:
        yield problem(f"`{entry.constraints}` is not a valid expression: {error}.", at)
        return
    if not read:
        message = "`constraints` must name a node's property, as `from.name` or `to.name`."
        yield problem(f"{message} A condition on the edge's own row is a `filter`.", at)
    for one in read:
        label = entry.from_node if one.of_source else entry.to_node
        if label in known and one.name not in known[label]:
            hint = suggestion(one.name, known[label])
            yield problem(f"`{label}` has no property `{one.name}`. {hint}", at)
