"""The part of a graph that an operation gives. The caller may see all that is in it."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from gkg_mcp.response.model import NodeRef, Value


class EdgeRef(NamedTuple):
    """An edge in its stored direction. `identity` tells parallel edges apart."""

    type: str
    source: NodeRef
    target: NodeRef
    identity: str


Member = TypeVar("Member", NodeRef, EdgeRef)


@dataclass(frozen=True)
class Added(Generic[Member]):
    """A property that an operation added."""

    values: Mapping[Member, Value]
    otherwise: Value = None

    def of(self, member: Member) -> Value:
        return self.values.get(member, self.otherwise)


@dataclass(frozen=True)
class Subgraph:
    """Both ends of each edge are in `nodes`. `ranked_by` is the score that orders the rows."""

    nodes: Set[NodeRef]
    edges: Set[EdgeRef] = frozenset()
    on_nodes: Mapping[str, Added[NodeRef]] = field(default_factory=dict)
    on_edges: Mapping[str, Added[EdgeRef]] = field(default_factory=dict)
    ranked_by: str | None = None
