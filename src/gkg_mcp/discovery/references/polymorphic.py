"""Pairs such as `owner_type` and `owner_id`, where the first says which table the second is of."""

import json
from collections.abc import Iterator, Mapping, Sequence

from gkg_mcp.discovery.column_stats import (
    FEW_ROWS,
    SAMPLE_ROWS,
    Column,
    Profile,
    first_rows,
    some_values,
    text_of,
)
from gkg_mcp.discovery.name_hints import Hint, hint_for, name_hint
from gkg_mcp.discovery.name_parsing import words_of
from gkg_mcp.discovery.primary_keys import Keys
from gkg_mcp.discovery.references.evidence import NEARLY_ALL
from gkg_mcp.discovery.references.foreign_keys import Reference
from gkg_mcp.discovery.references.value_overlap import Overlap, overlap_with_column
from gkg_mcp.engine.protocol import Engine, Statement

_MOST_KINDS = 50
_MOST_OFFERED = 3

# The ids that stand beside each value of the type column.
Groups = Mapping[str, Sequence[str]]


def polymorphic_references(source: Profile, keys: Keys, engine: Engine) -> Iterator[Reference]:
    """One for each value of the type column whose table is known, and doubtful ones for others."""
    if not source.typed_keys:
        return
    targets = {one: one.columns[key.columns[0]] for one, key in keys.items() if key.is_own}
    for kind, column in source.typed_keys:
        if targets.get(source) is column or kind.distinct > _MOST_KINDS:
            continue
        groups, shares_ids = _groups(source, kind, column, engine)
        named = list(_by_name(source, kind, column, groups, targets, engine))
        yield from named
        # Beside `product_id`, `product_type` only describes the product.
        hints = {one: hint_for(column, source, one, key) for one, key in targets.items()}
        if named or len(groups) < 2 or max(hints.values(), default=0) >= Hint.SHORT_NAME:
            continue
        holders = [one for one in targets if hints[one] is Hint.ROLE and one is not source]
        if len(holders) < len(groups):
            holders = [one for one in targets if one is not source]
        values = {value for group in groups.values() for value in group}
        held = {one: overlap_with_column(one, targets[one], values, engine) for one in holders}
        # Where each of many ids has one type, and one table has them all, it is a plain reference.
        is_one_table = any(one.share(list(values)) >= NEARLY_ALL for one in held.values())
        if not shares_ids and is_one_table and (not column.span or len(values) >= FEW_ROWS):
            continue
        for code, fitting in _fitting(groups, held, shares_ids).items():
            is_told = len(fitting) == 1 and (shares_ids or not is_one_table)
            doubt = "" if is_told else f"nothing tells which table {kind.name} {code} means"
            for target in fitting[:_MOST_OFFERED]:
                evidence = f"where {kind.name} is {code}, {held[target].describe(groups[code])}"
                key, when = (targets[target].name,), (kind.name, code)
                yield Reference(source, (column.name,), target, key, evidence, when, doubt)


def _groups(source: Profile, kind: Column, column: Column, engine: Engine) -> tuple[Groups, bool]:
    """And whether an id stands beside two types, which it could not if one table had them all."""
    pair = first_rows(source.table, [text_of((kind.name,)), text_of((column.name,))], SAMPLE_ROWS)
    filled = f"{pair} WHERE notEmpty(v0) AND notEmpty(v1)"
    sql = f"SELECT v0, {some_values('v1')}, uniqExact(v1) FROM {filled} GROUP BY 1 ORDER BY 1"
    rows = engine.select(Statement(sql))
    groups = {text: json.loads(listed) for text, listed, _ in rows}
    return groups, sum(count for *_, count in rows) > column.distinct


def _by_name(
    source: Profile,
    kind: Column,
    column: Column,
    groups: Groups,
    targets: Mapping[Profile, Column],
    engine: Engine,
) -> Iterator[Reference]:
    for text, values in groups.items():
        hints = {one: name_hint(words_of(text), one.subject) for one in targets}
        named = [one for one, hint in hints.items() if hint >= Hint.SHORT_NAME]
        for target in sorted(named, key=lambda one: -hints[one]):
            held = overlap_with_column(target, targets[target], values, engine)
            if held.share(values) >= 0.5 or held.in_part:
                evidence = f"{kind.name} names the table; {held.describe(values)}"
                key, when = (targets[target].name,), (kind.name, text)
                yield Reference(source, (column.name,), target, key, evidence, when)
                break


def _fitting(
    groups: Groups, held: Mapping[Profile, Overlap], are_distinct: bool
) -> dict[str, list[Profile]]:
    """The tables that each code may mean, smallest first. A letter means one that starts with it.

    If the codes mean distinct tables, one that is the only choice of a code is no other's.
    """
    fitting = {}
    for code, values in groups.items():
        tables = [one for one in held if held[one].share(values) >= NEARLY_ALL]
        initial = [one for one in tables if one.table.name.lower().startswith(code.lower())]
        fitting[code] = sorted(initial or tables, key=lambda one: one.rows)
    for _ in groups if are_distinct else ():
        told = {tables[0] for tables in fitting.values() if len(tables) == 1}
        for code, tables in fitting.items():
            fitting[code] = [one for one in tables if one not in told] or tables
    return fitting
