ORDER BY and LIMIT may follow a WHERE:
  query: UNWIND [3, 1, 4, 2] AS x WITH x WHERE x < 4 ORDER BY x DESC LIMIT 2 RETURN x
  rows: [[3], [2]]
ORDER BY and LIMIT before a WHERE still belong to the WITH:
  query: UNWIND [3, 1, 4, 2] AS x WITH x ORDER BY x DESC LIMIT 2 WHERE x < 4 RETURN x
  rows: [[3]]
SKIP and LIMIT may be clauses of their own, and apply in the order written:
  query: UNWIND [3, 1, 4, 2] AS x ORDER BY x LIMIT 3 SKIP 1 RETURN collect(x)
  rows: [[[2, 3]]]
a byte order mark is a space:
  query: "\uFEFFRETURN 1"
  rows: [[1]]
