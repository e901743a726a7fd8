"""The operators of a relational plan. Each takes a bag of rows, and gives another.

A plan is a sequence of them. It starts from one empty row or, in a subquery, from an outer row.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from gkg_mcp.catalog.ontology import Entity
from gkg_mcp.plan.pattern import Step
from gkg_mcp.plan.relational.expressions import Expression, Variable, variables
from gkg_mcp.plan.relational.types import BOOLEAN


@dataclass(frozen=True)
class VariableLength:
    """What a hop has when it stands for a path of `least` to `most` relationships.

    The hop's own variable is then their list, `nodes` lists the node that each of them reaches,
    and `length` is their number. Each of `conditions` has a variable of its own. If that is a
    relationship, every one of the path meets it. If it is a node, every node that is reached does.
    """

    least: int
    most: int | None
    shortest: Literal["one", "all"] | None
    nodes: Variable
    length: Variable
    conditions: tuple[tuple[Variable, Expression], ...] = ()


@dataclass(frozen=True)
class Hop:
    """A relationship from the node `start` to the node `end`, by any of `steps`."""

    variable: Variable
    start: Variable
    end: Variable
    steps: tuple[Step, ...]
    path: VariableLength | None = None


@dataclass(frozen=True)
class Match:
    """Each row, with every way to fill the pattern that meets all the `conditions`.

    `nodes` gives the entities that each node may have. A node that the row has already stays as
    it is. That no relationship is used twice is among the conditions.
    """

    nodes: Mapping[Variable, frozenset[Entity]]
    hops: tuple[Hop, ...]
    conditions: tuple[Expression, ...]

    @property
    def elements(self) -> list[Variable]:
        """Its nodes and single relationships, none of which is null in a row that it gives."""
        return [*self.nodes, *(hop.variable for hop in self.hops if not hop.path)]


@dataclass(frozen=True)
class Filter:
    condition: Expression


@dataclass(frozen=True)
class Extend:
    """Adds variables to each row."""

    values: Mapping[Variable, Expression]


@dataclass(frozen=True)
class Unwind:
    """A row for each item of a list, in its order. `ties` order the rows before that."""

    source: Expression
    variable: Variable
    ties: tuple[Expression, ...]


# An aggregate that no query can name: a sum of counts, which has the type of a count.
TOTAL_COUNT = "total count"


@dataclass(frozen=True)
class AggregateCall:
    """`function` is its name in lower case. `count(*)` has no arguments.

    A `collect` leaves out nulls, unless it is `with_nulls`, as that of a subquery is.
    """

    function: str
    arguments: tuple[Expression, ...] = ()
    distinct: bool = False
    with_nulls: bool = False


@dataclass(frozen=True)
class Aggregate:
    """A row for each group, with just these variables. With no `keys` there is always one row."""

    keys: tuple[Variable, ...]
    calls: Mapping[Variable, AggregateCall]


@dataclass(frozen=True)
class SortKey:
    expression: Expression
    descending: bool = False
    nulls_first: bool = False


@dataclass(frozen=True)
class Window:
    """`rows` is the frame's first and last row, counted from the current one. None is no bound.

    Where the result depends on the order of rows that `order` leaves tied, `ties` decide it.
    """

    variable: Variable
    call: AggregateCall
    partition: tuple[Expression, ...]
    order: tuple[SortKey, ...]
    rows: tuple[int | None, int | None] | None
    ties: tuple[Expression, ...]


@dataclass(frozen=True)
class Sort:
    keys: tuple[SortKey, ...]


@dataclass(frozen=True)
class Limit:
    """Rows that their order leaves tied are taken in the order of `ties`."""

    skip: int
    count: int | None
    ties: tuple[Expression, ...]


@dataclass(frozen=True)
class Union:
    """All the rows of several plans, each with its values for `columns`. It comes first."""

    arms: tuple[tuple["Steps", tuple[Expression, ...]], ...]
    columns: tuple[Variable, ...]


@dataclass(frozen=True)
class Apply:
    """Runs a subquery for each row. `imports` are the row's variables that it reads.

    `inner` joins the row to each of the subquery's rows. `optional` also keeps a row for which
    there is none, with nulls. `exists` keeps each row once. `found` says whether there was any.
    """

    kind: Literal["inner", "optional", "exists"]
    steps: "Steps"
    imports: tuple[Variable, ...]
    found: Variable


Operator: TypeAlias = (
    Match | Filter | Extend | Unwind | Aggregate | Window | Sort | Limit | Union | Apply
)
Steps: TypeAlias = tuple[Operator, ...]


@dataclass(frozen=True)
class TableQuery:
    """`skip` and `limit` are those of the last `RETURN`. `notes` hold whatever the data is."""

    steps: Steps
    columns: Mapping[str, Expression]
    skip: int = 0
    limit: int | None = None
    notes: tuple[str, ...] = ()


def every_step(steps: Steps) -> Iterator[Operator]:
    """The steps, and those of the subqueries and unions among them."""
    for step in steps:
        yield step
        if isinstance(step, Apply):
            yield from every_step(step.steps)
        elif isinstance(step, Union):
            yield from (one for arm, _ in step.arms for one in every_step(arm))


def inputs(step: Operator) -> list[Expression]:
    """The expressions that a step evaluates, apart from those of the steps within it."""
    match step:
        case Match():
            on_paths = (one for hop in step.hops if hop.path for _, one in hop.path.conditions)
            return [*step.nodes, *step.conditions, *on_paths]
        case Filter():
            return [step.condition]
        case Unwind():
            return [step.source, *step.ties]
        case Extend():
            return list(step.values.values())
        case Aggregate():
            return [*step.keys, *(one for call in step.calls.values() for one in call.arguments)]
        case Window():
            order = (key.expression for key in step.order)
            return [*step.call.arguments, *step.partition, *order, *step.ties]
        case Sort() | Limit():
            return [key.expression for key in step.keys] if isinstance(step, Sort) else [*step.ties]
        case Union():
            return [value for _, values in step.arms for value in values]
        case Apply():
            return list(step.imports)


def sort_keys(steps: Sequence[Operator]) -> tuple[Expression, ...]:
    """Those of the `ORDER BY` that a `LIMIT` after these steps cuts by, if there is one."""
    last = next((step for step in reversed(steps) if not isinstance(step, Extend | Filter)), None)
    return tuple(key.expression for key in last.keys) if isinstance(last, Sort) else ()


def same_in_every_row(steps: Sequence[Operator]) -> set[Variable]:
    """The aggregates over all rows, and what is computed from them alone."""
    found: set[Variable] = set()
    for step in steps:
        if isinstance(step, Aggregate) and not step.keys:
            found |= step.calls.keys()
        elif isinstance(step, Apply) and not step.imports:
            found |= same_in_every_row(step.steps)
        elif isinstance(step, Extend):
            for variable, value in step.values.items():
                found |= {variable} if found.issuperset(variables(value)) else set()
    return found


def applied(
    kind: Literal["inner", "optional", "exists"],
    steps: Sequence[Operator],
    outer: Collection[Variable],
) -> Apply:
    """The step that runs a subquery, which imports those of the `outer` variables that it reads."""
    read = variables(*(one for step in every_step(tuple(steps)) for one in inputs(step)))
    return Apply(kind, tuple(steps), tuple(one for one in read if one in outer), Variable(BOOLEAN))
