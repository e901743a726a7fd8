"""SQL that scans node tables, and the access checks that every scan gets."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from gkg_mcp.catalog.ontology import Entity
from gkg_mcp.catalog.relations import Catalog, EdgeEnd, EdgeRelation, NodePart, TableRows
from gkg_mcp.catalog.types import Kind, ValueType
from gkg_mcp.compiler.optimizations import ALL_PASSES, Pass
from gkg_mcp.compiler.predicates import predicates
from gkg_mcp.compiler.relational_algebra import Relation, stacked
from gkg_mcp.compiler.scope_guards import guard, hides_nothing, view_arguments
from gkg_mcp.compiler.sql import Guard, NotNull, Sql, Table, call, row, separated, sql
from gkg_mcp.compiler.typed_expressions import AsciiText, Column, among, null
from gkg_mcp.plan.conditions import ALWAYS, Condition, fields
from gkg_mcp.response.model import Key
from gkg_mcp.security.context import OWNER, SecurityContext

# A query that names its nodes does not wait for a set of more keys than this to be built.
_QUICK_TO_HOLD = 1_000_000


@dataclass(frozen=True)
class Nodes:
    """The nodes of `entity` that pass `condition` and, if there are `keys`, have one of them.

    `checked` says that an edge need not look its end up: `keys` holds only such nodes, or
    another part of the statement sees to it.
    """

    entity: str
    condition: Condition = ALWAYS
    keys: Collection[Key] | None = None
    checked: bool = False


class KeyTest(tuple[Sql, ...]):
    """A term of `WHERE`: `key` is among the keys of `nodes`, or, with no list, is not null.

    It also records whose row this is: that of a node, or of an edge with that node at one end.
    Every scan has one for each such node, so that its hidden rows can be told by key alone.
    """

    key: Sequence[Column]
    nodes: Nodes
    is_end: bool

    @classmethod
    def of(cls, key: Sequence[Column], nodes: Nodes, *, is_end: bool) -> "KeyTest":
        if nodes.keys is None:
            test = cls([NotNull(tuple(part.sql for part in key))])
        else:
            test = cls([among(key, nodes.keys)])
        test.key, test.nodes, test.is_end = key, nodes, is_end
        return test


class ScopedEnd(tuple[Sql, ...]):
    """The key in `key IN (subquery)`, where that asks only if it is a node of `entity` in scope.

    So any list of those nodes can take the place of the subquery.
    """

    entity: str
    always_exists: bool

    @classmethod
    def of(cls, end: EdgeEnd, entity: str) -> "ScopedEnd":
        key = cls([row(end.key)])
        key.entity, key.always_exists = entity, end.always_exists
        return key


@dataclass(frozen=True)
class Scans:
    """`allowed` lists all the nodes that may be seen, for the entities that it names."""

    catalog: Catalog
    passes: frozenset[Pass] = ALL_PASSES
    allowed: Mapping[str, Collection[Key]] | None = None
    caller: SecurityContext = OWNER

    def entity(self, name: str) -> Entity:
        return self.catalog.ontology.entities[name]

    def rows(self, rows: TableRows) -> Relation:
        """Every read of a table starts here, so that none lacks the caller's guards."""
        table = Table(rows, view_arguments(rows, self.caller))
        return Relation(table, {}, self._row_conditions(rows))

    def nodes(self, nodes: Nodes, properties: Iterable[str] = ()) -> Relation:
        """A row for each node, with its key and `properties`."""
        relation = self.catalog.nodes[nodes.entity]
        filtered = [field.name for field in fields(nodes.condition) if isinstance(field.name, str)]
        properties = list(properties)
        read = list(dict.fromkeys([*properties, *filtered]))
        found = stacked([self._part(nodes, part, read) for part in relation.parts])
        key = range(len(self.entity(nodes.entity).key))
        if relation.merged:
            least = {name: _least(found[name]) for name in read}
            found = found.grouped(found.keeping(key).columns, least)
        return found.having(*_passing(nodes.condition, found)).keeping([*key, *properties])

    def on_row(self, nodes: Nodes, edge: EdgeRelation, properties: Iterable[str] = ()) -> Relation:
        """`nodes`, for an edge that stands in their own rows, less what its scan checks anyway."""
        found = self.nodes(nodes, properties)
        done = self._row_conditions(edge.rows)
        return replace(found, where=tuple(term for term in found.where if term not in done))

    def end_conditions(self, edge: EdgeRelation, end: EdgeEnd, nodes: Nodes) -> Sequence[Sql]:
        """What keeps an edge only if it has one of `nodes` at this end."""
        keyed = KeyTest.of(self.key(nodes.entity, end.key), nodes, is_end=True)
        if nodes.checked or (nodes.condition == ALWAYS and self.trusts(end, nodes.entity)):
            return [keyed]
        if self.folds(end):
            return self.on_row(nodes, edge).where
        key = [ScopedEnd.of(end, nodes.entity)] if self._asks_only_scope(nodes) else end.key
        return [keyed, self.nodes(nodes).holds(key)]

    def out_of_scope(self, entity: str) -> Relation:
        """The keys that the guards drop, of an entity that is not merged.

        `check_guards` refuses a statement with this scan: it only fills a set of keys to leave out.
        """
        found = self.nodes(Nodes(entity))
        guards = [term for term in found.where if isinstance(term, Guard)]
        others = (term for term in found.where if not isinstance(term, Guard))
        fails = sql("NOT ifNull({}, 0)", separated(" AND ", guards))
        return replace(found, where=(fails, *others))

    def key(self, entity: str, expressions: Sequence[str]) -> list[Column]:
        return list(map(Column, expressions, self.entity(entity).key))

    def trusts(self, end: EdgeEnd, entity: str) -> bool:
        """Whether every key at this end is that of a node which the caller may see."""
        hidden = self._screens(entity) or (not end.in_scope and self._scope_hides(entity))
        return Pass.TRUST_KEYS in self.passes and end.always_exists and not hidden

    def looks_up(self, end: EdgeEnd, entity: str) -> bool:
        """Whether checking this end takes a scan of all its entity's nodes."""
        return not (self.trusts(end, entity) or self._asks_only_scope(Nodes(entity)))

    def holds_keys(self, entity: str) -> bool:
        """Whether the scan of a few edges can check their ends of this entity at little cost."""
        return self._asks_only_scope(Nodes(entity, keys=()))

    @property
    def plans_joins(self) -> bool:
        """A server tells no sizes to plan by, and may be too old to look rows up for a join."""
        return Pass.PLAN_JOINS in self.passes and self.catalog.is_measured

    def folds(self, end: EdgeEnd) -> bool:
        return Pass.FOLD_FOREIGN_KEYS in self.passes and end.on_node_row

    def _screens(self, entity: str) -> bool:
        return self.allowed is not None and entity in self.allowed

    def _scope_hides(self, entity: str) -> bool:
        scopes = (scope for part in self.catalog.nodes[entity].parts for scope in part.rows.scopes)
        return not all(hides_nothing(scope, self.caller) for scope in scopes)

    def _asks_only_scope(self, nodes: Nodes) -> bool:
        """Whether the look-up of an edge's end is worth a set that the engine holds."""
        rows = self.catalog.nodes[nodes.entity].fixed_rows
        return (
            Pass.HOLD_SCOPE_SETS in self.passes
            and rows is not None
            and (nodes.keys is None or rows <= _QUICK_TO_HOLD)
            and nodes.condition == ALWAYS
            and not self._screens(nodes.entity)
            and self._scope_hides(nodes.entity)
        )

    def _row_conditions(self, rows: TableRows) -> tuple[Sql, ...]:
        shortened = Pass.SHORTEN_GUARDS in self.passes
        guards = (guard(scope, self.caller, shortened=shortened) for scope in rows.scopes)
        return *guards, *([rows.condition] if rows.condition else [])

    def _stored(self, part: NodePart, value: str, of: ValueType) -> Column:
        measured = part.rows.statistics.get(value)
        if measured and measured.ascii and Pass.BYTES_FOR_ASCII in self.passes:
            return AsciiText(value, of)
        return Column(value, of)

    def _part(self, nodes: Nodes, part: NodePart, properties: Iterable[str]) -> Relation:
        key = self.key(nodes.entity, part.key)
        columns: dict[int | str, Column] = dict(enumerate(key))
        for name in properties:
            value_type = self.catalog.nodes[nodes.entity].types[name]
            mapped = part.properties.get(name)
            columns[name] = self._stored(part, mapped, value_type) if mapped else null(value_type)
        keys = nodes.keys
        if self.allowed is not None and nodes.entity in self.allowed:
            allowed = self.allowed[nodes.entity]
            keys = allowed if keys is None else [one for one in keys if one in allowed]
        keyed = KeyTest.of(key, replace(nodes, keys=keys), is_end=False)
        return self.rows(part.rows).showing(columns).having(keyed)


def _passing(condition: Condition, nodes: Relation) -> list[Sql]:
    return predicates(condition, lambda field: nodes[field.name])


def _least(column: Column) -> Column:
    # An empty list stands for null, which `min` passes over.
    if column.type.kind is Kind.LIST:
        return Column(sql("minIf({}, notEmpty({}))", column.sql, column.sql), column.type)
    return Column(call("min", column.sql), column.type)
