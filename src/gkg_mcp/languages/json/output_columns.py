"""Reads an aggregation's output columns: its group keys and aggregates, with their types."""

from dataclasses import dataclass, field, replace

from gkg_mcp.catalog.types import FLOAT, NUMBERS, TIMES, Kind, ValueType
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.aliases import Aliases, element_key
from gkg_mcp.languages.json.property_lookup import Attribute, Element, NodeElement
from gkg_mcp.languages.json.request_model import Grouping, Measure, Query
from gkg_mcp.plan.conditions import Field
from gkg_mcp.plan.keywords import Bucket, Function, aggregate_name
from gkg_mcp.plan.pattern import Aggregate, GroupKey
from gkg_mcp.plan.problems import AlreadyReported, fitting, listing, shown

_COUNT = ValueType(Kind.INTEGER, "UInt64")
_WIDE = ValueType(Kind.INTEGER, "Int256", nullable=True)
_DAY = ValueType(Kind.DATE, "Date32", nullable=True)
_SECOND = ValueType(Kind.DATETIME, "DateTime64(0, 'UTC')", nullable=True)

_SINGLE = frozenset(Kind) - {Kind.LIST}
_ACCEPTED = {
    Function.SUM: NUMBERS | {Kind.BOOLEAN},
    Function.AVG: NUMBERS | {Kind.BOOLEAN},
    Function.MEDIAN: NUMBERS,
    Function.P95: NUMBERS,
    Function.MIN: _SINGLE,
    Function.MAX: _SINGLE,
    Function.COLLECT: _SINGLE,
}


@dataclass
class Outputs:
    """They are not `complete` if one of them is wrong, so a name may be missing for that reason."""

    aliases: Aliases
    groups: list[GroupKey] = field(default_factory=list)
    aggregates: list[Aggregate] = field(default_factory=list)
    columns: dict[str, Attribute] = field(default_factory=dict)
    complete: bool = True

    @property
    def grouped(self) -> set[str]:
        return {group.alias for group in self.groups if group.field is None}

    def add_group(self, group: GroupKey) -> None:
        element = self.aliases.element(group.alias)
        if group.type is None or group.property is None:
            self._claim(group.name, element_key(element))
        else:
            column = (Field("", group.name, group.type),)
            source = element.attribute(group.property)
            id_of = None if group.bucket else source.id_of
            self._claim(group.name, replace(source, fields=column, id_of=id_of))
        self.groups.append(group)

    def add_aggregate(self, aggregate: Aggregate) -> None:
        name = aggregate.name
        self._claim(name, Attribute(name, (Field("", name, aggregate.type),)))
        self.aggregates.append(aggregate)

    def attribute(self, written: str) -> Attribute:
        if name := fitting(written, self.columns):
            return self.columns[name]
        if not self.complete:
            raise AlreadyReported
        try:
            element, named = self.aliases.output(written)
        except QueryError as error:
            if error.problems[0].code is not Code.UNKNOWN_ALIAS:
                raise
        else:
            if element.alias in self.grouped:
                return named or element_key(element)
            for group in sorted(self.groups, key=lambda group: group.bucket is not None):
                if named and (group.field,) == named.fields:
                    return self.columns[group.name]
        raise QueryError.of(
            Code.UNKNOWN_PROPERTY,
            f"{shown(written)} is not among the output columns: {listing(self.columns, room=120)}. "
            'Anything else must first be in "group_by" or "aggregations".',
        )

    def _claim(self, name: str, attribute: Attribute) -> None:
        if name in self.columns:
            raise _taken(name)
        self.columns[name] = attribute


def read_outputs(query: Query, aliases: Aliases) -> Outputs:
    outputs, problems = Outputs(aliases), aliases.problems
    for index, grouping in enumerate(query.group_by):
        with problems.at(f"group_by[{index}].key"):
            outputs.add_group(read_group_key(grouping, aliases))
    grouped = outputs.grouped
    for index, measure in enumerate(query.aggregations):
        with problems.at(at := f"aggregations[{index}]"):
            function, target = only_call(measure)
            with problems.at(f"{at}.{function}"):
                outputs.add_aggregate(
                    read_aggregate(function, target, measure.name, grouped, aliases)
                )
    outputs.complete = len(outputs.columns) == len(query.group_by) + len(query.aggregations)
    with problems.at("aggregations"):
        for one in outputs.aggregates:
            if one.function is Function.COLLECT and f"{one.name}_len" in outputs.columns:
                raise _taken(f"{one.name}_len")
    return outputs


