"""Adding to a plan, for each note that it may need, a flag that is true in the rows concerned.

A flag is carried through every later step, so a note is given only if it bears on a row of the
answer. All of it runs in the query's own statement.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from gkg_mcp.compiler.scans import Scans
from gkg_mcp.pipeline.relational.notes import wording
from gkg_mcp.pipeline.relational.notes.functional_dependencies import fix_the_row
from gkg_mcp.pipeline.relational.notes.losses import Loss, any_of, loses, losses_to_note
from gkg_mcp.plan.relational.expressions import (
    FALSE,
    NOTHING,
    Call,
    Expression,
    Property,
    Variable,
    integer,
    operands,
    test,
    variables,
)
from gkg_mcp.plan.relational.operators import (
    Aggregate,
    AggregateCall,
    Apply,
    Extend,
    Filter,
    Limit,
    Operator,
    Sort,
    Steps,
    Union,
    Window,
    inputs,
    sort_keys,
)
from gkg_mcp.plan.relational.types import BOOLEAN, INTEGER, NodeType


def flagged(scans: Scans, steps: Steps) -> tuple[Steps, Mapping[str, Expression]]:
    """The same rows, and the flag of each note."""
    plan = _Flagged(scans, losses_to_note(steps)).of(steps)
    return tuple(plan.steps), plan.flags


@dataclass
class _Flagged:
    """`definitions` say how a variable was computed from others that the rows still have."""

    scans: Scans
    losses: Mapping[str, Loss]
    imports: Sequence[Variable] = ()
    steps: list[Operator] = field(default_factory=list)
    flags: dict[str, Expression] = field(default_factory=dict)
    definitions: dict[Variable, Expression] = field(default_factory=dict)

    def of(self, steps: Steps) -> "_Flagged":
        for step in steps:
            match step:
                case Apply():
                    self._apply(step)
                case Union():
                    self._union(step)
                case Aggregate():
                    self._losses(step)
                    self._aggregate(step)
                case Limit(count=int(count)) if count and sort_keys(self.steps):
                    self._limit(step, count)
                case Extend():
                    self.steps.append(step)
                    self.definitions |= step.values
                    self._losses(step)
                case Sort() | Window():
                    self._losses(step)
                    self.steps.append(step)
                case _:
                    self.steps.append(step)
        return self

    def _raise(self, note: str, condition: Expression | None) -> None:
        if condition := any_of([self.flags.get(note), condition]):
            self.flags[note] = condition

    def _losses(self, step: Operator) -> None:
        for note, loss in self.losses.items():
            self._raise(note, any_of(loses(loss, one) for one in inputs(step)))

    def _apply(self, step: Apply) -> None:
        if step.kind == "exists":
            self.steps.append(step)
            return
        inner = _Flagged(self.scans, self.losses, step.imports).of(step.steps)
        # Where an optional subquery has no row, only a variable is sure to be null.
        held = {Variable(BOOLEAN): flag for flag in inner.flags.values()}
        self.steps.append(replace(step, steps=(*inner.steps, *[Extend(held)] * bool(held))))
        for note, flag in zip(inner.flags, held, strict=True):
            self._raise(note, flag)

    def _union(self, step: Union) -> None:
        arms = [_Flagged(self.scans, self.losses, self.imports).of(steps) for steps, _ in step.arms]
        columns = {note: Variable(BOOLEAN) for arm in arms for note in arm.flags}
        widened = (
            (tuple(arm.steps), (*values, *(arm.flags.get(note, FALSE) for note in columns)))
            for arm, (_, values) in zip(arms, step.arms, strict=True)
        )
        self.steps.append(Union(tuple(widened), (*step.columns, *columns.values())))
        self.flags = dict(columns)

    def _aggregate(self, step: Aggregate) -> None:
        carried = {note: Variable(BOOLEAN) for note in self.flags}
        calls = {carried[note]: AggregateCall("max", (flag,)) for note, flag in self.flags.items()}
        self.flags = dict(carried)
        for result, call in step.calls.items():
            if node := self._repeatable_node(step, call):
                rows, nodes = Variable(INTEGER), Variable(INTEGER)
                # A node whose value is null adds nothing, however often it stands.
                missing = test("IS NULL", call.arguments[0])
                counted = Call(node.type, "CASE", (missing, NOTHING, node))
                calls[rows] = AggregateCall("count", call.arguments[:1])
                calls[nodes] = AggregateCall("count", (counted,), distinct=True)
                keys = [one.name for one in self._sources(*step.keys) if one.name]
                self._raise(wording.repeated(result.name, node.name, keys), test(">", rows, nodes))
        self.steps.append(Aggregate(step.keys, {**step.calls, **calls}))
        kept = {*step.keys, *self.imports}
        self.definitions = {
            one: value
            for one, value in self.definitions.items()
            if one in kept and kept.issuperset(variables(value))
        }

    def _repeatable_node(self, step: Aggregate, call: AggregateCall) -> Variable | None:
        """The one node whose properties a sum or a mean is of, if it may stand twice in a group."""
        if call.function not in ("sum", "avg") or call.distinct:
            return None
        match self._sources(call.arguments[0]):
            case [Variable(NodeType(), name) as node] if name and self._is_value_of(
                call.arguments[0]
            ):
                given = [node, *step.keys, *self.imports]
                return None if fix_the_row(self.scans, tuple(self.steps), given) else node
        return None

    def _is_value_of(self, value: Expression) -> bool:
        """Whether it gives a property, where `CASE WHEN n.x THEN 1 END` only tests one."""
        match value:
            case Variable():
                return value in self.definitions and self._is_value_of(self.definitions[value])
            case Call(_, "CASE", arguments):
                return any(map(self._is_value_of, (*arguments[1::2], arguments[-1])))
        return isinstance(value, Property) or any(map(self._is_value_of, operands(value)))

    def _sources(self, *values: Expression) -> list[Variable]:
        def traced(one: Variable) -> Iterator[Variable]:
            yield from self._sources(self.definitions[one]) if one in self.definitions else [one]

        return list(dict.fromkeys(source for one in variables(*values) for source in traced(one)))

    def _limit(self, step: Limit, count: int) -> None:
        """One more row is taken, to see whether it ties with those before it, and then dropped."""
        position, last_tied = Variable(INTEGER), Variable(INTEGER)
        keys = sort_keys(self.steps)
        self.steps += [
            replace(step, count=count + 1),
            Window(position, AggregateCall("row_number"), (), (), None, step.ties),
            Window(last_tied, AggregateCall("max", (position,)), keys, (), None, ()),
            Filter(test("<=", position, integer(count))),
        ]
        self._raise(wording.TIES, test(">", last_tied, integer(count)))
