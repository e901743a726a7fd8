"""The columns and filters that each alias of a pattern needs from its scan."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from gkg_mcp.plan.conditions import AllOf, Condition, Field, conjuncts, fields
from gkg_mcp.plan.pattern import Link, NodePattern, Part, nodes_of


class Needs:
    """`wanted` are the fields that the query sorts by, aggregates, or shows of an edge."""

    def __init__(self, root: Part, wanted: Iterable[Field]) -> None:
        self.root = root
        self.nodes = nodes_of(root)
        self._read: dict[str, dict[str | int, Field]] = defaultdict(dict)
        compared = (field for part in root.walk() for field in compared_fields(part))
        for field in (*wanted, *compared):
            if isinstance(field.name, str):
                self._read[field.alias][field.name] = field

    def fields(self, alias: str) -> list[Field]:
        """The properties that matches must carry."""
        return list(self._read[alias].values())

    def properties(self, alias: str) -> list[str]:
        return list(map(str, self._read[alias]))


def own_condition(element: NodePattern | Link) -> Condition:
    """The filters that look at no other alias."""
    return AllOf(tuple(one for one in conjuncts(element.condition) if _is_own(one, element)))


def comparisons(part: Part) -> Iterator[Condition]:
    """The filters that must wait until the part is joined."""
    for element in part.elements:
        yield from comparisons_of(element)


def comparisons_of(element: NodePattern | Link) -> list[Condition]:
    return [one for one in conjuncts(element.condition) if not _is_own(one, element)]


def compared_fields(part: Part) -> Iterator[Field]:
    return (field for condition in comparisons(part) for field in fields(condition))


def _is_own(condition: Condition, element: NodePattern | Link) -> bool:
    return all(field.alias == element.alias for field in fields(condition))
