"""One graph, stored one way, and one query about it, put to the evaluator and to the product."""

import json
import traceback
from dataclasses import dataclass

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import GkgError
from gkg_mcp.pipeline.stages import Output, Pipeline
from tests.oracle.database import EMBEDDED, Transport, catalog_of
from tests.oracle.denying import Denying, OwnerGate, guarded
from tests.oracle.evaluator import evaluate
from tests.oracle.evaluator.answer import shown
from tests.oracle.generate.queries import has_matches
from tests.oracle.graph import Graph, Ref
from tests.oracle.outcome import of_answer, of_result, pairs, written
from tests.oracle.storage import Storage


@dataclass(frozen=True)
class Case:
    """An authorizer has a say over the `guarded` entities, and hides the `denied` nodes."""

    graph: Graph
    storage: Storage
    snapshot: bool
    transport: Transport = EMBEDDED
    query: dict | None = None
    passes: frozenset = frozenset()
    guarded: frozenset = frozenset()
    denied: frozenset = frozenset()

    @property
    def setting(self):
        return f"{self.storage.name}, {self.transport.name}" + ", snapshot" * self.snapshot

    def stored(self):
        return catalog_of(self.storage(self.graph), self.snapshot, self.transport)

    def expected(self):
        return of_answer(evaluate(self.graph.without(self.denied), self.query), self.query)

    def finds_something(self):
        visible = self.graph.without(self.denied)
        return evaluate(visible, self.query).row_count > 0 and has_matches(visible, self.query)

    def actual(self, catalog, engine=None):
        gate = OwnerGate(Denying(self.denied)) if self.guarded else None
        catalog = guarded(catalog, self.guarded)
        pipeline = Pipeline(catalog, engine or self.transport.reader, gate, passes=self.passes)
        try:
            result = pipeline.answer(json.dumps(self.query), Output(), Deadline(30))
        except GkgError as error:
            first, cause = error.problems[0], str(error.__cause__ or "")[:400]
            return {"error": f"{first.code}: {first.message}", "detail": [first.at, cause]}
        except Exception as error:
            return {"error": type(error).__name__, "detail": traceback.format_exception(error)[-3:]}
        return of_result(result, self.query)

    def report(self):
        with self.stored() as catalog:
            expected, actual = self.expected(), self.actual(catalog)
        differing = [key for key in actual if actual[key] != expected.get(key)]
        sections = {
            f"graph ({self.setting})": graph_lines(self.graph),
            "passes": sorted(one.name for one in self.passes),
            f"denied, of {sorted(self.guarded)}": sorted(map(written, self.denied)),
            "query": [json.dumps(self.query, ensure_ascii=False)],
            "expected": outcome_lines(expected, expected if "error" in actual else differing),
            "actual": outcome_lines(actual, differing),
        }
        return "\n".join(
            "\n  ".join([f"{title}:", *lines]) for title, lines in sections.items() if lines
        )


def outcome_lines(outcome, keys):
    return [
        f"{key}: {line}"
        for key in keys
        for line in (outcome[key] or ["none"] if isinstance(outcome[key], list) else [outcome[key]])
    ]


def graph_lines(graph):
    lines = []
    for entity in graph.entities.values():
        key = f"key {entity.key.clickhouse} as {entity.key_property}"
        lines.append(f"{entity.name} ({key}) {column_types(entity.properties)}")
        lines += [f"  {written(Ref(entity.name, n.key))} {body(n)}" for n in entity.nodes]
    for variant in graph.variants:
        signature = f"{variant.source} -{variant.type}-> {variant.target}"
        lines.append(f"{signature} {column_types(variant.properties)}")
        lines += [
            f"  {edge.source!r} -> {edge.target!r} {pairs([('edge_id', edge.id)])} {body(edge)}"
            for edge in variant.edges
        ]
    return lines


def column_types(columns):
    return ", ".join(f"{name} {c.clickhouse}{'?' * c.nullable}" for name, c in columns.items())


def body(element):
    values = pairs((name, shown(value)) for name, value in element.properties.items())
    return values if element.live else f"{values} (filtered out)"
