"""Find the rows whose key is repeated or missing, while their lines are still known."""

from collections.abc import Mapping

from gkg_mcp.engine.protocol import Engine, Statement, quote
from gkg_mcp.readers.reader_arguments import Reading
from gkg_mcp.readers.staging import Staging

_SHOWN = 3
_SPILL = f"SETTINGS max_bytes_before_external_group_by = {128 << 20}"


def report_keys(values: Mapping[str, str], staging: Staging, reading: Reading) -> None:
    """`values` has the SQL of each typed column."""
    for key in reading.table.keys:
        if set(key) <= values.keys():
            parts = ", ".join(f"{values[name]} AS part{n}" for n, name in enumerate(key))
            rows = f"(SELECT {parts}, place FROM {staging.relation})"
            _report(key, rows, staging, reading)


def tells_rows_apart(key: tuple[str, ...], select: str, engine: Engine) -> bool:
    """Whether each row of `select` has a key of its own. True is certain; false all but so."""
    if not set(key) <= engine.describe(select).keys():
        return False
    parts = [quote(name) for name in key]
    missing = " OR ".join(f"{part} IS NULL" for part in parts)
    flawed = (
        f"SELECT 1 FROM ({select}) GROUP BY {_hashed(parts)} HAVING count() > 1 OR max({missing})"
    )
    return not engine.select(Statement(f"{flawed} LIMIT 1 {_SPILL}"))


def _hashed(parts: list[str]) -> str:
    return f"sipHash64({', '.join(f'assumeNotNull({part})' for part in parts)})"


def _report(key: tuple[str, ...], rows: str, staging: Staging, reading: Reading) -> None:
    parts, named = [f"part{n}" for n in range(len(key))], ", ".join(key)
    keyed = " AND ".join(f"{part} IS NOT NULL" for part in parts)
    # Hashes take the least memory. The few rows that they pick are then compared exactly.
    hashed = _hashed(parts)
    twice = f"SELECT {hashed} AS hash FROM {rows} WHERE {keyed} GROUP BY hash HAVING count() > 1"
    [[repeated, hashes]] = reading.engine.select(
        Statement(f"SELECT count(), groupArraySorted({_SHOWN})(hash) FROM ({twice}) {_SPILL}")
    )
    if repeated:
        shown = ", ".join(f"leftUTF8(toString(assumeNotNull({part})), 40)" for part in parts)
        examples = (
            f"SELECT groupArraySorted(2)(assumeNotNull(place)) AS places, [{shown}] FROM {rows} "
            f"WHERE {keyed} AND {hashed} IN {list(hashes)} GROUP BY {', '.join(parts)} "
            "HAVING count() > 1 ORDER BY places"
        )
        others = f" In all, {repeated:,} keys are repeated." if repeated > _SHOWN else ""
        for (first, second), texts in reading.engine.select(Statement(examples)):
            value = ", ".join(map(repr, texts))
            message = f"The key {named} = {value} is also at {staging.at(first)}.{others}"
            reading.warn(message, staging.at(second))
    [[missing, first]] = reading.engine.select(
        Statement(f"SELECT count(), min(place) FROM {rows} WHERE NOT ({keyed})")
    )
    if missing:
        others = f" In all, {missing:,} rows have none." if missing > 1 else ""
        reading.warn(f"The row has no {named}, so it is no node.{others}", staging.at(first))
