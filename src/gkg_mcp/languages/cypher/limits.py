"""How large a Cypher query and its answer may be."""

TEXT_BYTES = 32 * 1024
BRACKETS = 32  # one inside another
TREE_DEPTH = 80  # each operator of `a + b + c` is a level
TERMS = 20_000  # the middle of `a < b < c` counts twice
CLAUSES = 50  # those of subqueries too
PATTERN_NODES = 20  # in one MATCH
RELATIONSHIPS = 60  # in the whole query
PARAMETER_VALUES = 10_000

DEFAULT_ROWS = 100
ROWS = 10_000
