"""How large a Cypher query and its answer may be."""

TEXT_BYTES = 32 * 1024
BRACKETS = 32  # one inside another, and so for the lists and maps of a value
TREE_DEPTH = 80  # each operator of `a + b + c` is a level
TERMS = 8_000  # names, values and symbols. The middle of `a < b < c` counts twice
EXPANDED_TERMS = 50_000  # a list or a map counts all its parts, each time that it is used
COLUMNS = 200  # in one WITH or RETURN
CLAUSES = 50  # those of subqueries too
PATTERN_NODES = 20  # in one MATCH
RELATIONSHIPS = 60  # in the whole query
PARAMETER_VALUES = 10_000

DEFAULT_ROWS = 100
ROWS = 10_000

TOO_LONG = f"A query has at most {TEXT_BYTES:,} bytes. Pass long lists as $params."
