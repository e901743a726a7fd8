"""A caller gets the bytes that a copy of the graph would give, with all that is hidden deleted.

A long run: `PROMISE_CASES=10000 PROMISE_SEED=7 pytest -s tests/promise`. A case is one message from
one caller. Add `PROMISE_GRAPH=n` to run only the graph that a report names.
`PROMISE_ON` is `embedded` or `shards`. Without it, the graphs with old versions are on two shards.
The messages are JSON queries, GFQL and `get_schema`, or Cypher with `PROMISE_LANGUAGE=cypher`.

The short run sends both kinds, and only one of its graphs is on shards, which are slow.
"""

import os
import traceback
from collections import Counter
from contextlib import closing

import pytest

from gkg_mcp.catalog.access_scopes import Role
from gkg_mcp.catalog.relations import Catalog
from gkg_mcp.catalog.tables.introspection import Inspector
from gkg_mcp.compiler import scope_guards
from gkg_mcp.pipeline.relational.notes import probes
from gkg_mcp.security.context import SecurityContext
from gkg_mcp.security.policy_file_authorizer import PolicyFile
from tests.oracle.database import EMBEDDED, PATIENCE, on_server, on_shards
from tests.oracle.storage import polymorphic, standard
from tests.promise.copies import SECURED_STORAGES, SORTED_BY_PATH
from tests.promise.trials import SECRET_ENV, SUBJECTS, storage_of, trials
from tests.security.gates import SECRET

LONG = "PROMISE_CASES" in os.environ
CASES = int(os.environ.get("PROMISE_CASES", "96"))
LANGUAGE = os.environ.get("PROMISE_LANGUAGE", "json" if LONG else None)
SEED = int(os.environ.get("PROMISE_SEED", "0"))
ONLY = os.environ.get("PROMISE_GRAPH")
ON = os.environ.get("PROMISE_ON")
# Storing a graph costs more than a message does, so each caller sends many.
EACH = min(-(-CASES // (len(SECURED_STORAGES) * len(SUBJECTS))), 25)
GRAPHS = -(-CASES // (EACH * len(SUBJECTS)))
QUERY_TYPES = {"traversal", "aggregation", "path_finding", "neighbors"}
GFQL_KINDS = {"gfql match", "gfql degrees", "gfql pagerank"}
KINDS = {"json": QUERY_TYPES | GFQL_KINDS, "cypher": {"cypher"}}


@pytest.fixture(autouse=True)
def secret(monkeypatch):
    monkeypatch.setenv(SECRET_ENV, SECRET)


@pytest.fixture(autouse=True)
def time_for_notes(monkeypatch):
    """A busy machine would give up a note on one side and not on the other."""
    monkeypatch.setattr(probes, "_LEAST_SECONDS", PATIENCE)


def place_of(number):
    is_sharded = storage_of(number).history if LONG else storage_of(number) is SORTED_BY_PATH
    return ON or ("shards" if is_sharded else "embedded")


def languages_on(place):
    if LANGUAGE:
        return [LANGUAGE] * EACH
    return ["json"] * (EACH if place == "embedded" else 1) + ["cypher"]


def test_a_caller_gets_the_bytes_of_a_copy_without_the_hidden_part(clickhouse):
    places = {"embedded": EMBEDDED, "shards": on_shards(clickhouse) or on_server(clickhouse)}
    sent, changed, refused, failures = Counter(), Counter(), 0, []

    def fail(report):
        failures.append(report)
        print(f"\n\n{report}\n")

    for number in [int(ONLY)] if ONLY else range(GRAPHS):
        place = place_of(number)
        try:
            for trial in trials(SEED, number, languages_on(place), places[place]):
                sent[trial.message.kind] += 1
                changed[trial.message.kind] += trial.message.differs and not trial.got.refused
                refused += trial.got.refused
                if not trial.kept:
                    fail(trial.report())
        except Exception:
            fail(f"graph {number} ({storage_of(number).name})\n{traceback.format_exc()}")
        print(f"\r{sent.total()} cases, {len(failures)} failures", end="", flush=True)
    print(f"\nsent: {dict(sent)}\nrefused: {refused}\nchanged by hidden rows: {dict(+changed)}")
    assert not failures, f"{len(failures)} failures, each printed above"
    if not ONLY:
        kinds = KINDS.get(LANGUAGE) or KINDS["json"] | KINDS["cypher"]
        queries = sum(sent[kind] for kind in kinds)
        assert changed.total() > 0.3 * queries, "too little was hidden to show anything"
        assert set(+changed) >= kinds
        assert 0 < refused < 0.3 * sent.total()


def by_letters(path, roots, under=scope_guards._under):
    """`1/2/` covers `1/22/`."""
    return under(path, [*roots, *(f"{root[:-1]}2/" for root in roots)])


def whatever_the_role(caller, least, roots=SecurityContext.roots):
    return roots(caller, Role.GUEST)


def allow_all(policy, caller, checks, deadline):
    return {check.entity: set(check.keys) for check in checks}


def caught(storage, language):
    """Whether some case over this storage gets a wrong answer, and not merely a fault."""
    for number in (one for one in range(400) if storage_of(one) is storage):
        with closing(trials(0, number, [language] * 8)) as some:
            if any(one.got != one.due and not one.got.fault for one in some):
                return True
    return False


PLAIN_BREAKS = {
    "paths are ignored": (scope_guards, "_under", lambda path, roots: "true"),
    "the policy is ignored": (PolicyFile, "allowed", allow_all),
}
SUBTLE_BREAKS = {
    "everyone is an admin": (Catalog, "seen_by", lambda catalog, admin: catalog),
    "roles are ignored": (SecurityContext, "roots", whatever_the_role),
    "paths match by letters": (scope_guards, "_under", by_letters),
    "measures shape the schema": (Inspector, "may_disclose", property(lambda one: one.snapshot)),
}


@pytest.mark.parametrize("language", KINDS)
@pytest.mark.parametrize("name", PLAIN_BREAKS)
def test_a_broken_guard_or_decision_is_caught(name, language, monkeypatch):
    monkeypatch.setattr(*PLAIN_BREAKS[name])
    assert caught(standard, language)


@pytest.mark.skipif(CASES < 1000, reason="only in a long run, since each takes many cases to find")
@pytest.mark.parametrize("name", SUBTLE_BREAKS)
def test_a_subtle_leak_is_caught(name, monkeypatch):
    monkeypatch.setattr(*SUBTLE_BREAKS[name])
    assert caught(polymorphic, LANGUAGE)
