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
a WHEN may test the value after CASE:
  query: "MATCH (p:Person) RETURN CASE p.age WHEN IS NULL THEN 'unknown' WHEN > 40, 36 THEN 'older' ELSE 'younger' END, CASE p.name WHEN STARTS WITH 'B', =~ 'C.' THEN 1 WHEN IS NOT NULL THEN 0 END ORDER BY p.id"
  rows: [[older, 0], [younger, 1], [younger, 1], [unknown, 0], [older, 0]]
labels may stand in parentheses:
  query: "MATCH (n:!(Person|Order)) RETURN count(n)"
  rows: [[3]]
a property beside an aggregate is told how to group by it:
  query: "MATCH (p:Person) RETURN p.role + ': ' + count(p.age)"
  error: unknown_alias WITH p.role AS role, count(p.age) AS total
a map projection with an aggregate is told to group by its node:
  query: "MATCH (p:Person)-[:PLACED]->(o) RETURN p {.name, spent: sum(o.total)}"
  error: unknown_alias WITH p, sum(o.total) AS total
an order past an aggregate is told what to return:
  query: "MATCH (p:Person) RETURN p.name, count(*) ORDER BY p.age"
  error: unknown_alias Add p.age to RETURN
an alias in its own clause is told to come first:
  query: "MATCH (p:Person) RETURN count(*) AS n, n * 2 AS twice"
  error: unknown_alias WITH ..., count(*) AS n
