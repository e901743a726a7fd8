"""Estimates of how many rows a Cypher pattern's conditions keep."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from math import prod

from gkg_mcp.compiler.scans import Scans
from gkg_mcp.compiler.selectivity import (
    ONE_OF_FEW,
    OTHER,
    TEXT_SEARCH,
    Interval,
    edge_statistics,
    equal_to_any,
    node_count,
    node_statistics,
)
from gkg_mcp.engine.snapshots.manifest import ColumnStatistics
from gkg_mcp.plan.relational.calendar import BILLION, DAY
from gkg_mcp.plan.relational.expressions import (
    MIRRORED,
    Call,
    Construct,
    Expression,
    Literal,
    Property,
    conjuncts,
    operands,
)
from gkg_mcp.plan.relational.properties import identified_node, is_key
from gkg_mcp.plan.relational.types import (
    BOOLEAN,
    DATE,
    DATETIME,
    NodeType,
    Primitive,
    RelationshipType,
    Type,
)


def population(scans: Scans, node: Type) -> float:
    assert isinstance(node, NodeType)
    return max(1, sum(node_count(scans.catalog, entity.name) for entity in node.entities))


def share(scans: Scans, conditions: Iterable[Expression]) -> float:
    """Conditions count as independent, except those that bound one property from both sides."""
    intervals: dict[Property, Interval] = defaultdict(Interval)
    shares = []
    for condition in (one for whole in conditions for one in conjuncts(whole)):
        match _constant_last(condition):
            case Call(_, "<" | "<=" | ">" | ">=" as sign, (Property() as read, Literal() as end)):
                if (value := _in_units_of(read, end)) is not None:
                    intervals[read] = intervals[read].narrowed(sign, value)
                    continue
        shares.append(_share(scans, _constant_last(condition)))
    shares += (interval.share(_statistics(scans, read)) for read, interval in intervals.items())
    return prod(shares)


def distinct_values(scans: Scans, equality: Expression) -> float:
    """How many the side with more has, or 0 if that is not known of either."""
    counts = [0.0]
    for side in operands(equality):
        if node := identified_node(side):
            counts.append(population(scans, node.type))
        elif isinstance(side, Property) and (column := _statistics(scans, side)):
            counts.append(column.distinct)
    return max(counts)


def _share(scans: Scans, condition: Expression) -> float:
    match condition:
        case Call(_, "=", (value, Literal())):
            return _equal_to_any(scans, value, 1)
        case Call(_, "IN", (value, Construct(_, items))):
            return _equal_to_any(scans, value, len(items))
        case Call(_, "OR", parts):
            return 1 - prod(1 - share(scans, [one]) for one in parts)
        case Call(_, "CONTAINS" | "STARTS WITH" | "ENDS WITH" | "=~"):
            return TEXT_SEARCH
        case Call(_, "semi_join"):
            return ONE_OF_FEW
        case Call(_, "has_label" | "NOT" | "same_row"):
            return 1
    return OTHER


def _equal_to_any(scans: Scans, value: Expression, count: int) -> float:
    match value:
        case Call(_, "id", (node,)):
            return min(1, count / population(scans, node.type))
        case Property(_, target, str(name)) if is_key(target.type, name):
            assert isinstance(target.type, NodeType)
            if name == "id" or all(len(one.key) == 1 for one in target.type.entities):
                return min(1, count / population(scans, target.type))
    of = value.type
    few_values = of == BOOLEAN or (isinstance(of, Primitive) and bool(of.enum))
    column = _statistics(scans, value) if isinstance(value, Property) else None
    return equal_to_any(count, column, few_values=few_values or not isinstance(value, Property))


def _statistics(scans: Scans, read: Property) -> ColumnStatistics | None:
    match read.target.type if scans.plans_joins else None:
        case NodeType(entities) if len(entities) == 1:
            (entity,) = entities
            return node_statistics(scans.catalog, entity.name, str(read.name))
        case RelationshipType(variants) if len(variants) == 1:
            (variant,) = variants
            return edge_statistics(scans.catalog, variant, str(read.name))
    return None


def _constant_last(condition: Expression) -> Expression:
    match condition:
        case Call(of, sign, (Literal() as constant, other)) if sign in MIRRORED:
            return Call(of, MIRRORED[sign], (other, constant))
    return condition


def _in_units_of(read: Property, end: Literal) -> float | None:
    if not isinstance(end.value, int | Decimal):
        return None
    seconds: dict[Type, float] = {DATE: DAY, DATETIME: 1 / BILLION}
    return float(Decimal(end.value)) * seconds.get(end.type, 1) / (DAY if read.type == DATE else 1)
