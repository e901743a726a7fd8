"""Who decides whether a caller may see each node of an entity that has an `ability`."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.response.model import Key
from gkg_mcp.security.context import SecurityContext


@dataclass(frozen=True)
class Check:
    entity: str
    ability: str
    keys: Sequence[Key]


class Authorizer(Protocol):
    def allowed(
        self, caller: SecurityContext, checks: Sequence[Check], deadline: Deadline
    ) -> Mapping[str, Collection[Key]]:
        """The keys that the caller may see, by entity. Whatever is not listed is denied."""


def unavailable() -> GkgError:
    """The same for every cause, which could tell of hidden nodes and so goes only to the log."""
    message = "Permissions could not be checked, so nothing is shown. Try again later."
    return GkgError.of(Code.AUTHORIZER_UNAVAILABLE, message)
