"""The share of a table's rows that a condition keeps. It chooses a plan, and changes no answer."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf

from gkg_mcp.catalog.ontology import Variant
from gkg_mcp.catalog.relations import Catalog, TableRows
from gkg_mcp.engine.snapshots.manifest import ColumnStatistics

# Guesses, for a column that was not measured and for tests that statistics say nothing about.
ONE_OF_MANY, ONE_OF_FEW, TEXT_SEARCH, OTHER = 0.01, 0.2, 0.05, 0.4
# A server does not say how large its tables are.
_UNKNOWN_SIZE = 1_000_000
_NARROWEST_RANGE = 0.001


def table_size(tables: Iterable[TableRows]) -> float:
    return sum(_UNKNOWN_SIZE if rows.size is None else rows.size for rows in tables)


def node_count(catalog: Catalog, entity: str) -> float:
    return table_size(part.rows for part in catalog.nodes[entity].parts)


def node_statistics(catalog: Catalog, entity: str, name: str) -> ColumnStatistics | None:
    part = catalog.nodes[entity].parts[0]
    return part.rows.statistics.get(part.properties.get(name, ""))


def edge_statistics(catalog: Catalog, variant: Variant, name: str) -> ColumnStatistics | None:
    edge = catalog.edges[variant.signature][0]
    return edge.rows.statistics.get(edge.properties.get(name, ""))


def equal_to_any(count: int, column: ColumnStatistics | None, *, few_values: bool) -> float:
    """`few_values` says that it is a flag or an enum, which is all there is to go by unmeasured."""
    guess = ONE_OF_FEW if few_values else ONE_OF_MANY
    return min(1, count * (1 / max(1, column.distinct) if column else guess))


@dataclass(frozen=True)
class Interval:
    """The values that comparisons leave to a column, in the units of its statistics."""

    low: float = -inf
    high: float = inf

    def narrowed(self, comparison: str, value: float) -> "Interval":
        if comparison.startswith("<"):
            return Interval(self.low, min(self.high, value))
        return Interval(max(self.low, value), self.high)

    def share(self, column: ColumnStatistics | None) -> float:
        """As if the values were spread evenly. Seldom are they, so it is never very small."""
        if not column or not column.range or column.range[0] == column.range[1]:
            return OTHER ** ((self.low > -inf) + (self.high < inf))
        least, greatest = column.range
        width = min(self.high, greatest) - max(self.low, least)
        return max(width / (greatest - least), 1 / max(1, column.distinct), _NARROWEST_RANGE)
