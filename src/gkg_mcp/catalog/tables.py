"""The tables that a graph file names: their columns, and the types of expressions over them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from gkg_mcp.catalog.entries import Entry
from gkg_mcp.catalog.expressions import enclosed
from gkg_mcp.catalog.graph_file import GraphFile
from gkg_mcp.catalog.inspector import Inspector, blaming, reason_for
from gkg_mcp.catalog.problems import Findings, problem, suggestion
from gkg_mcp.catalog.values import Value
from gkg_mcp.engine.protocol import quote
from gkg_mcp.errors import EngineError, GraphFileError, nearest


@dataclass
class Table:
    """`sql` is its quoted name. `final` holds for the entries that do not say."""

    name: str
    sql: str
    columns: dict[str, str]
    final: bool
    inspector: Inspector
    _expressions: dict[str, Value] = field(default_factory=dict)

    def value(self, text: str, at: str) -> Value:
        """The column named `text` if there is one, or else `text` as an expression."""
        if text in self.columns:
            return Value.read(quote(text), self.columns[text])
        if text not in self._expressions:
            try:
                self._describe([text])
            except (ValueError, EngineError) as error:
                raise GraphFileError(problem(self._explain(text, error), at)) from None
        return self._expressions[text]

    def prepare(self, texts: Iterable[str]) -> None:
        """Learn the types of many expressions in one statement."""
        if expressions := [text for text in dict.fromkeys(texts) if text not in self.columns]:
            try:
                self._describe(expressions)
            except (ValueError, EngineError):
                return  # `value` will find the one at fault, and knows its line

    def _describe(self, texts: list[str]) -> None:
        sqls = [enclosed(text) for text in texts]
        selected = ", ".join(f"{sql} AS _gkg_{number}" for number, sql in enumerate(sqls))
        # ClickHouse refuses aggregate and window functions in WHERE, as a mapping must.
        types = self.inspector.describe(
            f"SELECT {selected} FROM {self.sql} WHERE NOT ignore({', '.join(sqls)})"
        )
        for text, sql, clickhouse in zip(texts, sqls, types.values(), strict=True):
            self._expressions[text] = Value.read(sql, clickhouse)

    def _explain(self, text: str, error: ValueError | EngineError) -> str:
        reason = reason_for(error) if isinstance(error, EngineError) else f"{error}."
        if getattr(error, "name", "") == "ILLEGAL_AGGREGATION":
            return f"`{text}` sums up many rows, and a mapping reads one. Aggregate in a query."
        one_word = text.split() == [text] and "(" not in text
        if one_word or (not set("(=<>'") & set(text) and nearest(text, self.columns)):
            hint = suggestion(text, self.columns)
            return f"The table `{self.name}` has no column `{text}`. {hint}"
        return f"`{text}` is not a valid expression over the table `{self.name}`: {reason}"


def open_tables(
    graph_file: GraphFile, inspector: Inspector, findings: Findings
) -> dict[int, Table]:
    """The table of each entry, by the entry's `id`. One that cannot be read is left out."""
    sharing: dict[str, list[Entry]] = {}
    for entry in graph_file.entries:
        if entry.table_name:
            sharing.setdefault(_qualified(entry, graph_file, inspector), []).append(entry)
    tables: dict[int, Table] = {}
    for sql, entries in sharing.items():
        name = entries[0].table_name
        with (
            findings.collecting(),
            blaming(f"The table `{name}` cannot be read", entries[0].at("table")),
        ):
            columns = inspector.describe(f"SELECT * FROM {sql}")
            table = Table(name, sql, columns, any(one.use_final for one in entries), inspector)
            table.prepare(text for entry in entries for text in _expressions_of(entry))
            tables |= {id(entry): table for entry in entries}
    return tables


def _qualified(entry: Entry, graph_file: GraphFile, inspector: Inspector) -> str:
    written = None if inspector.snapshot else entry.database or graph_file.graph_schema.database
    database = written or inspector.database
    return (f"{quote(database)}." if database else "") + quote(entry.table_name)


def _expressions_of(entry: Entry) -> list[str]:
    return [*entry.property_mappings.values(), *filter(None, [entry.filter])]
