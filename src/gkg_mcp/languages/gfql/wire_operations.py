"""Models of GFQL's operations and collections, with no name checked yet."""

from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Field, PlainValidator, TypeAdapter

from gkg_mcp.languages.gfql.wire_base import Message, by_type, placing, tagged
from gkg_mcp.languages.gfql.wire_predicates import PREDICATES, TEMPORALS, Test

Count: TypeAlias = Annotated[int, Field(ge=0)]
Tests: TypeAlias = dict[str, Test]
Operation: TypeAlias = Annotated[
    Message, PlainValidator(lambda value: tagged(value, OPERATIONS, "a GFQL operation"))
]


class Node(Message):
    type: Literal["Node"]
    filter_dict: Tests | None = None
    query: str | None = None
    name: str | None = None


class Edge(Message):
    type: Literal["Edge"]
    direction: Literal["forward", "reverse", "undirected"] = "forward"
    edge_match: Tests | None = None
    edge_query: str | None = None
    source_node_match: Tests | None = None
    source_node_query: str | None = None
    destination_node_match: Tests | None = None
    destination_node_query: str | None = None
    hops: Count | None = None
    min_hops: Count | None = None
    max_hops: Count | None = None
    to_fixed_point: bool | None = None
    output_min_hops: Count | None = None
    output_max_hops: Count | None = None
    label_node_hops: str | None = None
    label_edge_hops: str | None = None
    label_seeds: bool | None = None
    name: str | None = None


class Chain(Message):
    """`where` is read only to be refused: to ignore it would answer another question."""

    type: Literal["Chain"]
    chain: list[Operation]
    where: Any = None


class Let(Message):
    type: Literal["Let"]
    bindings: dict[str, Operation]


class ChainRef(Message):
    type: Literal["ChainRef", "Ref"]
    ref: str
    chain: list[Operation] = Field(default_factory=list)


class RemoteGraph(Message):
    type: Literal["RemoteGraph"]
    dataset_id: str


class Call(Message):
    type: Literal["Call"]
    function: str
    params: dict[str, Any] | None = None


class SetExpression(Message):
    type: Literal["gfql_chain"]
    gfql: list[Operation]


class IntersectionExpression(Message):
    type: Literal["intersection"]
    sets: list[str]


class Collection(Message):
    id: str | None = None
    name: str | None = None
    node_color: str | None = None


class Set(Collection):
    type: Literal["set"]
    expr: SetExpression


class Intersection(Collection):
    type: Literal["intersection"]
    expr: IntersectionExpression


OPERATIONS = by_type(Chain, Node, Edge, Let, ChainRef, RemoteGraph, Call)
COLLECTIONS = by_type(Set, Intersection)
MESSAGES = OPERATIONS | COLLECTIONS | PREDICATES | TEMPORALS


def read_message(
    value: object,
    models: dict[str, type[Message]] = MESSAGES,
    noun: str = "a GFQL message",
    at: str = "",
) -> Message:
    """One of `models`, from JSON values. Raises `QueryError`."""
    validator = PlainValidator(lambda given: tagged(given, models, noun))
    with placing(at):
        return TypeAdapter[Message](Annotated[Message, validator]).validate_python(value)
