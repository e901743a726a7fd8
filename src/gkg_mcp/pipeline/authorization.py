"""Asks the authorizer which nodes a caller may see. A node never asked about is hidden."""

from collections.abc import Collection, Mapping

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.response.model import Key
from gkg_mcp.security.authorizer import Authorizer, Check
from gkg_mcp.security.context import SecurityContext

MOST_DECISIONS = 100_000


class Decisions:
    """`allowed` grows as candidates are found. It names the entities that need a decision."""

    def __init__(
        self,
        ontology: Ontology,
        authorizer: Authorizer | None,
        caller: SecurityContext,
        deadline: Deadline,
    ) -> None:
        self._authorizer = authorizer
        self._caller = caller
        self._deadline = deadline
        entities = ontology.entities.values() if authorizer else ()
        self._abilities = {one.name: one.ability for one in entities if one.ability}
        self._asked: dict[str, set[Key]] = {name: set() for name in self._abilities}
        self.allowed: dict[str, set[Key]] = {name: set() for name in self._abilities}

    def screen(self, candidates: Mapping[str, Collection[Key]]) -> dict[str, set[Key]]:
        """The candidates that the caller may see. No node is asked about twice."""
        new = {
            entity: unasked
            for entity, keys in candidates.items()
            if entity in self._asked and (unasked := set(keys) - self._asked[entity])
        }
        if new and self._authorizer:
            for entity, keys in new.items():
                self._asked[entity] |= keys
            if sum(map(len, self._asked.values())) > MOST_DECISIONS:
                raise too_many_decisions()
            checks = [
                Check(name, self._abilities[name], sorted(keys)) for name, keys in new.items()
            ]
            granted = self._authorizer.allowed(self._caller, checks, self._deadline)
            for entity, keys in new.items():
                self.allowed[entity] |= keys.intersection(granted.get(entity, ()))
        return {
            entity: self.allowed[entity].intersection(keys) if entity in self.allowed else set(keys)
            for entity, keys in candidates.items()
        }


def too_many_decisions() -> QueryError:
    return QueryError.of(
        Code.TOO_BROAD,
        f"The query needs permission checks for more than {MOST_DECISIONS:,} nodes. "
        "Narrow it: add filters or node_ids, or use fewer hops.",
    )