def _taken(name: str) -> QueryError:
    message = f'Two output columns are called {shown(name)}. Drop one, or rename it with "as".'
    return QueryError.of(Code.INVALID_QUERY, message)


def read_group_key(written: Grouping, aliases: Aliases) -> GroupKey:
    element, attribute = aliases.output(written.key)
    bucket = written.truncate
    words = (element.alias, attribute.name if attribute else None, bucket)
    name = written.name or "_".join(word for word in words if word)
    if attribute is None or len(attribute.fields) > 1:
        element_key(element)  # refuses a relationship, which has no key to group by
        if bucket:
            raise _not_a_time(written, element)
        return GroupKey(name, element.alias)
    field = attribute.fields[0]
    of = replace(field.type, nullable=True)
    if bucket and of.kind not in TIMES:
        raise _not_a_time(written, element)
    if bucket in (Bucket.MINUTE, Bucket.HOUR):
        if of.kind is Kind.DATE:
            message = f"A date has no {bucket}. Truncate to day, week, month, quarter or year."
            raise QueryError.of(Code.INVALID_QUERY, message)
        of = _SECOND
    elif bucket:
        of = _DAY
    return GroupKey(name, element.alias, field, attribute.name, bucket, of)


def only_call(written: Measure) -> tuple[Function, str]:
    if len(calls := written.calls) != 1:
        raise QueryError.of(
            Code.INVALID_QUERY,
            'Each aggregate has one function, as in [{"count": "n"}, {"sum": "n.size"}]. '
            f"The functions are {', '.join(Function)}.",
        )
    return calls[0]


def read_aggregate(
    function: Function, target: str, name: str | None, grouped: set[str], aliases: Aliases
) -> Aggregate:
    """`grouped` holds the aliases of the nodes that are group keys."""
    if target == "*":
        if function is not Function.COUNT:
            message = f'Only count takes "*". Write {{"{function}": "alias.property"}}.'
            raise QueryError.of(Code.INVALID_QUERY, message)
        return Aggregate(name or aggregate_name(function, target), function, _COUNT)
    element, named = aliases.output(target)
    alias, property_name = element.alias, named.name if named else None
    name = name or aggregate_name(function, f"{alias}.{property_name}" if named else alias)
    if function in (Function.COUNT, Function.COUNT_DISTINCT):
        field = named.fields[0] if named and len(named.fields) == 1 else None
        of_matches = function is Function.COUNT and not named and alias in grouped
        return Aggregate(name, function, _COUNT, alias, field, property_name, of_matches)
    field, *others = (named or element_key(element)).fields
    if others or field.type.kind not in _ACCEPTED[function]:
        found = "a key of several parts" if others else f"of type {field.type.kind}"
        valid = _having_kind(element, _ACCEPTED[function])
        message = f"{shown(target)} is {found}, which {function} cannot take. It can take: {valid}."
        raise QueryError.of(Code.INVALID_QUERY, message)
    return Aggregate(name, function, _result(function, field.type), alias, field, property_name)


def _result(function: Function, of: ValueType) -> ValueType:
    match function, of.kind:
        case Function.MIN | Function.MAX, _:
            return replace(of, nullable=True)
        case Function.COLLECT, _:
            member = replace(of, nullable=False)
            return ValueType(Kind.LIST, f"Array({of.clickhouse})", element=member)
        case Function.SUM, Kind.INTEGER | Kind.BOOLEAN:
            return _WIDE
        case Function.SUM, Kind.DECIMAL:
            return ValueType(Kind.DECIMAL, f"Decimal(76, {of.scale})", True, of.scale)
    return FLOAT


def _not_a_time(written: Grouping, element: Element) -> QueryError:
    valid = _having_kind(element, TIMES)
    message = f"truncate needs a date or time, and {shown(written.key)} is neither. Valid: {valid}."
    return QueryError.of(Code.INVALID_QUERY, message)


def _having_kind(element: Element, kinds: frozenset[Kind]) -> str:
    names = element.entity.properties if isinstance(element, NodeElement) else element.names
    fit = [name for name in names if element.attribute(name).fields[0].type.kind in kinds]
    return listing((f"{element.alias}.{name}" for name in fit), room=120)
