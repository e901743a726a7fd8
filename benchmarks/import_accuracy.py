"""How much of the right graph `gkg-mcp import files` finds in public data sets.

Usage: python -m benchmarks.import_accuracy SETS [NAME…] [--keep FOLDER [--rescore]]

SETS holds a folder, or one file, for each truth in benchmarks/import_sets. A truth says where to
get its data, and gives `tables`, `references`, `either_way` and `questions`: see `Truth`.
Those marked `half: held out` were first imported after the rules had been tuned on the others.
"""

import argparse
import os
import re
import sqlite3
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from decimal import Decimal
from fnmatch import fnmatch
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZipFile

import duckdb
import pyarrow
import yaml

from gkg_mcp import GkgError, Graph, Settings, open_graph

Entry = Mapping[str, Any]

# In a reference, a node that has no table of its own, such as the ends of a bare edge list.
NO_TABLE = "*"


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def listed(value: Any) -> list[str]:
    return [str(item) for item in (value if isinstance(value, list) else [value])]


@dataclass(frozen=True, order=True)
class Reference:
    """The target's columns are not compared: a graph may reach the same row by another key."""

    table: str
    columns: tuple[str, ...]
    target: str

    @classmethod
    def parse(cls, text: str) -> "Reference":
        source, target = text.split(" -> ")
        table, columns = source.split(".", 1)
        return cls(table, tuple(columns.split(", ")), target.split(".")[0])

    def __str__(self) -> str:
        return f"{self.table}.{', '.join(self.columns)} -> {self.target}"

    def is_met_by(self, found: "Reference") -> bool:
        if self.target != found.target or len(self.columns) != len(found.columns):
            return False
        # Table and column are joined, since a list may be read in place or become a table.
        paths = [plain(found.table + column) for column in found.columns]
        return all(
            any(
                fnmatch(path, plain(self.table + name) + "*" * name.endswith("[]"))
                for name in column.split("|")
                for path in paths
            )
            for column in self.columns
        )


@dataclass(frozen=True)
class Truth:
    """What was written down about a data set before it was first imported.

    A reference reads `items.order, line -> lines.order, line`. `a|b` allows two names for a column,
    `tags[]` is a list of keys, and `items[].sku` is a key in a list of objects. Two forms of one
    reference are joined by ` or `. One that is in `either_way` is neither required nor wrong.

    Each CSV file and each SQLite table is a table of its own name. `tables` adds the others, by a
    `file` or glob, or by DuckDB's `sql`, with patterns for the `names` that an import may use.
    A question's `cypher` is written afterwards, from the imported graph's schema.
    """

    tables: Mapping[str, Entry]
    csv_options: str
    references: tuple[tuple[Reference, ...], ...]
    either_way: tuple[Reference, ...]
    questions: tuple[Entry, ...]

    @classmethod
    def load(cls, path: Path) -> "Truth":
        written = yaml.safe_load(path.read_text(encoding="utf-8"))
        return cls(
            written.get("tables", {}),
            written.get("csv_options", ""),
            tuple(tuple(map(Reference.parse, one.split(" or "))) for one in written["references"]),
            tuple(map(Reference.parse, written.get("either_way", ()))),
            tuple(written.get("questions", ())),
        )


