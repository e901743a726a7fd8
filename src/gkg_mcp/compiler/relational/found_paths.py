"""The paths that a search found, as rows of SQL.

A few paths go back as values. More are lines of numbers, each of which stands for a node or a
step. The steps are then joined to their tables again, if a list of the path is read.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar, cast

from gkg_mcp.catalog.types import STRING, Kind, ValueType
from gkg_mcp.compiler.edge_scans import EdgeScan
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.relational.element_scans import stored_properties
from gkg_mcp.compiler.relational.expressions.aggregates import aggregated
from gkg_mcp.compiler.relational.expressions.comparisons import join_keys
from gkg_mcp.compiler.relational.expressions.conversion import (
    constant,
    empty_array,
    null_of,
    unified,
)
from gkg_mcp.compiler.relational.expressions.elements import (
    IDENTITY,
    LABEL,
    SOURCE,
    TARGET,
    node_value,
)
from gkg_mcp.compiler.relational.expressions.numbers import exact_type
from gkg_mcp.compiler.relational.expressions.values import Array, Record, Value, pack
from gkg_mcp.compiler.relational.paths import (
    EDGE,
    FROM,
    STEP,
    TO,
    PathScans,
    item_type,
    step_columns,
)
from gkg_mcp.compiler.relational.rows import Rows, stacked
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.sql import Name, Sql, call, separated, sql
from gkg_mcp.compiler.typed_expressions import Column, bound_key, bound_keys, bound_list
from gkg_mcp.plan.relational.expressions import Variable
from gkg_mcp.plan.relational.operators import AggregateCall
from gkg_mcp.plan.relational.types import INTEGER, NodeType
from gkg_mcp.response.model import Key, NodeRef

_Item = TypeVar("_Item")

_NUMBER = exact_type(Kind.INTEGER, 0, 2**31 - 1)
# ClickHouse reads one long text much faster than as many items of a list.
_LINES_IN_A_TEXT = 5_000
# Past these, it takes longer to read the paths as values than to join their lines.
_MOST_INLINED_PATHS, _MOST_INLINED_STEPS = 2_000, 60


class PathStep(NamedTuple):
    """`way` is the index of its scan."""

    start: NodeRef
    way: int
    identity: str
    end: NodeRef


class FoundPath(NamedTuple):
    """It stands for `copies` rows. It has its `steps` only if they are read."""

    start: NodeRef
    end: NodeRef
    length: int
    copies: int = 1
    steps: Sequence[PathStep] = ()


class PathRows(PathScans):
    """The same scans, which can also give the paths that were found with them."""

    def holds_whole(self, end: Variable) -> bool:
        """Whether the rows of the paths have all that the query reads of this end."""
        entity, *others = cast(NodeType, end.type).entities
        return not others and not stored_properties(entity, self._key_names(end))

    def rows(self, scans: Scans, found: Sequence[FoundPath]) -> Rows:
        """A row for each path, whose two ends have only their keys."""
        is_inlined = Pass.INLINE_PATHS in scans.passes and self._can_inline(found)
        rows = self._inlined(scans, found) if is_inlined else self._joined(scans, found)
        kept = self.hop.start, self.hop.end, self.hop.variable, self.path.nodes, self.path.length
        count = sum(one.copies for one in found)
        return replace(rows.keeping(kept), size=max(1, count), single=count == 1)

    def _key_names(self, end: Variable) -> Collection[str]:
        """Of several entities a name may have several types, which only their scans unify."""
        of = cast(NodeType, end.type)
        return self.required.properties(of) if len(of.entities) == 1 else ()

    def _can_inline(self, found: Sequence[FoundPath]) -> bool:
        """Whether the paths are few, and nothing is read of their steps that a search lacks."""
        usage, of = self.required.paths[self.hop.variable], self.relationship
        if not usage.lists:
            # With an end in common, they name no node twice, so lines would save nothing.
            has_one_end = any(len({one[at] for one in found}) == 1 for at in (0, 1))
            return has_one_end or 0 < len(found) <= _MOST_INLINED_PATHS
        nodes, required = cast(NodeType, item_type(self.path.nodes)), self.required
        names = required.properties(nodes)
        if usage.nodes and any(stored_properties(entity, names) for entity in nodes.entities):
            return False
        has_properties = any(
            n in v.properties for v in of.variants for n in required.properties(of)
        )
        if usage.relationships and (has_properties or required.identity(of) or required.ends(of)):
            return False
        return 0 < sum(one.length for one in found) <= _MOST_INLINED_STEPS

    def _inlined(self, scans: Scans, found: Sequence[FoundPath]) -> Rows:
        """The paths between each two entities are arrays of one length, with an item for each."""
        by_entities: dict[tuple[str, str], list[FoundPath]] = defaultdict(list)
        for one in found:
            by_entities[one.start.type, one.end.type].append(one)
        lists, arms = self._step_values(scans, found), []
        for _, paths in sorted(by_entities.items()):
            rows = _ArrayJoin(len(paths))
            values: dict[Variable, Value] = {
                one: _empty(null_of(item_type(one))) for one in (self.hop.variable, self.path.nodes)
            }
            for variable, steps in lists.items():
                shape = next(iter(steps.values()))
                each = (_array([steps[step] for step in one.steps], shape) for one in paths)
                values[variable] = Array(rows.item(("[", separated(", ", each), "]")), shape)
            ends = {self.hop.start: [p.start for p in paths], self.hop.end: [p.end for p in paths]}
            for end, nodes in ends.items():
                entity = scans.entity(nodes[0].type)
                key = rows.columns([one.id for one in nodes], entity.key)
                values[end] = node_value(entity, key, self._key_names(end))
            (values[self.path.length],) = rows.columns([one.length for one in paths], [_NUMBER])
            arms.append(rows.repeated([one.copies for one in paths]).holding(values).subquery())
        return stacked(arms)

    def _step_values(
        self, scans: Scans, found: Sequence[FoundPath]
    ) -> dict[Variable, dict[PathStep, Value]]:
        """For each list that is read, what each step puts in it. All have one shape."""
        usage = self.required.paths[self.hop.variable]
        steps = list(_numbered(step for one in found for step in one.steps))
        names = self.required.properties(cast(NodeType, item_type(self.path.nodes)))

        def node(ref: NodeRef, names: Collection[str] = ()) -> Record:
            entity = scans.entity(ref.type)
            return node_value(entity, bound_key(ref.id, entity.key), names)

        def edge(one: PathStep) -> Record:
            step = self.ways[one.way].step
            source, target = (one.end, one.start) if step.reversed else (one.start, one.end)
            label = constant(step.variant.type, STRING)
            return Record({LABEL: label, SOURCE: node(source), TARGET: node(target)})

        lists = {self.hop.variable: list(map(edge, steps))} if usage.relationships else {}
        lists |= {self.path.nodes: [node(one.end, names) for one in steps]} if usage.nodes else {}
        return {at: dict(zip(steps, unified(items), strict=True)) for at, items in lists.items()}

    def _joined(self, scans: Scans, found: Sequence[FoundPath]) -> Rows:
        nodes = _numbered(node for one in found for node in (one.start, one.end))
        steps = _numbered(step for one in found for step in one.steps)
        lines = [
            (at, nodes[start], nodes[end], length, copies, *map(steps.__getitem__, taken))
            for at, (start, end, length, copies, taken) in enumerate(found)
        ]
        if self.required.paths[self.hop.variable].lists:
            rows = self._with_lists(scans, lines, steps)
        else:
            rows = self._lines(lines, "range({}[5])")[0]
            unread = self.hop.variable, self.path.nodes
            rows = rows.holding({one: _empty(null_of(item_type(one))) for one in unread})
        for end, number in {self.hop.start: FROM, self.hop.end: TO}.items():
            listed = _listed_nodes(scans, end, nodes, self._key_names(end))
            rows = rows.join(listed, join_keys(rows.values[number], listed.values[STEP]))
        return rows

    def _lines(self, lines: Sequence[Sequence[int]], repeat: str) -> tuple[Rows, Sql, Name]:
        """A row for each item that `repeat` makes of a line. Also the line, and that item."""
        texts = [
            ";".join(",".join(map(str, line)) for line in lines[at : at + _LINES_IN_A_TEXT])
            for at in range(0, len(lines), _LINES_IN_A_TEXT)
        ]
        split = sql("arrayJoin(splitByChar(';', arrayJoin({})))", bound_list(texts, STRING))
        numbers = sql("arrayMap(_n -> toInt64(_n), splitByChar(',', {}))", split)
        parsed, (line,) = Rows().with_columns([Column(numbers, _NUMBER)])
        item = Name("item")
        source = sql("{} ARRAY JOIN {} AS {}", parsed.source, sql(repeat, line.sql), item)
        held = enumerate((FROM, TO, self.path.length), start=2)
        return Rows(source, (), {one: _item(line.sql, at) for at, one in held}), line.sql, item

    def _with_lists(
        self, scans: Scans, lines: Sequence[Sequence[int]], steps: Mapping[PathStep, int]
    ) -> Rows:
        usage = self.required.paths[self.hop.variable]
        rows, line, place = self._lines([one for one in lines if one[3]], "range(6, 6 + {}[4])")
        ends = list(rows.values)
        number, position, step = (Variable(INTEGER) for _ in range(3))
        rows = rows.holding({number: _item(line, 1), position: Column(place, _NUMBER)})
        rows = rows.holding({step: Column(sql("{}[{}]", line, place), _NUMBER)}).subquery()
        by_way: dict[int, dict[PathStep, int]] = defaultdict(dict)
        for one, at in steps.items():
            by_way[one.way][one] = at
        arms = [self._taken(scans, self.ways[at], some) for at, some in (by_way or {0: {}}).items()]
        taken = stacked(arms)
        rows = rows.join(taken, join_keys(rows.values[step], taken.values[STEP]))
        order = [cast(Column, rows.values[position])]
        lists = {
            one: aggregated(AggregateCall("collect"), [rows.values[one]], one.type, order)
            if is_read
            else _empty(null_of(item_type(one)))
            for one, is_read in (
                (self.hop.variable, usage.relationships),
                (self.path.nodes, usage.nodes),
            )
        }
        group_by = tuple(cast(Column, rows.values[one]).sql for one in (number, *ends))
        found = rows.keeping(ends).holding(lists).subquery(group_by=group_by)
        if not (still := [one for one in lines if not one[3]]):
            return found
        nothing = {one: _empty(cast(Array, found.values[one]).shape) for one in lists}
        return stacked([found, self._lines(still, "range({}[5])")[0].holding(nothing)])

    def _taken(self, scans: Scans, way: EdgeScan, steps: Mapping[PathStep, int]) -> Rows:
        """The number of each of these steps, its relationship, and the node that it reaches."""
        usage, of = self.required.paths[self.hop.variable], self.relationship
        entities = way.step.leaves, way.step.reaches
        keys = [one.start.id for one in steps], [one.end.id for one in steps]
        start, end = (
            Nodes(e, keys=set(k), checked=True) for e, k in zip(entities, keys, strict=True)
        )
        with_ends = usage.relationships and self.required.ends(of)
        rows = self.steps(scans, way, (start, end), True, usage.nodes, with_ends)
        listed, (number, *columns) = _zipped(
            Column(bound_list(steps.values(), _NUMBER), _NUMBER),
            *bound_keys(keys[0], scans.entity(start.entity).key),
            *bound_keys(keys[1], scans.entity(end.entity).key),
            Column(bound_list((one.identity for one in steps), STRING), STRING),
        )
        on = zip(step_columns(scans, way, rows).values(), columns, strict=True)
        rows = rows.join(listed.holding({STEP: number}), on)
        edge = cast(Record, rows.values[EDGE])
        if not self.required.identity(of):
            edge = Record({at: one for at, one in edge.fields.items() if at != IDENTITY})
        lists = {self.hop.variable: edge, self.path.nodes: rows.values[TO]}
        return rows.keeping([STEP]).holding(lists)


@dataclass
class _ArrayJoin:
    """Rows that are made a column at a time, from arrays of `size` items."""

    size: int
    arrays: dict[Name, Sql] = field(default_factory=dict)

    def item(self, array: Sql) -> Name:
        self.arrays[name := Name("item")] = array
        return name

    def columns(self, values: Sequence[Key], types: Sequence[ValueType]) -> list[Column]:
        """A column for each part of the values. One that is the same in all rows is sent once."""
        if len(set(values)) == 1:
            parts = bound_key(values[0], types)
            return [Column(call("materialize", one.sql), one.type) for one in parts]
        return [Column(self.item(one.sql), one.type) for one in bound_keys(values, types)]

    def repeated(self, copies: Sequence[int]) -> Rows:
        (count,) = self.columns(copies, [_NUMBER])
        source = _array_join(self.arrays or {Name("item"): f"range({self.size})"})
        if max(copies) > 1:
            source = sql("{} ARRAY JOIN range({}) AS {}", source, count.sql, Name("item"))
        return Rows(source)


def _array_join(arrays: Mapping[Name, Sql]) -> Sql:
    named = (sql("{} AS {}", array, name) for name, array in arrays.items())
    return "system.one ARRAY JOIN ", separated(", ", named)


def _array(items: Sequence[Value], shape: Value) -> Sql:
    return ("[", separated(", ", map(pack, items)), "]") if items else empty_array(shape)


def _listed_nodes(
    scans: Scans, node: Variable, numbers: Mapping[NodeRef, int], properties: Collection[str]
) -> Rows:
    """Those of the nodes that the variable can stand for, each with its number."""
    names = {entity.name for entity in cast(NodeType, node.type).entities}
    arms = []
    for name in sorted(names & {one.type for one in numbers}) or [min(names)]:
        entity, nodes = scans.entity(name), [one for one in numbers if one.type == name]
        rows, (number, *key) = _zipped(
            Column(bound_list((numbers[one] for one in nodes), _NUMBER), _NUMBER),
            *bound_keys([one.id for one in nodes], entity.key),
        )
        arms.append(rows.holding({STEP: number, node: node_value(entity, key, properties)}))
    return stacked(arms)


def _zipped(*arrays: Column) -> tuple[Rows, list[Column]]:
    """A row for each position in arrays of one length. Each is given with the type of its items."""
    named = {Name("item"): one for one in arrays}
    rows = Rows(_array_join({name: one.sql for name, one in named.items()}))
    return rows.with_columns([Column(name, one.type) for name, one in named.items()])


def _numbered(items: Iterable[_Item]) -> dict[_Item, int]:
    return {one: at for at, one in enumerate(dict.fromkeys(items))}


def _item(line: Sql, at: int) -> Column:
    return Column(call("arrayElement", line, str(at)), _NUMBER)


def _empty(shape: Value) -> Array:
    return Array(empty_array(shape), shape)
