"""A table of many kinds of edge, as one plain edge for each type and pair of labels."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from gkg_mcp.catalog.graph_file.entries import ANY, EdgeEntry, WrittenEnd
from gkg_mcp.catalog.graph_file.problems import Findings, problem
from gkg_mcp.catalog.graph_file.sql_expressions import all_of, is_steady
from gkg_mcp.catalog.mapping.edge_ends import can_hold, key_value
from gkg_mcp.catalog.mapping.mapped_entry import Mapped, map_entry
from gkg_mcp.catalog.mapping.nodes import MappedNode
from gkg_mcp.catalog.tables.introspection import errors_at
from gkg_mcp.catalog.tables.open_tables import Table
from gkg_mcp.engine.protocol import literal


@dataclass(frozen=True)
class _Choice:
    """The types or labels that a row may have, each with the texts that `column` holds for it."""

    column: str | None
    stored: Mapping[str, Sequence[str]]

    def condition(self, name: str) -> str | None:
        return self._among(self.stored[name])

    @property
    def any_of_them(self) -> str | None:
        return self._among([text for texts in self.stored.values() for text in texts])

    def names(self, text: str) -> list[str]:
        return [name for name, texts in self.stored.items() if not self.column or text in texts]

    def _among(self, texts: Sequence[str]) -> str | None:
        return self.column and f"({self.column} IN ({', '.join(map(literal, texts))}))"


def plain_edges(
    entry: EdgeEntry, table: Table, nodes: Mapping[str, MappedNode], findings: Findings
) -> Iterator[tuple[EdgeEntry, Mapped]]:
    """Entries that have one type and one label at each end, with their rows."""
    mapped = map_entry(entry, table, None, findings)
    if not entry.is_polymorphic:
        yield entry, mapped
        return
    with findings.collecting():
        column = _text_of(entry.type_column, mapped, "type_column")
        choices = [_Choice(column, {name: [name] for name in entry.types})]
        choices += [_labels(end, mapped, nodes, findings) for end in entry.ends]
        for signature in _signatures(entry, choices, mapped, findings):
            conditions = map(_Choice.condition, choices, signature)
            rows = replace(mapped.rows, condition=all_of(*conditions, mapped.rows.condition))
            keys = dict(zip(("type", "from_node", "to_node"), signature, strict=True))
            yield entry.model_copy(update=keys), replace(mapped, rows=rows)


def _text_of(column: str | None, mapped: Mapped, key: str) -> str | None:
    return column and mapped.table.value(column, mapped.entry.at(key)).text


def _labels(
    end: WrittenEnd, mapped: Mapped, nodes: Mapping[str, MappedNode], findings: Findings
) -> _Choice:
    column = _text_of(end.label_column, mapped, f"{end.side}_label_column")
    stored = {label: _stored(node, nodes) for label, node in nodes.items()}
    if end.label != ANY:
        listed = [text for text in end.label_values if text != ANY and text not in nodes]
        return _Choice(column, {end.label: [*stored.get(end.label, [end.label]), *listed]})
    at = mapped.entry.at(f"{end.side}_id")
    hosts = [
        one for node in nodes.values() for one in node.parts if one.mapped.table is mapped.table
    ]
    values = [key_value(mapped, part, hosts, at) for part in end.key]
    fitting = {}
    for label, node in nodes.items():
        if len(node.key) != len(values) or (end.named and set(end.named).isdisjoint(stored[label])):
            continue
        if all(can_hold(end, *pair, mapped) for pair in zip(values, node.key, strict=True)):
            fitting[label] = stored[label]
        elif end.named:
            message = f"`{end.side}_id` cannot hold the key of `{label}`, which has another type."
            findings.warnings.append(problem(f"{message} There are no such edges.", at))
    return _Choice(column, fitting)


def _stored(node: MappedNode, nodes: Mapping[str, MappedNode]) -> list[str]:
    """The label, and each `label_value` of it that can mean no other label."""
    taken = {
        text
        for other in nodes.values()
        if other is not node
        for part in other.parts
        for text in (other.label, part.entry.stored_label)
    }
    values = (part.entry.stored_label for part in node.parts)
    return list(dict.fromkeys([node.label, *(text for text in values if text not in taken)]))


def _signatures(
    entry: EdgeEntry, choices: Sequence[_Choice], mapped: Mapped, findings: Findings
) -> list[tuple[str, ...]]:
    """An unsecured snapshot leaves out the pairs of labels that no row has."""
    found = list(product(*(choice.stored for choice in choices)))
    is_open = ANY in (entry.from_node, entry.to_node)
    steady = is_steady(" ".join(choice.column or "" for choice in choices))
    if found and is_open and steady and mapped.table.inspector.may_disclose:
        present = _present(choices, mapped)
        found = [signature for signature in found if signature in present]
    for name in entry.types:
        if not findings.errors and all(signature[0] != name for signature in found):
            message = f"No row can be a `{name}` edge between these labels, so it is left out."
            findings.warnings.append(problem(message, entry.at()))
    return found


def _present(choices: Sequence[_Choice], mapped: Mapped) -> set[tuple[str, ...]]:
    own = mapped.rows.condition if is_steady(mapped.rows.condition or "") else None
    rows = replace(mapped.rows, condition=all_of(own, *(one.any_of_them for one in choices)))
    columns = ", ".join(choice.column or "''" for choice in choices)
    with errors_at("The types and labels cannot be read", mapped.entry.at()):
        (kinds,) = mapped.table.inspector.measure(
            f"toJSONString(groupUniqArray([{columns}]))", rows
        )
    return {
        signature
        for texts in json.loads(kinds)
        for signature in product(*map(_Choice.names, choices, texts))
    }