class SourceTables:
    """A data set as DuckDB reads it, with no help from the code that is measured."""

    def __init__(self, data: Path, truth: Truth, scratch: Path) -> None:
        self._truth = truth
        self._database = duckdb.connect(config={"threads": 1})
        self._files: dict[Path, str] = {}
        self._folder = data if data.is_dir() else data.parent
        files = sorted(data.rglob("*")) if data.is_dir() else [data]
        for file in files:
            if file.suffix == ".zip":
                with ZipFile(file) as archive:
                    archive.extractall(scratch)
            elif file.suffix == ".sqlite":
                self._copy_sqlite(file)
        self.run("SET TimeZone = 'UTC'")
        self.run(f"SET file_search_path = '{self._folder},{scratch}'")
        for name, table in truth.tables.items():
            self._read(name, table)
        for file in files:
            if file.suffix == ".csv" and file not in self._files:
                self._read(file.stem, {"file": file.relative_to(self._folder)})
        self.row_counts: dict[str, int] = {
            name: self.run(f'SELECT count(*) FROM "{name}"')[0][0]
            for (name,) in self.run("SHOW TABLES")
        }

    def run(self, sql: str) -> list[tuple[Any, ...]]:
        return self._database.execute(sql).fetchall()

    def name_of(self, table: str, source: str | None) -> str:
        """The truth's name for a table of the graph file, or its own name if there is none."""
        by_file = {name for file, name in self._files.items() if source and file.match(source)}
        if len(by_file) == 1:
            return by_file.pop()
        by_name = [name for name in self.row_counts if plain(name) == plain(table)]
        by_pattern = [
            name
            for name, entry in self._truth.tables.items()
            if any(fnmatch(table.lower(), pattern) for pattern in entry.get("names", ()))
        ]
        return [*by_name, *by_pattern, table][0]

    def _read(self, name: str, table: Entry) -> None:
        if "file" in table:
            self._files |= dict.fromkeys(self._folder.glob(str(table["file"])), name)
        options = f"sample_size = -1, {self._truth.csv_options}".rstrip(", ")
        rows = table.get("sql") or f"FROM read_csv('{table['file']}', {options})"
        self.run(f'CREATE TABLE "{name}" AS {rows}')

    def _copy_sqlite(self, file: Path) -> None:
        # DuckDB's own reader for SQLite is an extension that it would have to download.
        with closing(sqlite3.connect(f"{file.as_uri()}?immutable=1", uri=True)) as database:
            names = (
                "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB 'sqlite_*'"
            )
            for (name,) in database.execute(names).fetchall():
                cursor = database.execute(f'SELECT * FROM "{name}"')
                rows = cursor.fetchall()
                columns = {
                    column[0]: _column([row[place] for row in rows])
                    for place, column in enumerate(cursor.description)
                }
                self._database.from_arrow(pyarrow.table(columns)).create(f'"{name}"')


def _column(values: Sequence[Any]) -> pyarrow.Array:
    try:
        return pyarrow.array(values)
    except pyarrow.ArrowException:  # SQLite lets a column mix types
        return pyarrow.array([None if value is None else str(value) for value in values])


class GraphFile:
    """The graph file that an import wrote, with its tables under the truth's names."""

    def __init__(self, text: str, tables: SourceTables) -> None:
        schema = yaml.load(text, Loader=yaml.BaseLoader)["graph_schema"]
        self._nodes: list[Entry] = schema.get("nodes") or []
        self._edges: list[Entry] = schema.get("edges") or []
        self._tables = tables
        self._sources = {
            self._own_name(entry): entry for entry in self._nodes + self._edges if "source" in entry
        }

    def references(self) -> set[Reference]:
        """Each end of an edge that is not the row's own key is one reference."""
        found = set()
        for edge in self._edges:
            table = self._table(edge)
            for side in ("from", "to"):
                columns = tuple(listed(edge[f"{side}_id"]))
                # A list that became a table points to the row that held it, which is no finding.
                if set(columns) == set(self._options(edge).get("parent_columns", ())):
                    continue
                for node in self._ends(edge, side):
                    if not self._is_own_row(edge, side, node):
                        target = self._table(node) if self._has_table(node) else NO_TABLE
                        found.add(Reference(table, columns, target))
        return found

    def patterns(self, table: str) -> frozenset[str]:
        """Cypher patterns that match the rows of a table: its nodes, or else its edges."""
        nodes = [n for n in self._nodes if self._table(n) == table and not self._is_alias(n)]
        if labels := [node["label"] for node in nodes if self._has_table(node)]:
            return frozenset(f"(:`{label}`)" for label in labels)
        return frozenset(
            f"(:`{start['label']}`)-[:`{kind}`]->(:`{end['label']}`)"
            for edge in self._edges
            if self._table(edge) == table
            for kind in listed(edge.get("type") or edge["type_values"])
            for start in self._ends(edge, "from")
            for end in self._ends(edge, "to")
        )

    def _is_own_row(self, edge: Entry, side: str, node: Entry) -> bool:
        mapped = node.get("property_mappings") or {}
        key = [mapped.get(name, name) for name in listed(node["node_id"])]
        is_same_table = self._own_name(node) == self._own_name(edge) and self._has_table(node)
        return is_same_table and listed(edge[f"{side}_id"]) == key

    def _is_alias(self, node: Entry) -> bool:
        """Whether it stands for a second unique column, and only leads to its row's own node."""
        return any(
            other is not node
            and self._is_own_row(edge, "from", node)
            and self._is_own_row(edge, "to", other)
            for edge in self._edges
            if edge.get("from_node") == node["label"]
            for other in self._ends(edge, "to")
        )

    def _ends(self, edge: Entry, side: str) -> list[Entry]:
        labels = listed(edge.get(f"{side}_node") or edge.get(f"{side}_label_values", "$any"))
        return [
            node
            for node in self._nodes
            if {node["label"], node.get("label_value"), "$any"}.intersection(labels)
        ]

    def _table(self, entry: Entry) -> str:
        """A list within records is named by their table and its key, as in `carts.products`."""
        name = self._own_name(entry)
        source, options = self._sources.get(name, {}).get("source"), self._options(entry)
        if "parent_columns" in options:
            holders = [
                (len(above), other)
                for other in self._sources.values()
                if other["source"] == source
                if (above := self._options(other).get("records", [])) != options["records"]
                if above == options["records"][: len(above)]
            ]
            _, holder = max(holders, key=lambda one: one[0])
            return f"{self._table(holder)}.{options['records'][-1]}"
        return self._tables.name_of(name, source)

    def _options(self, entry: Entry) -> Entry:
        return self._sources.get(self._own_name(entry), {}).get("source_options") or {}

    @staticmethod
    def _own_name(entry: Entry) -> str:
        return str(entry.get("table") or Path(entry["source"]).name.split(".")[0])

    @staticmethod
    def _has_table(node: Entry) -> bool:
        return not {"from_node_properties", "to_node_properties"} & node.keys()


