"""The sender of one request, and the graphs that let them in."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import anyio
import anyio.to_thread

from gkg_mcp.errors import GkgError
from gkg_mcp.server.access_check import FileState
from gkg_mcp.server.graphs import ServedGraph

if TYPE_CHECKING:
    from gkg_mcp.security.context import SecurityContext


@dataclass(eq=False)
class Caller:
    """It lasts for one request, so that each request's token is checked anew."""

    token: str | None = field(repr=False)
    address: str | None = None
    _states: dict[ServedGraph, FileState] = field(default_factory=dict, repr=False)
    _identities: dict[ServedGraph, SecurityContext | None] = field(default_factory=dict, repr=False)

    async def enter(self, graph: ServedGraph) -> None:
        """Raises if the graph turns this caller away. It asks again only if the file changed."""
        state = graph.access.state()
        if self._states.get(graph) is state:
            return
        # A slow key server must not fill anyio's shared pool, which the transport needs.
        own_thread = anyio.CapacityLimiter(1)
        self._identities[graph] = await anyio.to_thread.run_sync(
            graph.access.admit, self.token, abandon_on_cancel=True, limiter=own_thread
        )
        self._states[graph] = state

    async def may_enter(self, graph: ServedGraph) -> bool:
        try:
            await self.enter(graph)
        except GkgError:
            return False
        return True

    async def enter_any(self, graphs: Iterable[ServedGraph]) -> None:
        """Raises the first graph's refusal if all refuse."""
        refusals = []
        # Open graphs come first, since they need no key fetched.
        for graph in sorted(graphs, key=lambda graph: graph.access.state().secured):
            try:
                return await self.enter(graph)
            except GkgError as refusal:
                refusals.append(refusal)
        raise refusals[0]

    def identity(self, graph: ServedGraph | None) -> SecurityContext | None:
        """Who the caller is to that graph, or else to any graph that has let them in."""
        known = next(filter(None, self._identities.values()), None)
        return self._identities.get(graph) or known if graph else known
