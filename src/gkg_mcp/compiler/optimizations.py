"""The optimizations. Each can be turned off, and no answer depends on any of them."""

from enum import Enum, auto


class Pass(Enum):
    # Find the keys at the selective end first, and pass them on from link to link.
    NARROW_KEYS = auto()
    # A walk from one node is already known once its levels have been visited.
    REUSE_WALKS = auto()
    # Do not look up an edge's end where no key can be dangling or hidden.
    TRUST_KEYS = auto()
    # Test a path against the fewest prefixes that tell a snapshot's visible rows from the others.
    SHORTEN_GUARDS = auto()
    # Keep a scope's nodes, and a long list of its paths, as sets in the engine from call to call.
    HOLD_SCOPE_SETS = auto()
    # Read a node and the foreign key in its row with one scan.
    FOLD_FOREIGN_KEYS = auto()
    # Let a subquery scan the nodes that it imports, and not start from the rows outside it.
    SCAN_IMPORTED_NODES = auto()
    # Find only which nodes a path joins, where the answer cannot depend on how many paths do.
    SEARCH_BY_FRONTIER = auto()
    # Write the paths that a search found into the statement, where they are few, with no joins.
    INLINE_PATHS = auto()
    # On a snapshot, run a fixed pattern as one statement, with its joins in the order that the
    # statistics suggest, and each table read in the order of the column that it is looked up by.
    PLAN_JOINS = auto()
    # Add conditions that follow from a pattern's own, and that a scan can test.
    DERIVE_CONDITIONS = auto()
    # Join a node's table to the groups that it is the key of, and not to each of their rows.
    GROUP_BEFORE_JOINING = auto()
    # Run an `OPTIONAL MATCH` that is only tested for finding nothing as `NOT EXISTS`.
    ANTI_JOIN = auto()
    # Add and multiply in the narrowest type that holds a column's measured values.
    NARROW_NUMBERS = auto()
    # Do not sort tied rows by a node's properties once they are sorted by its key.
    SKIP_DECIDED_TIES = auto()
    # Search, cut and change the case of text byte by byte, in a column that holds only ASCII.
    BYTES_FOR_ASCII = auto()
    # Aggregate rows as they come, where no node or edge can stand twice in a group.
    SKIP_DEDUPLICATION = auto()
    # Match only the nodes that come first in the order, if that fills the limit.
    STOP_EARLY = auto()
    # Do not narrow, stop early or look rows up where the tables are too small for that to pay.
    WEIGH_TABLES = auto()
    # Read the properties of a lone node, neighbors or small joins in the statement that finds them.
    READ_WITH_KEYS = auto()
    # Run statements side by side if none needs another's rows. ClickHouse plans a statement on one
    # thread, and for a few rows that is most of its time, so a union would save little.
    RUN_IN_PARALLEL = auto()


ALL_PASSES = frozenset(Pass)
