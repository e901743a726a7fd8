"""One group key, or one aggregate, and the type of its column."""

from dataclasses import replace

from gkg_mcp.catalog.types import FLOAT, NUMBERS, TIMES, Kind, ValueType
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.aliases import Scope, key_of_subject
from gkg_mcp.languages.json.property_lookup import NodeSubject, Subject
from gkg_mcp.languages.json.request_model import Grouping, Measure
from gkg_mcp.plan.keywords import Bucket, Function, aggregate_name
from gkg_mcp.plan.pattern import Aggregate, GroupKey
from gkg_mcp.plan.problems import listing, shown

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


def read_group_key(written: Grouping, scope: Scope) -> GroupKey:
    subject, attribute = scope.output(written.key)
    bucket = written.truncate
    words = (subject.alias, attribute.name if attribute else None, bucket)
    name = written.name or "_".join(word for word in words if word)
    if attribute is None or len(attribute.fields) > 1:
        key_of_subject(subject)  # refuses a relationship, which has no key to group by
        if bucket:
            raise _not_a_time(written, subject)
        return GroupKey(name, subject.alias)
    field = attribute.fields[0]
    of = replace(field.type, nullable=True)
    if bucket and of.kind not in TIMES:
        raise _not_a_time(written, subject)
    if bucket in (Bucket.MINUTE, Bucket.HOUR):
        if of.kind is Kind.DATE:
            message = f"A date has no {bucket}. Truncate to day, week, month, quarter or year."
            raise QueryError.of(Code.INVALID_QUERY, message)
        of = _SECOND
    elif bucket:
        of = _DAY
    return GroupKey(name, subject.alias, field, attribute.name, bucket, of)


def only_call(written: Measure) -> tuple[Function, str]:
    if len(calls := written.calls) != 1:
        raise QueryError.of(
            Code.INVALID_QUERY,
            'Each aggregate has one function, as in [{"count": "n"}, {"sum": "n.size"}]. '
            f"The functions are {', '.join(Function)}.",
        )
    return calls[0]


def read_aggregate(
    function: Function, target: str, name: str | None, grouped: set[str], scope: Scope
) -> Aggregate:
    """`grouped` holds the aliases of the nodes that are group keys."""
    if target == "*":
        if function is not Function.COUNT:
            message = f'Only count takes "*". Write {{"{function}": "alias.property"}}.'
            raise QueryError.of(Code.INVALID_QUERY, message)
        return Aggregate(name or aggregate_name(function, target), function, _COUNT)
    subject, named = scope.output(target)
    alias, property_name = subject.alias, named.name if named else None
    name = name or aggregate_name(function, f"{alias}.{property_name}" if named else alias)
    if function in (Function.COUNT, Function.COUNT_DISTINCT):
        field = named.fields[0] if named and len(named.fields) == 1 else None
        of_matches = function is Function.COUNT and not named and alias in grouped
        return Aggregate(name, function, _COUNT, alias, field, property_name, of_matches)
    field, *others = (named or key_of_subject(subject)).fields
    if others or field.type.kind not in _ACCEPTED[function]:
        found = "a key of several parts" if others else f"of type {field.type.kind}"
        valid = _having_kind(subject, _ACCEPTED[function])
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


def _not_a_time(written: Grouping, subject: Subject) -> QueryError:
    valid = _having_kind(subject, TIMES)
    message = f"truncate needs a date or time, and {shown(written.key)} is neither. Valid: {valid}."
    return QueryError.of(Code.INVALID_QUERY, message)


def _having_kind(subject: Subject, kinds: frozenset[Kind]) -> str:
    names = subject.entity.properties if isinstance(subject, NodeSubject) else subject.names
    fit = [name for name in names if subject.attribute(name).fields[0].type.kind in kinds]
    return listing((f"{subject.alias}.{name}" for name in fit), room=120)
