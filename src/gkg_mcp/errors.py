"""The errors that users see. Each says where the problem is, what is wrong and how to fix it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from enum import StrEnum
from typing import Self


class Code(StrEnum):
    """Stable names for the kinds of problem. `docs/responses.md` lists them."""

    INVALID_JSON = "invalid_json"
    INVALID_QUERY = "invalid_query"
    INVALID_VALUE = "invalid_value"
    INVALID_PATTERN = "invalid_pattern"
    INVALID_RELATIONSHIP = "invalid_relationship"
    UNKNOWN_KEY = "unknown_key"
    UNKNOWN_ENTITY = "unknown_entity"
    UNKNOWN_PROPERTY = "unknown_property"
    UNKNOWN_RELATIONSHIP = "unknown_relationship"
    UNKNOWN_ALIAS = "unknown_alias"
    UNKNOWN_OPERATOR = "unknown_operator"
    UNKNOWN_GRAPH = "unknown_graph"
    UNKNOWN_TOPIC = "unknown_topic"
    UNSUPPORTED = "unsupported"
    LIMIT_EXCEEDED = "limit_exceeded"
    TOO_BROAD = "too_broad"
    UNAUTHORIZED = "unauthorized"
    AUTHORIZER_UNAVAILABLE = "authorizer_unavailable"
    TIMEOUT = "timeout"
    OUT_OF_MEMORY = "out_of_memory"
    BUSY = "busy"
    CANCELLED = "cancelled"
    INVALID_GRAPH_FILE = "invalid_graph_file"
    INVALID_SOURCE = "invalid_source"
    INVALID_RESPONSE = "invalid_response"
    INVALID_SETTING = "invalid_setting"
    INVALID_SUITE = "invalid_suite"
    ALREADY_EXISTS = "already_exists"
    INSTALL_FAILED = "install_failed"
    STORAGE_FAILED = "storage_failed"
    ENGINE_UNAVAILABLE = "engine_unavailable"
    ENGINE_FAILED = "engine_failed"
    INTERNAL = "internal"


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong. `at` is a place in a query, or a file and line."""

    code: str
    message: str
    at: str | None = None

    def __str__(self) -> str:
        return f"{self.at}: {self.message}" if self.at else self.message


class GkgError(Exception):
    """A failure whose problems are safe to show to the caller."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    @classmethod
    def of(cls, code: Code, message: str, at: str | None = None) -> Self:
        return cls(Problem(code, message, at))

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class QueryError(GkgError):
    """The query is wrong, or asks for more than a limit allows."""


class GraphFileError(GkgError):
    """A graph file, or a file that it names, is wrong."""


class EngineError(GkgError):
    """ClickHouse, or the disk under it, could not do the work."""


def nearest(name: str, known: Iterable[str], most: int = 3) -> list[str]:
    """The known names that `name` was most likely meant to be, best first."""
    wanted = name[:100].casefold()
    folded = {candidate.casefold(): candidate for candidate in known}
    alike = get_close_matches(wanted, folded, most, cutoff=0.6)
    overlapping = [
        other
        for other in folded
        if min(len(wanted), len(other)) > 2 and (wanted in other or other in wanted)
    ]
    return [folded[other] for other in dict.fromkeys(alike + overlapping)][:most]
