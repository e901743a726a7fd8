"""An edge's `constraints`: a condition on the properties of its two nodes."""

import re
from collections.abc import Collection, Iterator, Mapping

from gkg_mcp.catalog.entries import EdgeEntry
from gkg_mcp.catalog.expressions import enclosed
from gkg_mcp.catalog.inspector import Inspector, blaming
from gkg_mcp.catalog.nodes import MappedNode
from gkg_mcp.catalog.problems import problem, suggestion
from gkg_mcp.catalog.relations import EndProperty
from gkg_mcp.catalog.types import Kind, read_as
from gkg_mcp.engine.protocol import literal
from gkg_mcp.errors import GraphFileError, Problem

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


def constraint_of(
    entry: EdgeEntry, source: MappedNode, target: MappedNode, inspector: Inspector
) -> tuple[str | EndProperty, ...]:
    """Raises `GraphFileError` unless it is a condition that ClickHouse can test."""
    if not entry.constraints:
        return ()
    known = {node.label: node.properties for node in (source, target)}
    if problems := list(check_constraint(entry, known)):
        raise GraphFileError(*problems)
    found, at = pieces(enclosed(entry.constraints)), entry.at("constraints")
    read = dict.fromkeys(one for one in found if isinstance(one, EndProperty))
    names = {one: f"_gkg_{number}" for number, one in enumerate(read)}
    samples = []
    for one, name in names.items():
        stored = (source if one.of_source else target).properties[one.name].type.clickhouse
        samples.append(f"materialize(defaultValueOfTypeName({literal(stored)})) AS {name}")
    test = "".join(one if isinstance(one, str) else names[one] for one in found)
    with blaming(f"`{entry.constraints}` is not a valid condition on the two nodes", at):
        types = inspector.describe(
            f"SELECT {test} AS test FROM (SELECT {', '.join(samples)}) WHERE NOT ignore({test})"
        )
    result = read_as("", types["test"])[1]
    if result.kind not in (Kind.BOOLEAN, Kind.INTEGER):
        message = f"`constraints` must be true or false, but has the type {result.kind}."
        raise GraphFileError(problem(message, at))
    return found if result.clickhouse in ("Bool", "UInt8") else ("(", *found, " != 0)")
