"""Reading the rows of a plan: some values of each, in the rows' order, or how many there are."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from gkg_mcp.compiler.relational.grouping import grouped
from gkg_mcp.compiler.relational.rows import Rows
from gkg_mcp.compiler.relational.statements import statement
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.relational.execution import Execution
from gkg_mcp.pipeline.relational.extraction import column_values
from gkg_mcp.plan.relational.expressions import Expression, Variable
from gkg_mcp.plan.relational.operators import Aggregate, AggregateCall, Steps
from gkg_mcp.plan.relational.properties import Required
from gkg_mcp.plan.relational.types import INTEGER
from gkg_mcp.response.model import Cell


@dataclass(frozen=True)
class Result:
    """Rows that their order leaves tied go by `columns`, from left to right."""

    rows: Rows
    columns: Sequence[Expression]
    reader: Reader

    @classmethod
    def of(cls, steps: Steps, columns: Sequence[Expression], reader: Reader) -> Self:
        execution = Execution(reader, Required.by(steps, columns))
        return cls(execution.run(steps, Rows(single=True)), columns, reader)

    def read(self, limit: int, skip: int = 0) -> list[tuple[Cell, ...]]:
        values = [self.rows.evaluate(one) for one in self.columns]
        order = self.rows.sorted_by(values)
        query, shapes = statement(self.rows, values, order=order, limit=limit, skip=skip)
        cells = column_values(self.reader.run(query), shapes, [one.type for one in self.columns])
        return list(zip(*cells, strict=True))

    def count(self) -> int:
        total = Variable(INTEGER)
        rows = grouped(replace(self.rows, order=()), Aggregate((), {total: AggregateCall("count")}))
        return int(self.reader.run(statement(rows, [rows.values[total]])[0]).cells(0)[0])


def read_rows(
    steps: Steps, columns: Sequence[Expression], reader: Reader, limit: int
) -> list[tuple[Cell, ...]]:
    return Result.of(steps, columns, reader).read(limit)
