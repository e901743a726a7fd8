"""The notes that need a statement of their own, because they are about rows that did not match."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import GkgError, nearest
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.relational.notes import wording
from gkg_mcp.pipeline.relational.notes.losses import Loss, loses, losses_to_note
from gkg_mcp.pipeline.relational.results import read_rows
from gkg_mcp.plan.relational.expressions import (
    TRUE,
    Call,
    Construct,
    Expression,
    Iterate,
    Literal,
    Property,
    Variable,
    conjuncts,
    integer,
    test,
)
from gkg_mcp.plan.relational.operators import (
    Aggregate,
    Extend,
    Filter,
    Match,
    Sort,
    SortKey,
    Steps,
    TableQuery,
    every_step,
)
from gkg_mcp.plan.relational.types import INTEGER, TEXT, ListType, NodeType

log = logging.getLogger(__name__)

_VERBS = {"=": "is", "IN": "is", "CONTAINS": "contains", "STARTS WITH": "starts with"}
_VERBS["ENDS WITH"] = "ends with"
_MOST_TEXTS = 6  # that are looked for
_MOST_NOTES = 2
_CANDIDATES = 200  # near values that are read, to choose the nearest among
_MOST_PIECES = 24
# The probes get as long as the query took, or this many seconds if that is more.
_LEAST_SECONDS = 3.0


def probed_notes(query: TableQuery, reader: Reader, *, found_nothing: bool) -> list[str]:
    """A note is never worth a failed or much slower query, so a probe that fails gives none."""
    call, limited = reader.deadline, copy(reader)
    seconds = max(_LEAST_SECONDS, call.seconds - call.remaining)
    limited.deadline = Deadline(min(seconds, call.remaining / 2))
    probes: list[Callable[[Steps, Reader], Iterator[str]]] = [
        partial(_loss_in_conditions, note, loss)
        for note, loss in losses_to_note(query.steps).items()
    ]
    notes: list[str] = []
    try:
        with call.stopping(limited.deadline.cancel):
            for probe in probes + [_missing_texts] * found_nothing:
                notes += islice(probe(query.steps, limited), _MOST_NOTES)
    except GkgError as error:
        log.debug("A note was given up: %s", error)
    return notes


def _loss_in_conditions(note: str, loss: Loss, steps: Steps, reader: Reader) -> Iterator[str]:
    """A condition such as `a / b > 0.5` drops the very rows that would carry its flag."""
    for at, step in enumerate(steps):
        conditions = _conditions(step)
        if flags := [flag for one in conditions if (flag := loses(loss, one))]:
            others = [one for one in conditions if not loses(loss, one)]
            probe = test("AND", *others, test("OR", *flags))
            last = (
                replace(step, conditions=tuple(conjuncts(probe)))
                if isinstance(step, Match)
                else Filter(probe)
            )
            if _has_rows((*steps[:at], last), reader):
                yield note
                return


@dataclass(frozen=True)
class _Wanted:
    """A text that a condition asks for in a property. `everywhere` matches all its owners."""

    condition: Call
    read: Property
    text: str
    everywhere: Match

    @property
    def place(self) -> str:
        of = self.read.target.type
        owners = {one.name for one in of.entities} if isinstance(of, NodeType) else set[str]()
        owners |= {step.variant.type for hop in self.everywhere.hops for step in hop.steps}
        return f"{min(owners)}.{self.read.name}" if len(owners) == 1 else str(self.read.name)


def _missing_texts(steps: Steps, reader: Reader) -> Iterator[str]:
    scans: dict[Expression, Match] = {}
    for match in (step for step in every_step(steps) if isinstance(step, Match)):
        for node, entities in match.nodes.items():
            scans.setdefault(node, Match({node: entities}, (), ()))
        for hop in (hop for hop in match.hops if not hop.path):
            ends = {end: match.nodes[end] for end in (hop.start, hop.end)}
            scans[hop.variable] = Match(ends, (hop,), ())
    conditions = (one for step in every_step(steps) for one in _conditions(step))
    for wanted in islice((one for each in conditions for one in _texts(each, scans)), _MOST_TEXTS):
        if not _has_rows((replace(wanted.everywhere, conditions=(wanted.condition,)),), reader):
            verb = _VERBS[wanted.condition.function]
            yield wording.missing(wanted.place, verb, wanted.text, _near_values(wanted, reader))


def _conditions(step: object) -> Sequence[Expression]:
    if isinstance(step, Filter):
        return list(conjuncts(step.condition))
    return step.conditions if isinstance(step, Match) else ()


def _texts(condition: Expression, scans: Mapping[Expression, Match]) -> Iterator[_Wanted]:
    match condition:
        case Call(_, "OR" | "AND", parts):
            yield from (one for part in parts for one in _texts(part, scans))
        case Call(_, "IN", (value, Construct(_, items))):
            yield from (one for item in items for one in _texts(test("=", value, item), scans))
        case Call(_, "=", (Literal() as text, Property() | Call() as value)):
            yield from _texts(test("=", value, text), scans)
        case Call(_, function, (value, Literal(of, str(wanted)))) if (
            function in _VERBS and of == TEXT
        ):
            while isinstance(value, Call) and value.function in ("tolower", "toupper", "trim"):
                value = value.arguments[0]
            if (
                isinstance(value, Property)
                and isinstance(value.target, Variable)
                and value.target in scans
            ):
                yield _Wanted(condition, value, wanted, scans[value.target])


def _near_values(wanted: _Wanted, reader: Reader) -> list[str]:
    """ClickHouse finds those that share most pieces of the text. The nearest are chosen here."""
    text = wanted.text.lower().strip()[:100]
    size = 3 if len(text) > 5 else 2
    pieces = list(dict.fromkeys(text[at : at + size] for at in range(max(1, len(text) - size + 1))))
    listed = Construct(ListType(TEXT), tuple(Literal(TEXT, one) for one in pieces[:_MOST_PIECES]))
    value, piece = Variable(TEXT), Variable(TEXT)

    def shared(stored: Expression) -> Expression:
        has_piece = test("CONTAINS", Call(TEXT, "tolower", (stored,)), piece)
        return Call(INTEGER, "size", (Iterate(listed.type, "filter", piece, listed, has_piece),))

    is_near = test(">=", shared(wanted.read), integer(max(1, len(listed.items) // 4)))
    order = SortKey(shared(value), descending=True), SortKey(Call(INTEGER, "size", (value,)))
    steps: Steps = (
        replace(wanted.everywhere, conditions=(is_near,)),
        Extend({value: wanted.read}),
        Aggregate((value,), {}),
        Sort(order),
    )
    found = [str(one) for (one,) in read_rows(steps, [value], reader, limit=_CANDIDATES)]
    return nearest(wanted.text, found)


def _has_rows(steps: Steps, reader: Reader) -> bool:
    return bool(read_rows(steps, [TRUE], reader, limit=1))
