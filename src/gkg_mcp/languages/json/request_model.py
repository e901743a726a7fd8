"""The pydantic model of a JSON query, with no name checked yet."""

import re
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from gkg_mcp.plan import limits
from gkg_mcp.plan.keywords import Bucket, Direction, Function, Match, PathType, QueryType
from gkg_mcp.plan.pattern import Options

_FAR = 10**18


def _whole(value: Any) -> int:
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]{1,30}", value):
        value = int(value)
    if type(value) is int or (isinstance(value, Decimal) and value == value.to_integral_value()):
        return int(max(-_FAR, min(value, _FAR)))
    raise ValueError("a whole number")


def _alias(value: str) -> str:
    if not re.fullmatch(r"\w[\w-]*", value):
        raise ValueError('a short name of letters, digits and "_", such as "u"')
    return value


def _output_name(value: str) -> str:
    if not value.strip() or not value.isprintable() or value.startswith("-"):
        raise ValueError('a name on one line that does not start with "-", such as "total"')
    return value


Whole = Annotated[int, BeforeValidator(_whole)]
AnyCase = BeforeValidator(lambda value: value.lower() if isinstance(value, str) else value)
Name = Annotated[str, Field(max_length=limits.NAME_LENGTH)]
Alias = Annotated[Name, AfterValidator(_alias)]
OutputName = Annotated[Name, AfterValidator(_output_name)]
Depth = Annotated[Whole, Field(ge=1, le=limits.HOPS)]


class Model(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class IdRange(Model):
    start: Any = None
    end: Any = None


class Node(Model):
    id: Alias
    entity: str
    filters: dict[str, Any] = Field(default_factory=dict)
    columns: list[str] | None = None
    node_ids: list[Any] | None = None
    id_range: IdRange | None = None


class Relationship(Model):
    type: list[str] = Field(min_length=1)
    start: str = Field(alias="from")
    end: str = Field(alias="to")
    direction: Annotated[Direction, AnyCase] | None = None
    hops: list[Depth] = Field(default_factory=lambda: [1, 1], min_length=2, max_length=2)
    match: Annotated[Match, AnyCase] = Match.REQUIRED
    filters: dict[str, Any] = Field(default_factory=dict)
    columns: list[str] = Field(default_factory=list)
    id: Alias | None = None


class Path(Model):
    type: Annotated[PathType, AnyCase] = PathType.SHORTEST
    start: str = Field(alias="from")
    end: str = Field(alias="to")
    max_depth: Depth = limits.DEFAULT_DEPTH
    rel_types: list[str] = Field(default_factory=list)
    direction: Annotated[Direction, AnyCase] = Direction.OUTGOING


class Neighbors(Model):
    node: str | None = None
    direction: Annotated[Direction, AnyCase] = Direction.BOTH
    rel_types: list[str] = Field(default_factory=list)


class Grouping(Model):
    key: str
    truncate: Annotated[Bucket, AnyCase] | None = None
    name: OutputName | None = Field(None, alias="as")


class Measure(Model):
    count: str | None = None
    count_distinct: str | None = None
    sum: str | None = None
    avg: str | None = None
    min: str | None = None
    max: str | None = None
    median: str | None = None
    p95: str | None = None
    collect: str | None = None
    name: OutputName | None = Field(None, alias="as")

    @property
    def calls(self) -> list[tuple[Function, str]]:
        """Each function that is given, and its target. There should be one."""
        targets = ((function, getattr(self, function)) for function in Function)
        return [(function, target) for function, target in targets if target is not None]


class Cursor(Model):
    offset: Annotated[Whole, Field(ge=0)] = 0
    page_size: Annotated[Whole, Field(ge=1, le=limits.PAGE_SIZE)] = limits.DEFAULT_ROWS


class Display(Model):
    dynamic_columns: Annotated[Literal["default", "*"], AnyCase] = "default"
    include_debug_sql: bool = False
    full_text: bool = False

    def resolved(self) -> Options:
        return Options(self.dynamic_columns == "*", self.include_debug_sql, self.full_text)


class Query(Model):
    query_type: Annotated[QueryType, AnyCase] = QueryType.TRAVERSAL
    nodes: list[Node] = Field(min_length=1, max_length=limits.NODES)
    relationships: list[Relationship] = Field(default_factory=list, max_length=limits.RELATIONSHIPS)
    path: Path | None = None
    neighbors: Neighbors | None = None
    group_by: list[Grouping] = Field(default_factory=list)
    aggregations: list[Measure] = Field(default_factory=list)
    having: dict[str, Any] = Field(default_factory=dict)
    order_by: list[str] = Field(default_factory=list)
    limit: Annotated[Whole, Field(ge=1)] | None = None
    cursor: Cursor | None = None
    options: Display = Display()
