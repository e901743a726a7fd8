"""Who may use a graph, going by its file alone: no snapshot is needed to turn a caller away."""

from __future__ import annotations

import logging
import threading
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.importers.named.security_preservation import mentions
from gkg_mcp.loading.graph_definition import Definition, read_definition
from gkg_mcp.locations import file_state, find, remember_as_secured
from gkg_mcp.settings import Settings

if TYPE_CHECKING:
    from gkg_mcp.security.authentication import Gate
    from gkg_mcp.security.context import SecurityContext

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class FileState:
    """What a graph file says. While it is `broken`, `definition` is the last that could be read."""

    definition: Definition | None = None
    secured: bool = False
    broken: bool = True

    @property
    def description(self) -> str:
        return self.definition.graph_file.description if self.definition else ""

    @property
    def issuer(self) -> str | None:
        security = self.definition and self.definition.graph_file.security
        return security.jwt.issuer if security else None


class AccessCheck:
    """Follows the graph file, from any thread. Without `anonymous`, an open graph is shut.

    So is a graph that was secured and has lost its `security`, for as long as this process runs.
    """

    def __init__(self, reference: str, settings: Settings, anonymous: bool) -> None:
        self._reference = reference
        self._settings = settings
        self._anonymous = anonymous
        self._changing = threading.Lock()
        self._state = FileState()
        self._seen: object = None
        self._gate: tuple[Definition, Gate] | None = None
        self._complaint = ""
        self._was_secured = False

    def state(self) -> FileState:
        with self._changing:
            state = self._state
            if state.broken or (state.definition and state.definition.is_edited()):
                self._state = self._read(state)
            return self._state

    def admit(self, token: str | None) -> SecurityContext | None:
        """Who holds `token`, or None if the graph is open. It blocks while keys are fetched."""
        state = self.state()
        if state.secured:
            return self._gate_of(state).identify(token)
        if not self._anonymous:
            self._complain("It has no `security` to go by, and there is no --allow-anonymous.")
            raise _refusal()
        return None

    def _read(self, last: FileState) -> FileState:
        try:
            location = find(self._reference, self._settings)
        except GkgError:
            return replace(last, broken=True)
        state = location, file_state(location.graph_file)
        if last.broken and state == self._seen:
            return last
        try:
            definition = read_definition(location)
        except GkgError as error:
            # The errors of a file name what is in it, so one that may be secured stays shut.
            secured = last.secured or mentions(location.graph_file, "security", "jwt")
            if secured:
                self._complain(str(error))
            # In a file that was read as open, the word may be only a property's name.
            self._was_secured |= secured and last.definition is None
            if self._was_secured:
                remember_as_secured(location.graph_file, self._settings)
            self._seen = state
            return FileState(last.definition, secured)
        self._seen, self._complaint = None, ""
        if definition.graph_file.security:
            self._was_secured = True
            remember_as_secured(definition.location.file, self._settings)
        elif self._was_secured:
            self._complain(
                "It has lost its `security`, so every call is refused. Put that back or, to serve "
                "the graph with no token, restart the server."
            )
        return FileState(definition, self._was_secured, broken=False)

    def _gate_of(self, state: FileState) -> Gate:
        from gkg_mcp.security.authentication import open_gate

        definition = state.definition
        if definition is None or definition.graph_file.security is None:
            raise _refusal()
        with self._changing:
            if self._gate is None or self._gate[0] is not definition:
                try:
                    gate = open_gate(
                        definition.graph_file.security, definition.location.file.parent
                    )
                except GkgError as error:
                    self._complain(str(error))
                    raise _refusal() from None
                self._gate = definition, gate
            return self._gate[1]

    def _complain(self, cause: str) -> None:
        if cause != self._complaint:
            self._complaint = cause
            log.error("%s cannot be used: %s", self._reference, cause)


def _refusal() -> GkgError:
    message = (
        "No token can be checked: the graph's `security` is missing or did not load. "
        "The server's log has the cause."
    )
    return GkgError.of(Code.UNAUTHORIZED, message)
