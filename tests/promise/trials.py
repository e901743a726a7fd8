"""Sending each message to a secured graph and to the caller's copy of it."""

import difflib
import json
import tempfile
import traceback
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.loading.security_setup import behind
from gkg_mcp.loading.snapshot_build import Built
from gkg_mcp.pipeline.stages import Pipeline
from gkg_mcp.security.authentication import open_gate
from tests.oracle.database import EMBEDDED, database_of, manifest_of
from tests.oracle.generate.dice import Dice
from tests.promise.callers import policy, random_caller
from tests.promise.copies import SECURED_STORAGES, copy_for, whole
from tests.promise.messages import Views, random_message
from tests.promise.secured import random_secured
from tests.security.gates import ISSUER

SECRET_ENV = "PROMISE_SECRET"
SUBJECTS = ("alice", "bob")
# Two of these could be equal and show nothing.
FAULTS = (Code.INTERNAL, Code.ENGINE_FAILED, Code.UNAUTHORIZED, Code.AUTHORIZER_UNAVAILABLE)


@dataclass(frozen=True)
class Reply:
    text: str
    refused: bool = False
    fault: bool = False


@dataclass(frozen=True)
class Trial:
    setting: str
    message: object
    got: Reply
    due: Reply

    @property
    def kept(self):
        return self.got == self.due and not self.got.fault

    def report(self):
        due, got = self.due.text.splitlines(), self.got.text.splitlines()
        lines = list(difflib.unified_diff(due, got, "the copy", "the secured graph", lineterm=""))
        return "\n".join([self.setting, repr(self.message), *(lines or got)])


def storage_of(number):
    return SECURED_STORAGES[number % len(SECURED_STORAGES)]


def trials(seed, number, languages, transport=EMBEDDED):
    """From each caller of one graph, a message in each of `languages`. The callers share its gate.

    The graph is stored by `transport`, and its copies are always embedded.
    """
    dice, storage = Dice(f"{seed} {number}"), storage_of(number)
    secured = random_secured(dice, storage)
    snapshot = not storage.history and dice.chance(0.7) and transport is EMBEDDED
    callers = [random_caller(dice, secured, subject) for subject in SUBJECTS]
    place = f"{storage.name}, {transport.name}{', snapshot' * snapshot}"
    setting = f"graph {number} ({place}), {secured.rules}"
    with served(whole(secured, storage), snapshot, policy(callers), transport) as real:
        for caller in callers:
            dice, token = Dice(f"{seed} {number} {caller.subject}"), caller.token()
            views = views_of(secured, caller)
            with served(copy_for(caller, secured, storage), snapshot) as copy:
                for language in languages:
                    message = random_message(dice, views, language)
                    # With dice of their own, a new pass does not change the later messages.
                    own = Dice(dice.random())
                    passes = frozenset(own.pick([Pass, Pass, [], own.some(Pass, 1, len(Pass))]))
                    yield Trial(
                        f"{setting}\n{caller}\npasses: {sorted(one.name for one in passes)}",
                        message,
                        reply(message, replace(real, passes=passes), token),
                        reply(message, replace(copy, passes=passes), token),
                    )


def views_of(secured, caller):
    def kept(rule):
        return rule.kept_from(caller)

    visible = secured.less(secured.hidden_from(caller), kept)
    return Views(secured.less(), secured.less(properties=kept), visible)


@contextmanager
def served(stored, snapshot, denials=None, transport=EMBEDDED):
    security = {"jwt": {"issuer": ISSUER, "audience": "gkg", "secret_env": SECRET_ENV}}
    engine = transport.reader
    with (
        tempfile.TemporaryDirectory() as folder,
        database_of(stored.tables, transport, snapshot) as database,
    ):
        if denials:
            Path(folder, "policy.yaml").write_text(json.dumps(denials))
            security["authorizer"] = {"policy": "policy.yaml"}
        path, schema = Path(folder, "promise.yaml"), {"nodes": stored.nodes, "edges": stored.edges}
        path.write_text(json.dumps({"security": security, "graph_schema": schema}, indent=1))
        file = read_graph_file(path)
        measured = manifest_of(stored.tables, database) if snapshot else ()
        catalog = load_catalog(file, engine, database=database, snapshot=snapshot, stored=measured)
        built = Built(graph_file=file, catalog=catalog, engine=engine, database=database)
        yield Pipeline(catalog, engine, behind(open_gate(file.security, path.parent), built).gate)


def reply(message, pipeline, token):
    try:
        return Reply(message.send(pipeline, token))
    except GkgError as error:
        fault = error.problems[0].code in FAULTS
        cause = f"\n{error.__cause__}" if fault else ""
        return Reply("\n".join(map(repr, error.problems)) + cause, refused=True, fault=fault)
    except Exception:
        return Reply(traceback.format_exc(), fault=True)
