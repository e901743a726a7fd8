"""What a layout reads from its sections."""

from collections.abc import Sequence
from typing import NamedTuple

from gkg_mcp.response.model import Edge, Hint, Node


class Body(NamedTuple):
    nodes: Sequence[Node]
    edges: Sequence[Edge]
    hints: Sequence[Hint] = ()
