"""Keeping a short query from expanding into a huge plan.

Each `WITH [a, a] AS a` doubles a value, and the step of a `reduce` may be resolved three times.
"""

from dataclasses import dataclass, field

from gkg_mcp.languages.cypher import limits, syntax
from gkg_mcp.languages.cypher.errors import too_large
from gkg_mcp.plan.relational.expressions import Construct, Expression, operands
from gkg_mcp.plan.relational.types import ListType, MapType, TupleType, Type

_SUBQUERY_TERMS = 100  # planning one takes about as long as that many


@dataclass
class Expansion:
    """How many terms one query has expanded to so far."""

    terms: int = 0
    # By `id`, since comparing expressions takes as long as counting them.
    _counted: dict[int, Expression] = field(default_factory=dict)

    def count(self, value: Expression, written: syntax.Expression) -> None:
        self.terms += _type_size(value.type, 0, written)
        if isinstance(written, syntax.Name):
            self.terms += _size(value)
        elif isinstance(written, syntax.Subquery):
            self.terms += _SUBQUERY_TERMS
        waiting = [value]
        while waiting:
            if (parts := operands(one := waiting.pop())) and id(one) not in self._counted:
                self._counted[id(one)] = one
                self.terms += len(parts)
                waiting += parts
        if self.terms > limits.EXPANDED_TERMS:
            raise too_large(
                f"A query expands to at most {limits.EXPANDED_TERMS:,} terms. "
                "Use a long list fewer times, or nest less.",
                written,
            )


def _size(value: Expression) -> int:
    return 1 + sum(map(_size, value.items)) if isinstance(value, Construct) else 1


def _type_size(of: Type, depth: int, written: syntax.Expression) -> int:
    match of:
        case ListType(element):
            inner = [element]
        case TupleType(items):
            inner = list(items)
        case MapType(entries):
            inner = [entry for _, entry in entries]
        case _:
            return 1
    if depth == limits.BRACKETS:
        raise too_large(f"Lists and maps nest at most {limits.BRACKETS} deep.", written)
    return 1 + sum(_type_size(one, depth + 1, written) for one in inner)
