"""The keywords of the query language."""

from enum import StrEnum


class Operator(StrEnum):
    EQ = "eq"
    NE = "ne"
    GT = "gt"
    GTE = "gte"
    LT = "lt"
    LTE = "lte"
    IN = "in"
    NOT_IN = "not_in"
    IS_NULL = "is_null"
    IS_NOT_NULL = "is_not_null"
    REGEX = "regex"
    CONTAINS = "contains"
    STARTS_WITH = "starts_with"
    ENDS_WITH = "ends_with"
    TOKEN_MATCH = "token_match"
    ALL_TOKENS = "all_tokens"
    ANY_TOKENS = "any_tokens"


class Function(StrEnum):
    COUNT = "count"
    COUNT_DISTINCT = "count_distinct"
    SUM = "sum"
    AVG = "avg"
    MIN = "min"
    MAX = "max"
    MEDIAN = "median"
    P95 = "p95"
    COLLECT = "collect"


class Bucket(StrEnum):
    MINUTE = "minute"
    HOUR = "hour"
    DAY = "day"
    WEEK = "week"
    MONTH = "month"
    QUARTER = "quarter"
    YEAR = "year"


class Direction(StrEnum):
    OUTGOING = "outgoing"
    INCOMING = "incoming"
    BOTH = "both"


class Match(StrEnum):
    REQUIRED = "required"
    OPTIONAL = "optional"
    ABSENT = "absent"


class QueryType(StrEnum):
    TRAVERSAL = "traversal"
    AGGREGATION = "aggregation"
    PATH_FINDING = "path_finding"
    NEIGHBORS = "neighbors"


class PathType(StrEnum):
    SHORTEST = "shortest"
    ALL_SHORTEST = "all_shortest"
    ANY = "any"


def aggregate_name(function: Function, target: str) -> str:
    """The output column of an aggregate that has no `as`."""
    return function.value if target == "*" else f"{function}_{target.replace('.', '_')}"