@dataclass(frozen=True)
class Score:
    """A set that is refused has missed every reference, table and question."""

    refusal: str | None
    found: int
    missed: Sequence[Reference]
    invented: Sequence[Reference]
    tables: int
    unaccounted: Sequence[str]
    asked: int
    wrong: Sequence[str]


def compare_references(
    truth: Truth, found: Iterable[Reference]
) -> tuple[list[Reference], list[Reference]]:
    """The references that were missed, and those that were invented."""
    found = sorted(found)
    allowed = [*chain(*truth.references), *truth.either_way]
    return (
        [
            forms[0]
            for forms in truth.references
            if not any(form.is_met_by(one) for form in forms for one in found)
        ],
        [one for one in found if not any(true.is_met_by(one) for true in allowed)],
    )


def answer(graph: Graph, cypher: str) -> list[tuple[Any, ...]]:
    response = graph.query(cypher, format="raw").response
    return [tuple(row.get(name) for name in response.column_names) for row in response.rows]


def unaccounted_tables(
    graph: Graph, file: GraphFile, row_counts: Mapping[str, int], summary: str
) -> Iterator[str]:
    """Tables whose rows queries do not find, unless the summary says how many were left out."""
    # Tables that became the same nodes or edges can only be counted together.
    groups = defaultdict(list)
    for table in row_counts:
        groups[file.patterns(table)].append(table)
    for patterns, tables in groups.items():
        rows = sum(row_counts[table] for table in tables)
        found = sum(answer(graph, f"MATCH {one} RETURN count(*)")[0][0] for one in patterns)
        names = [*tables, *re.findall(r"`(.*?)`", " ".join(patterns))]
        if found != rows and not says_left_out(summary, names, rows - found):
            for table in filter(row_counts.get, tables):
                yield f"{table}: it has {row_counts[table]:,} rows, and queries find {found:,}"


def says_left_out(summary: str, names: Sequence[str], rows: int) -> bool:
    return any(
        re.search(rf"(?<![\d,.:]){rows:,} ", line)
        and re.search(r"left out|\bnot?\b", line)
        and any(plain(name) in plain(line) for name in names)
        for line in summary.splitlines()
    )


def comparable(rows: Iterable[Sequence[Any]]) -> list[tuple[str, ...]]:
    """Rows in any order, and numbers to nine digits. The text "7" is not the number 7."""
    return sorted(
        tuple(
            f"{float(cell):.9g}" if isinstance(cell, int | float | Decimal) else repr(cell)
            for cell in row
        )
        for row in rows
    )


def wrong_answers(graph: Graph, tables: SourceTables, questions: Iterable[Entry]) -> Iterator[str]:
    for question in questions:
        expected = comparable(tables.run(question["sql"]))
        try:
            given: object = comparable(answer(graph, question["cypher"]))
        except GkgError as error:
            given = str(error).splitlines()[0]
        if given != expected:
            yield f"{question['ask']} DuckDB: {expected}. The graph: {given}"


