"""A tool call with its reply, and what a task's calls cost: in schemas, queries and replies."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from gkg_mcp.evaluation.results import Sample
from gkg_mcp.response.token_counting import count_tokens

# The server and the SQL tool both have it, under this name.
SCHEMA_TOOL = "get_schema"


@dataclass(frozen=True)
class Exchange:
    tool: str
    arguments: dict[str, Any]
    reply: str
    is_error: bool

    @property
    def written(self) -> str:
        """The arguments without their names, which differ from tool to tool."""
        return " ".join(
            it if isinstance(it, str) else json.dumps(it, ensure_ascii=False, separators=(",", ":"))
            for it in self.arguments.values()
        )


@dataclass(frozen=True)
class EffortCounter:
    """One conversation reads a schema once, so a repeat counts once for each arm and database."""

    _read: set[tuple[str, str, str]] = field(default_factory=set)

    def added_to(self, sample: Sample, database: str, exchanges: Sequence[Exchange]) -> Sample:
        queries = [one for one in exchanges if one.tool != SCHEMA_TOOL]
        schema_tokens = 0
        for one in exchanges:
            if one.tool == SCHEMA_TOOL and (sample.arm, database, one.reply) not in self._read:
                self._read.add((sample.arm, database, one.reply))
                schema_tokens += count_tokens(one.written) + count_tokens(one.reply)
        return replace(
            sample,
            calls=len(exchanges),
            queries=len(queries),
            valid_first_query=not queries[0].is_error if queries else None,
            schema_tokens=schema_tokens,
            query_tokens=sum(count_tokens(one.written) for one in queries),
            reply_tokens=sum(count_tokens(one.reply) for one in queries),
        )
