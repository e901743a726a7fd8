"""Running clauses and expressions. A row is a dict, and a subquery runs anew for each row."""

from tests.cypher.oracle import tree
from tests.cypher.oracle.evaluator.functions import (
    AGGREGATES,
    FUNCTIONS,
    QUANTIFIERS,
    ascending,
    hashable,
    once_each,
)
from tests.cypher.oracle.evaluator.matching import MEETINGS, Matcher


def evaluate(graph, query, places=None):
    """The rows, each a dict of the columns."""
    return Evaluator(Matcher(graph, places or {})).query(query, {}, {})[0]


def aggregates_in(value):
    if isinstance(value, tree.Call):
        return [one for argument in value.arguments for one in aggregates_in(argument)]
    return [value] if isinstance(value, tree.Aggregate) else []


class Evaluator:
    def __init__(self, matcher):
        self.matcher = matcher

    def query(self, query, row, outer):
        """The rows, and whether the query gave them an order. `outer` outlasts each `WITH`."""
        found = []
        for clauses in query.parts:
            rows, ordered = [row], False
            for clause in clauses:
                if isinstance(clause, tree.Projection):
                    rows, ordered = self.project(clause, rows, ordered, outer)
                else:
                    rows = [new for one in rows for new in self.expand(clause, one)]
                    ordered |= not isinstance(clause, tree.Match)
            if isinstance(clause, tree.Projection):
                rows = [{name: one[name] for name, _ in clause.items} for one in rows]
            found += rows
        return once_each(found, lambda one: [*one.values()]) if query.distinct else found, ordered

    def expand(self, clause, row):
        match clause:
            case tree.Unwind(source, name):
                return [row | {name: one} for one in self.value(source, row) or ()]
            case tree.Match(paths, where, optional):
                rows = [one for one in self.matcher.matches(paths, row) if self.holds(where, one)]
                names = [one.name for path in paths for one in (path, *path.elements) if one.name]
                if optional:
                    # Two optional relationships side by side are not coupled with each other.
                    rows = [one | {MEETINGS: row.get(MEETINGS, ())} for one in rows]
            case tree.CallClause(query, imports, optional):
                outer = {name: row[name] for name in imports or ()}
                rows = [row | one for one in self.query(query, row, outer)[0]]
                names = [name for name, _ in query.parts[0][-1].items]
        return rows or [dict.fromkeys(names) | row] * optional

    def project(self, clause, rows, ordered, outer):
        if any(aggregates_in(value) for _, value in clause.items):
            rows = self.grouped(clause.items, rows, ordered, outer)
            ordered &= not all(aggregates_in(value) for _, value in clause.items)
        else:
            columns = {name: self.column(value, rows) for name, value in clause.items}
            rows = [row | {n: c[at] for n, c in columns.items()} for at, row in enumerate(rows)]

        def cells(row):
            return [row[name] for name, _ in clause.items]

        rows = [row | {MEETINGS: ()} for row in rows] if clause.distinct else rows
        rows = once_each(rows, cells) if clause.distinct else rows
        rows = rows if ordered else sorted(rows, key=lambda row: ascending(cells(row)))
        rows = self.sorted(rows, clause.order)[clause.skip :][: clause.limit]
        rows = [row for row in rows if self.holds(clause.where, row)]
        kept = [outer | {name: row[name] for name, _ in clause.items} for row in rows]
        return kept, ordered or bool(clause.order)

    def sorted(self, rows, keys):
        for key in reversed(keys):
            values = [ascending(self.value(key.value, row)) for row in rows]
            places = sorted(range(len(rows)), key=values.__getitem__, reverse=key.descending)
            rows = [rows[at] for at in places]
        return rows

    def groups(self, rows, keys):
        groups = {}
        for row in rows:
            groups.setdefault(hashable([self.value(key, row) for key in keys]), []).append(row)
        return list(groups.values())

    def grouped(self, items, rows, ordered, outer):
        keys = [value for _, value in items if not aggregates_in(value)]
        calls = [call for _, value in items for call in aggregates_in(value)]
        lists = [call for call in calls if call.function == "collect"]
        found = []
        for group in self.groups(rows, keys) if keys else [rows]:
            results = {}
            for call in calls:
                # With no order, lists that are collected side by side are sorted together.
                by = [call] if call.distinct else [one for one in lists if not one.distinct]
                order = [tree.SortKey(one.argument, False) for one in by]
                by_value = call in lists and not ordered
                results[id(call)] = self.aggregate(
                    call, self.sorted(group, order) if by_value else group
                )
            row = (group[0] if keys else {}) | results
            found.append(outer | {name: self.value(value, row) for name, value in items})
        return found

    def aggregate(self, call, rows):
        if call.argument is None:
            return len(rows)
        values = [one for row in rows if (one := self.value(call.argument, row)) is not None]
        return AGGREGATES[call.function](once_each(values) if call.distinct else values)

    def column(self, value, rows):
        if not isinstance(value, tree.Window):
            return [self.value(value, row) for row in rows]
        results = {}
        numbered = [row | {"position": at} for at, row in enumerate(rows)]
        for group in self.groups(numbered, value.partition):
            group = self.sorted(group, value.order)
            keys = [hashable([self.value(key.value, row) for key in value.order]) for row in group]
            for at, row in enumerate(group):
                results[row["position"]] = self.windowed(value, group, keys, at)
        return [results[at] for at in range(len(rows))]

    def windowed(self, window, rows, keys, at):
        match window.call:
            case tree.Call("row_number()"):
                return at + 1
            case tree.Call("rank()"):
                return keys.index(keys[at]) + 1
            case tree.Call("dense_rank()"):
                return len(set(keys[: at + 1]))
            case tree.Call(form, [value]):
                other = at - 1 if form == "lag({})" else at + 1
                return self.value(value, rows[other]) if 0 <= other < len(rows) else None
        if window.frame:
            framed = rows[max(at - window.frame[0], 0) : at + window.frame[1] + 1]
        else:
            framed = rows[: keys.index(keys[at]) + keys.count(keys[at])]
        return self.aggregate(window.call, framed)

    def holds(self, condition, row):
        return condition is None or self.value(condition, row) is True

    def value(self, expression, row):
        self.matcher.spend()
        match expression:
            case tree.Name(name):
                return row[name]
            case tree.Constant(value):
                return value
            case tree.Aggregate():
                return row[id(expression)]
            case tree.Property(target, name):
                return self.matcher.property(self.value(target, row), name)
            case tree.HasLabel(target, label):
                node = self.value(target, row)
                return node and node.type == label
            case tree.Call(form, arguments):
                return FUNCTIONS[form](*(self.value(one, row) for one in arguments))
            case tree.Subquery():
                return self.subquery(expression, row)
        items = self.value(expression.source, row)
        return None if items is None else self.over_items(expression, items, row)

    def over_items(self, expression, items, row):
        rows = [row | {expression.item: one} for one in items]
        if isinstance(expression, tree.Reduce):
            total = self.value(expression.initial, row)
            for one in rows:
                total = self.value(expression.step, one | {expression.total: total})
            return total
        if expression.quantifier:
            truths = [self.value(expression.where, one) for one in rows]
            return QUANTIFIERS[expression.quantifier](truths)
        wanted = [one for one in rows if self.holds(expression.where, one)]
        return [self.value(expression.result, one) for one in wanted]

    def subquery(self, subquery, row):
        outer = {name: value for name, value in row.items() if name != MEETINGS}
        rows, ordered = self.query(subquery.query, row, outer)
        if subquery.kind != "COLLECT":
            return bool(rows) if subquery.kind == "EXISTS" else len(rows)
        values = [value for one in rows for value in one.values()]
        return values if ordered else sorted(values, key=ascending)