def run_import(data: Path, home: Path) -> None:
    command = [sys.executable, "-m", "gkg_mcp", "import", "files", str(data), "--name", "set"]
    run = subprocess.run(
        command, env=os.environ | {"GKG_HOME": str(home)}, capture_output=True, text=True
    )
    home.mkdir(parents=True, exist_ok=True)
    name = "refusal.txt" if run.returncode else "summary.txt"
    (home / name).write_text(run.stderr + run.stdout, encoding="utf-8")


def measure(data: Path, truth: Truth, home: Path) -> Score:
    """An import that is already in `home` is scored as it stands."""
    if not home.exists():
        run_import(data, home)
    tables = SourceTables(data, truth, home / "unpacked")
    questions = [question for question in truth.questions if "cypher" in question]
    if (home / "refusal.txt").exists():
        summary = (home / "refusal.txt").read_text(encoding="utf-8")
        refusal = " ".join(summary.splitlines()[-2:])
        missed, invented = compare_references(truth, ())
        unaccounted = list(tables.row_counts)
        wrong = [question["ask"] for question in questions]
    else:
        refusal, summary = None, (home / "summary.txt").read_text(encoding="utf-8")
        file = GraphFile((home / "graphs/set/graph.yaml").read_text(encoding="utf-8"), tables)
        missed, invented = compare_references(truth, file.references())
        with open_graph("set", settings=Settings(home=home)) as graph:
            unaccounted = list(unaccounted_tables(graph, file, tables.row_counts, summary))
            wrong = list(wrong_answers(graph, tables, questions))
    found = len(truth.references) - len(missed)
    return Score(
        refusal, found, missed, invented, len(tables.row_counts), unaccounted, len(questions), wrong
    )


def figures(scores: Sequence[Score]) -> str:
    found = sum(score.found for score in scores)
    true = found + sum(len(score.missed) for score in scores)
    invented = sum(len(score.invented) for score in scores)
    tables, asked = sum(score.tables for score in scores), sum(score.asked for score in scores)
    accounted = tables - sum(len(score.unaccounted) for score in scores)
    precision = f"{found / (found + invented):.3f}" if found + invented else "none"
    return (
        f"imported {sum(score.refusal is None for score in scores)}/{len(scores)}, "
        f"references {found}/{true}, invented {invented}, "
        f"precision {precision}, recall {found / true:.3f}, "
        f"tables accounted for {accounted}/{tables}, "
        f"answers {asked - sum(len(score.wrong) for score in scores)}/{asked}"
    )


def faults(score: Score) -> list[str]:
    if score.refusal is not None:
        return [f"refused: {score.refusal}"]
    return [
        *(f"missed: {reference}" for reference in score.missed),
        *(f"invented: {reference}" for reference in score.invented),
        *(f"rows: {table}" for table in score.unaccounted),
        *(f"answer: {question}" for question in score.wrong),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sets", type=Path, help="a folder of data sets")
    parser.add_argument("names", nargs="*", help="the sets to measure; by default all")
    parser.add_argument("--truths", type=Path, default=Path(__file__).with_name("import_sets"))
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the graphs")
    parser.add_argument("--rescore", action="store_true", help="reuse the graphs in --keep")
    parser.add_argument("--figures-only", action="store_true", help="name no table or column")
    arguments = parser.parse_intermixed_args()
    if not arguments.sets.is_dir():
        parser.error(f"{arguments.sets} is not a folder.")
    if arguments.keep and arguments.keep.exists() and not arguments.rescore:
        parser.error(f"{arguments.keep} exists. Give --keep a new folder, or add --rescore.")
    data = {path.stem: path for path in arguments.sets.resolve().iterdir()}
    known = sorted(data.keys() & {path.stem for path in arguments.truths.glob("*.yaml")})
    if not known or not set(arguments.names) <= set(known):
        parser.error(f"The sets that have both data and a truth are: {', '.join(known) or 'none'}.")
    scores = []
    for name in arguments.names or known:
        with TemporaryDirectory() as scratch:
            home = (arguments.keep or Path(scratch)).resolve() / name
            scores.append(measure(data[name], Truth.load(arguments.truths / f"{name}.yaml"), home))
        details = [] if arguments.figures_only else faults(scores[-1])
        print(f"{name}: {figures(scores[-1:])}", *details, sep="\n  ", flush=True)
    print(f"Total: {figures(scores)}")


if __name__ == "__main__":
    main()
