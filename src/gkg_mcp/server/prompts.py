"""The MCP prompts, which a user picks from the host's menu."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from string import Template

from mcp.types import GetPromptResult, Prompt, PromptArgument, PromptMessage, TextContent

from gkg_mcp.assets import Prompts
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.graph import Graph, tables_of
from gkg_mcp.locations import Location
from gkg_mcp.server.audit import Call
from gkg_mcp.server.call_runner import Progress, Runner
from gkg_mcp.server.callers import Caller
from gkg_mcp.server.graphs import ServedGraph, choose

_SAMPLES = PromptArgument(
    name="samples", description="yes, the default, or no to show no value from the data"
)


@dataclass(frozen=True)
class PromptMenu:
    graphs: Mapping[str, ServedGraph]
    prompts: Prompts
    runner: Runner

    async def listed(self, caller: Caller) -> list[Prompt]:
        names = [name for name, served in self.graphs.items() if await caller.may_enter(served)]
        if not names:
            return []
        graph = PromptArgument(name="graph", description=f"One of: {', '.join(names)}")
        arguments = [graph] if len(self.graphs) > 1 else []
        explore = Prompt(
            name="explore",
            title="Explore the graph",
            description="Get to know this graph: what it holds, and what to ask it.",
            arguments=arguments,
        )
        map_tables = Prompt(
            name="map_tables",
            title="Map the tables",
            description="Write a graph file for this graph's tables. Shows three rows of each.",
            arguments=[*arguments, _SAMPLES],
        )
        return [explore] if self._is_secured else [explore, map_tables]

    async def get(
        self,
        name: str,
        arguments: Mapping[str, str],
        call: Call,
        progress: Progress,
        *,
        local: bool,
    ) -> GetPromptResult:
        """A `local` caller started this process, and so could read its tables anyway."""
        if name != "explore" and (name != "map_tables" or self._is_secured):
            raise self._unknown()
        call.graph = served = choose(self.graphs, arguments.get("graph"))
        await call.caller.enter(served)
        if name == "explore":
            text = Template(self.prompts.read("server/explore")).safe_substitute(graph=served.name)
        else:
            work = partial(self._map_tables, served, _wants_samples(arguments) and local, local)
            text = await self.runner.run(served, call.caller, work, progress)
        return GetPromptResult(
            messages=[PromptMessage(role="user", content=TextContent(text=text))]
        )

    @property
    def _is_secured(self) -> bool:
        """One secured graph is enough, since an open one may map the same tables."""
        return any(served.access.state().secured for served in self.graphs.values())

    def _unknown(self) -> GkgError:
        known = "explore" if self._is_secured else "explore and map_tables"
        return GkgError.of(Code.INVALID_VALUE, f"Unknown prompt. This server has {known}.")

    def _map_tables(
        self, served: ServedGraph, samples: bool, local: bool, graph: Graph, deadline: Deadline
    ) -> str:
        from gkg_mcp.discovery.llm.prompts import Timed, mapping_task

        with tables_of(graph, deadline) as built:
            definition = served.access.state().definition
            # A file may have gained `security` while the call waited.
            if built.gate or self._is_secured or not definition:
                raise self._unknown()
            lender = _as_lender(definition.location, local)
            databases = {table: one for table, one in built.databases.items() if one}
            engine = Timed(built.engine, deadline)
            return mapping_task(lender, databases, engine, self.prompts, samples=samples)


def _wants_samples(arguments: Mapping[str, str]) -> bool:
    answer = arguments.get("samples", "").strip().lower()
    if answer not in ("", "yes", "true", "no", "false"):
        raise GkgError.of(Code.INVALID_VALUE, "Write yes or no.", "samples")
    return answer not in ("no", "false")


def _as_lender(location: Location, local: bool) -> str:
    """What `tables_from` calls the graph. A remote caller learns no folder."""
    file = str(location.file) if local else location.file.name
    whole = location.named.name if location.named else file
    return f"{whole}#{location.name}" if location.name else whole
