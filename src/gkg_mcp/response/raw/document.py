"""The shape that RAW must have to be read. Fields of a later minor version are passed over."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

Id = Annotated[str, BeforeValidator(lambda id: str(id) if type(id) is int else id)]
Count = Annotated[int, Field(ge=0)]


class Part(BaseModel):
    model_config = ConfigDict(strict=True)


class RawNode(Part):
    type: str
    id: Id
    others: dict[str, Any]

    @model_validator(mode="before")
    @classmethod
    def _gather_others(cls, node: object) -> object:
        """pydantic's own `extra="allow"` refuses some names that JSON allows."""
        if not isinstance(node, dict):
            return node
        return node | {"others": {name: node[name] for name in node if name not in ("type", "id")}}


class RawNodeCell(Part):
    type: str
    id: Id
    properties: dict[str, Any] | None = None


class RawEdge(Part):
    type: str
    source: str = Field(alias="from")
    from_id: Id
    target: str = Field(alias="to")
    to_id: Id
    properties: dict[str, Any] | None = None
    depth: Count | None = None
    path_id: Count | None = None
    step: Count | None = None
    reversed: bool = False


class RawPath(Part):
    nodes: list[RawNodeCell]
    edges: list[RawEdge]


class RawMap(Part):
    map: dict[str, Any]


class RawGroupColumn(Part):
    name: str
    kind: Literal["node", "property"]
    node: str | None = None
    entity: str | None = None
    property: str | None = None


class RawColumn(Part):
    name: str
    function: str
    target: str | None = None
    property: str | None = None
    value: Any = None
    value_len: Count | None = None


class RawPagination(Part):
    has_more: bool = False
    total_rows: Count | None = None
    next_offset: Count | None = None


class RawDocument(Part):
    query_type: Literal["traversal", "search", "aggregation", "path_finding", "neighbors", "table"]
    nodes: list[RawNode]
    edges: list[RawEdge]
    group_columns: list[RawGroupColumn] | None = None
    columns: list[RawColumn] | None = None
    rows: list[dict[str, Any]] | None = None
    order_by: list[str] | str | None = None
    truncated: bool = False
    pagination: RawPagination | None = None
    raw_query_strings: list[str] | None = None
    column_names: list[str] | None = None
    notes: list[str] | None = None
