"""Tables that still hold what was overwritten or deleted. Read with FINAL, they are as before."""

from dataclasses import replace

from tests.oracle.generate.dice import Dice
from tests.oracle.storage.tables import COUNTER, FLAG, Table

SIGN = FLAG._replace(clickhouse="Int8")


def replacing(stored):
    """A tombstone is a row like any other, which each mapping's filter leaves out."""
    stored = with_history(stored, replaced("ReplacingMergeTree(version)"))
    for entry in [*stored.nodes, *stored.edges]:
        entry["filter"] = f"({entry.get('filter', 'true')}) AND deleted = 0"
    return stored


def replacing_with_is_deleted(stored):
    return with_history(stored, replaced("ReplacingMergeTree(version, deleted)"))


def replacing_sorted_wider(stored):
    """Each table is sorted first by a column that is no part of its key.

    A node's versions differ in it, so FINAL keeps several. An edge may have no key but its place
    in the sort order, so it does not move.
    """
    return with_history(stored, replaced("ReplacingMergeTree(version, deleted)"), ["tenant"])


def collapsing(stored):
    return with_history(stored, collapsed)


def with_history(stored, engine, leading=()):
    tables = {}
    for name, table in stored.tables.items():
        dice, moves, table = Dice(name), bool(table.key), with_key(table)
        lives = list(lives_of(dice, table, stored))
        for at, (versions, _) in enumerate(lives):
            for row in versions:
                row |= dict.fromkeys(leading, dice.randrange(3) if moves else at % 3)
        columns, parts, clause = engine(dice, lives)
        columns |= dict.fromkeys(leading, FLAG)
        order = ", ".join([*leading, *table.key])
        *history, last = parts
        tables[name] = Table(
            table.columns | columns, last, table.key, f"{clause} ORDER BY ({order})", history
        )
    return replace(stored, tables=tables)


def with_key(table):
    """Edges are sorted by their number, so an old version may have other ends."""
    if table.key:
        return table
    rows = [row | {"row": at} for at, row in enumerate(table.rows)]
    return Table(table.columns | {"row": COUNTER}, rows, ("row",))


def lives_of(dice, table, stored):
    """For each key, its versions from the oldest, and whether it was deleted in the end."""
    taken = set()
    for row in table.rows:
        key = {name: row[name] for name in table.key}
        taken.add(tuple(key.values()))
        older = [dice.pick([row, *[invented(dice, table, stored)] * 3]) | key for _ in range(2)]
        yield [*older[: dice.pick([0, 1, 1, 2, 2])], dict(row)], False
    for at in range(8):
        row = invented(dice, table, stored) | ({"row": 1000 + at} if "row" in table.key else {})
        if (key := tuple(row.get(name) for name in table.key)) not in taken and None not in key:
            taken.add(key)
            yield [invented(dice, table, stored) | {n: row[n] for n in table.key}, row], True


def invented(dice, table, stored):
    """A row of values that its columns hold, or others of their type do: dangling keys, say."""
    row = {}
    for name, column in table.columns.items():
        own = [one[name] for one in table.rows if name in one]
        alike = [
            one[other]
            for any_table in stored.tables.values()
            for other, its in any_table.columns.items()
            if its.clickhouse == column.clickhouse
            for one in any_table.rows
            if one.get(other) is not None
        ]
        if values := own if own and dice.chance(0.5 if name in table.key else 0.85) else alike:
            row[name] = dice.pick(values)
    return row


def replaced(clause):
    def engine(dice, lives):
        """A row's versions go to the parts in any order, and some were deleted and came back."""
        parts = [[], []]
        for versions, deleted in lives:
            marked = [row | {"deleted": int(dice.chance(0.2))} for row in versions[:-1]]
            marked += [versions[-1] | {"deleted": gone} for gone in range(1 + deleted)]
            # An invented row may have the `edge_id` of a real one, so those are the newest of all.
            for version, row in zip([*range(len(marked) - 1), 9 - deleted], marked, strict=True):
                dice.pick(parts).append(row | {"version": version})
        return {"version": COUNTER, "deleted": FLAG}, list(map(dice.shuffled, parts)), clause

    return engine


def collapsed(dice, lives):
    """Each old version is cancelled by a copy with the other sign, in its part or a later one."""
    parts = [[], []]
    for versions, deleted in lives:
        signed = [
            row | {"version": version, "sign": sign}
            for version, row in enumerate(versions)
            for sign in (1, -1)
        ]
        signed, cut = signed if deleted else signed[:-1], dice.randint(0, len(signed))
        parts[0] += signed[:cut]
        parts[1] += signed[cut:]
    clause = dice.pick(["CollapsingMergeTree(sign)", "VersionedCollapsingMergeTree(sign, version)"])
    return {"version": COUNTER, "sign": SIGN}, parts, clause
