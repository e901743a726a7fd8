"""Pairs such as `owner_type` and `owner_id`, where the first names the table of the second."""

import json
from collections.abc import Iterator

from gkg_mcp.discovery.column_stats import (
    SAMPLE_ROWS,
    Profile,
    first_rows,
    some_values,
    text_of,
)
from gkg_mcp.discovery.foreign_keys import Keys, Reference
from gkg_mcp.discovery.name_hints import Hint, name_hint
from gkg_mcp.discovery.name_parsing import words_of
from gkg_mcp.discovery.value_overlap import overlap_with
from gkg_mcp.engine.protocol import Engine, Statement

_MOST_KINDS = 50


def polymorphic_references(source: Profile, keys: Keys, engine: Engine) -> Iterator[Reference]:
    """One for each value of the first column that names a table which has the keys."""
    own = keys[source].columns if source in keys and keys[source].is_own else ()
    for kind, column in source.typed_keys:
        if column.name in own or kind.distinct > _MOST_KINDS:
            continue
        pair = first_rows(
            source.table, [text_of((kind.name,)), text_of((column.name,))], SAMPLE_ROWS
        )
        sql = f"SELECT v0, {some_values('v1')} FROM {pair} WHERE notEmpty(v0) GROUP BY 1 ORDER BY 1"
        for text, listed in engine.select(Statement(sql)):
            values = json.loads(listed)
            for target in _named_by(text, keys):
                key = keys[target].columns
                held = overlap_with(target.table, key, values, engine)
                if held.share(values) >= 0.5 or held.in_part:
                    evidence = f"{kind.name} names the table; {held.describe(values)}"
                    when = kind.name, text
                    yield Reference(source, (column.name,), target, key, evidence, when)
                    break


def _named_by(text: str, keys: Keys) -> list[Profile]:
    hints = {one: name_hint(words_of(text), one.subject) for one in keys if keys[one].is_own}
    named = [one for one, hint in hints.items() if hint >= Hint.SHORT_NAME]
    return sorted(named, key=lambda one: -hints[one])
