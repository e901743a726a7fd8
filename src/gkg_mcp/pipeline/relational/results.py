"""Reading the rows of a plan: some values of each, in the rows' order, or how many there are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.relational.grouping import grouped
from gkg_mcp.compiler.relational.rows import Rows
from gkg_mcp.compiler.relational.statements import statement
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.relational.execution import Execution
from gkg_mcp.pipeline.relational.extraction import column_values
from gkg_mcp.plan.relational.expressions import Expression, Property, Variable
from gkg_mcp.plan.relational.operators import (
    Aggregate,
    AggregateCall,
    Extend,
    Match,
    Steps,
    sort_keys,
)
from gkg_mcp.plan.relational.properties import Required, identified_node, named_node
from gkg_mcp.plan.relational.types import INTEGER
from gkg_mcp.response.model import Cell


@dataclass(frozen=True)
class Result:
    """Rows that their order leaves tied go by `ties`, from left to right."""

    rows: Rows
    columns: Sequence[Expression]
    ties: Sequence[Expression]
    reader: Reader

    @classmethod
    def of(cls, steps: Steps, columns: Sequence[Expression], reader: Reader) -> Self:
        execution = Execution(reader, Required.by(steps, columns))
        # Only in a snapshot is it certain that no two rows of a table have one key.
        skips = Pass.SKIP_DECIDED_TIES in reader.scans.passes and reader.scans.catalog.is_measured
        ties = list(_deciding(steps, columns)) if skips else columns
        return cls(execution.run(steps, Rows(single=True)), columns, ties, reader)

    def read(self, limit: int, skip: int = 0) -> list[tuple[Cell, ...]]:
        values = [self.rows.evaluate(one) for one in self.columns]
        order = self.rows.sorted_by(map(self.rows.evaluate, self.ties))
        query, shapes = statement(self.rows, values, order=order, limit=limit, skip=skip)
        cells = column_values(self.reader.run(query), shapes, [one.type for one in self.columns])
        return list(zip(*cells, strict=True))

    def count(self) -> int:
        total = Variable(INTEGER)
        rows = grouped(replace(self.rows, order=()), Aggregate((), {total: AggregateCall("count")}))
        return int(self.reader.run(statement(rows, [rows.values[total]])[0]).cells(0)[0])


def _deciding(steps: Steps, columns: Sequence[Expression]) -> Iterator[Expression]:
    """The columns less the properties of nodes whose keys are given, or sorted by before them."""
    defined = {k: v for step in steps if isinstance(step, Extend) for k, v in step.values.items()}

    def definition(value: Expression) -> Expression:
        return defined.get(value, value) if isinstance(value, Variable) else value

    fixed = {identified_node(definition(key)) for key in sort_keys(steps)}
    fixed |= {named_node(one) for m in steps if isinstance(m, Match) for one in m.conditions}
    for column in columns:
        value = definition(column)
        if not (isinstance(value, Property) and value.target in fixed):
            fixed.add(identified_node(value))
            yield column


def read_rows(
    steps: Steps, columns: Sequence[Expression], reader: Reader, limit: int
) -> list[tuple[Cell, ...]]:
    return Result.of(steps, columns, reader).read(limit)
