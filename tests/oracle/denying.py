"""A stand-in for an authorization service."""

from dataclasses import dataclass, replace

from gkg_mcp.security.context import OWNER


@dataclass(frozen=True)
class Denying:
    """Allows every node but the `denied`, which are `(entity, key)`."""

    denied: frozenset

    def allowed(self, caller, checks, deadline):
        allowed = {check.entity: set() for check in checks}
        for check in checks:
            allowed[check.entity] |= {k for k in check.keys if (check.entity, k) not in self.denied}
        return allowed


@dataclass(frozen=True)
class OwnerGate:
    """A stand-in for a gate, which takes anyone for the owner."""

    authorizer: object

    def identify(self, token):
        return OWNER


def guarded(catalog, names):
    """The catalog with an `ability` on the entities `names`, so that an authorizer has a say."""
    entities = {
        name: replace(entity, ability="read") if name in names else entity
        for name, entity in catalog.ontology.entities.items()
    }
    return replace(catalog, ontology=replace(catalog.ontology, entities=entities))
