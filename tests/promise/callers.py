"""Random callers, their signed tokens, and the policy file that denies them nodes."""

from dataclasses import dataclass

from tests.oracle.graph import written_id
from tests.promise.secured import ROLES
from tests.security.gates import signed

GRANTED = ["1/", "1/2/", "1/2/", "1/22/", "1/2/3/", "11/", "2/", "é/", "é/_/", "1/%/", "1/_/"]
# Past eight paths the scope is other SQL. No row lies under these, and their sizes differ.
IDLE = [f"{stem}{number}/" for stem in ("", "1/", "ж/") for number in (4, 5, 222, 2222)]


@dataclass(frozen=True)
class Caller:
    """`grants` are pairs of a path and a role."""

    subject: str
    admin: bool
    org: int | str | None
    grants: tuple
    denied: frozenset

    def token(self):
        paths = [
            path if role == "reporter" else {"path": path, "role": role}
            for path, role in self.grants
        ]
        org = ... if self.org is None else self.org
        return signed(sub=self.subject, admin=self.admin, org_id=org, traversal_paths=paths)


def random_caller(dice, secured, subject):
    """Mostly one who sees a fair part of the graph, since all or nothing shows little."""
    for _ in range(1 if dice.chance(0.08) else 20):
        caller = any_caller(dice, secured, subject)
        seen = len(secured.less(secured.hidden_from(caller)).links)
        if 0.3 <= seen / len(secured.graph.links) <= 0.85:
            break
    return caller


def any_caller(dice, secured, subject):
    grants = [(dice.pick(GRANTED), dice.pick(ROLES)) for _ in range(dice.randint(0, 6))]
    grants += [(path, "owner") for path in IDLE] * dice.chance(0.35)
    guarded = [node for node in secured.graph.nodes if secured.rules[node.type].ability]
    return Caller(
        subject,
        admin=dice.chance(0.25),
        org=dice.pick([*secured.orgs, None]),
        grants=tuple(dice.shuffled(grants)),
        denied=frozenset(node for node in guarded if dice.chance(0.25)),
    )


def policy(callers):
    """What all the callers are denied stands under `*`."""
    common = frozenset.intersection(*(caller.denied for caller in callers))
    denials = {"*": common} | {caller.subject: caller.denied - common for caller in callers}
    deny = {}
    for subject, nodes in denials.items():
        for node in sorted(nodes, key=repr):
            deny.setdefault(subject, {}).setdefault(node.type, []).append(written_id(node.key))
    return {"deny": deny}
