"""What an expression is resolved in: the graph, the variables in sight, and the plan so far."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.plan_size import Expansion
from gkg_mcp.plan.problems import clip
from gkg_mcp.plan.relational.expressions import Expression, Variable, variables
from gkg_mcp.plan.relational.operators import Extend, Hop, Operator


@dataclass(frozen=True)
class Context:
    """What is the same throughout one query. `notes` grows as the query is resolved.

    Clauses hold expressions, which hold clauses again. `subquery` is that way back.
    """

    text: str
    ontology: Ontology
    parameters: Mapping[str, object]
    now: datetime
    subquery: Callable[[syntax.Subquery, "Environment"], Expression]
    notes: list[str] = field(default_factory=list)
    expansion: Expansion = field(default_factory=Expansion)


@dataclass(frozen=True)
class Environment:
    """`steps` is the plan so far, to which a subquery or a window adds a step of its own.

    `computed` holds expressions that an earlier step has evaluated, such as the keys and the
    aggregates of a grouping. `dropped` names were in sight before that step or a `WITH`.
    `outer` names come from an enclosing query, and no `WITH` drops them.
    `coupled` are the relationships since the last `WITH` that may share a row with a later one.
    `corrections` say, for some names that are not in sight, what to write instead.
    """

    context: Context
    steps: list[Operator]
    names: Mapping[str, Expression] = field(default_factory=dict)
    computed: Mapping[syntax.Expression, Expression] = field(default_factory=dict)
    dropped: frozenset[str] = frozenset()
    outer: frozenset[str] = frozenset()
    coupled: tuple[Hop, ...] = ()
    allows_windows: bool = False
    corrections: Mapping[str, str] = field(default_factory=dict)

    @property
    def visible(self) -> list[Variable]:
        """The variables of the row that a subquery could read."""
        coupled = (hop.variable for hop in self.coupled)
        return variables(*self.names.values(), *self.computed.values(), *coupled)

    def binding(self, names: Mapping[str, Expression]) -> "Environment":
        """With these names too. They hide any that were there, in what was computed as well."""
        hidden, computed = names.keys() & self.names.keys(), dict(self.computed)
        for written in self.computed if hidden else ():
            if not hidden.isdisjoint(written.names):
                del computed[written]
        return replace(self, names={**self.names, **names}, computed=computed)

    def stored(self, value: Expression, name: str = "") -> Variable:
        """A variable that holds the value from here on."""
        return value if isinstance(value, Variable) else self.copied(value, name)

    def copied(self, value: Expression, name: str = "") -> Variable:
        variable = Variable(value.type, name)
        earlier = self.steps[-1] if self.steps else None
        if isinstance(earlier, Extend):
            self.steps[-1] = Extend({**earlier.values, variable: value})
        else:
            self.steps.append(Extend({variable: value}))
        return variable

    def written(self, part: syntax.Syntax) -> str:
        """The query's own text, for a message."""
        return clip(self.context.text[part.start : part.end])
