"""A table's rows, shared out between two shards."""

from dataclasses import replace

from tests.oracle.generate.dice import Dice


def spread(name, table):
    """The sharding key to declare, and the table of each shard.

    Under a hash the versions of a row are on one shard, which is all that the product relies on.
    Under `rand()` the versions of a node go to either shard, so that only the product can bring
    them together. Rows that cancel each other have to meet, and so do the versions of an edge,
    which may have other ends and so nothing in common that the graph file names.
    """
    dice = Dice(repr((name, len(table.rows), *table.columns)))
    collapses = "Collapsing" in table.engine
    by_key = bool(table.history) and (collapses or dice.chance(0.25))
    together = by_key or table.key == ("row",)
    homes = {}

    def shard_of(row):
        drawn = dice.randrange(2)
        return homes.setdefault(tuple(map(row.get, table.key)), drawn) if together else drawn

    placed = [[(shard_of(row), row) for row in part] for part in [*table.history, table.rows]]
    halves = []
    for shard in range(2):
        *history, rows = ([row for at, row in part if at == shard] for part in placed)
        halves.append(replace(table, rows=rows, history=history))
    return f"cityHash64({', '.join(table.key)})" if by_key else "rand()", halves
