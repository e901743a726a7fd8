each row of an edge's table is a relationship, and a dangling one is none:
  query: "MATCH (a)-[r:KNOWS]->(b) RETURN count(*), count(DISTINCT r), count(DISTINCT [a, b])"
  rows: [[5, 5, 4]]
equal relationships are distinct in a window too:
  query: "MATCH ({name: 'Ada'})-[r:KNOWS]->() RETURN count(DISTINCT r) OVER ()"
  rows: [[2], [2]]
rows with one edge_id are one relationship:
  query: "MATCH (:Order)-[b:BILLED_TO]->(t) RETURN t.name, sum(b.quantity)"
  rows: [[Engineering, 9], [Operations, 3]]
one MATCH uses a relationship once, but its equal is another:
  query: "MATCH (a {name: 'Ada'})-[:KNOWS]->(b)<-[:KNOWS]-(c) RETURN b.name, c.name"
  rows: [[Bob, Ada], [Bob, Ada]]
a self-loop is matched once without a direction:
  query: "MATCH (a:Person {name: 'Dee'})-[r:KNOWS]-(b) RETURN r"
  rows: [["Person:4 KNOWS Person:4"]]
the key answers to id and to its column's name:
  query: "MATCH (p:Person {id: 1})-[:PLACED]->(o:Order) RETURN p.person_id, o.id, o.shop, o.number"
  rows: [[1, "1|a", 1, a], [1, '1|b\|c', 1, "b|c"]]
a join on properties needs no relationship:
  query: "MATCH (a:Person), (b:Person) WHERE a.age = b.age AND id(a) < id(b) RETURN a, b"
  rows: [["Person:2", "Person:3"]]
a group with no matches counts 0:
  query: "MATCH (t:Team) OPTIONAL MATCH (t)<-[:MEMBER_OF]-(p) RETURN t.code, count(p), sum(p.age), collect(p.name), max(p.age)"
  rows: [[eng, 2, 61, [Ada, Bob], 36], [law, 0, 0, [], null], [ops, 1, 25, [Cy], 25]]
a subquery sees a null of the outer row:
  query: "MATCH (a:Person) WITH a.age AS age RETURN age, COUNT { (b:Person) WHERE age IS NULL OR b.age > age }"
  rows: [[25, 2], [25, 2], [36, 1], [41, 0], [null, 5]]
a limit in a CALL holds for each outer row:
  query: "MATCH (t:Team) CALL (t) { MATCH (t)<--(p:Person) RETURN p ORDER BY p.age LIMIT 1 } RETURN t.code, p.name"
  rows: [[eng, Bob], [ops, Cy]]
the first of a sorted collect is a node:
  query: "MATCH (p:Person)-->(t:Team) WITH t, p ORDER BY p.age DESC WITH t, collect(p)[0] AS p RETURN t.code, p.name, p"
  rows: [[eng, Ada, "Person:1"], [ops, Cy, "Person:3"]]
lists that are collected side by side belong together:
  query: "MATCH (p:Person) WHERE p.age > 0 RETURN collect(p.name), collect(p.age)"
  rows: [[[Ada, Bob, Cy, Éva], [36, 25, 25, 41]]]
ranks and running sums:
  query: "MATCH (p:Person) WHERE p.age > 0 RETURN p.name, rank() OVER (ORDER BY p.age), sum(p.age) OVER (ORDER BY p.id), lag(p.name) OVER (ORDER BY p.id)"
  rows: [[Ada, 3, 36, null], [Bob, 1, 61, Ada], [Cy, 1, 86, Bob], [Éva, 4, 127, Cy]]
a label that the graph lacks:
  query: "MATCH (p:Persn) RETURN p"
  error: 'unknown_entity line 1, column 10: There is no label "Persn". Did you mean "Person"?'
a value that an enum lacks:
  query: "MATCH (p:Person {role: 'Lead'}) RETURN p"
  error: "invalid_value Valid: lead|dev"
text compared with a number:
  query: "MATCH (p:Person) WHERE p.name > 5 RETURN p"
  error: "invalid_value toInteger(p.name)"
two labels that the type cannot join:
  query: "MATCH (:Team)-[:KNOWS]->(p:Person) RETURN p"
  error: "invalid_relationship (:Person)-[:MEMBER_OF]->(:Team)"
a total over all rows can stand beside an aggregate:
  query: "MATCH (p:Person) WITH count(p) AS total MATCH (p:Person) RETURN p.role, 1.0 * count(p) / total"
  rows: [[dev, 0.6], [lead, 0.4]]
a value that differs within a group cannot:
  query: "MATCH (p:Person) WITH p, p.age AS age RETURN p.role, count(p) / age"
  error: "unknown_alias age"
a large condition chooses between nodes:
  query: >-
    MATCH (a:Person) OPTIONAL MATCH p = (a)-[:REPORTS_TO]->(b)-[:MEMBER_OF]->(t)
    OPTIONAL MATCH q = (a)-[:KNOWS]->(b)-[:MEMBER_OF]->(t)
    WITH a, CASE WHEN p = q THEN a WHEN p = p THEN CASE WHEN q IS NULL THEN t ELSE b END END AS x
    RETURN a.name, x, x.name
  rows: [[Ada, null, null], [Bob, "Team:eng", Engineering], [Cy, "Person:1", Ada], [Dee, "Team:ops", Operations], [Éva, null, null]]
the ends of a self-loop have their properties against the arrow:
  query: "MATCH (a)<-[r:KNOWS {since: 2020}]-(b) RETURN endNode(r).name, startNode(r).height"
  rows: [[Dee, 1.65]]
the ends of a self-loop have their properties without a direction:
  query: "MATCH (a)-[r:KNOWS {since: 2020}]-(b) RETURN endNode(r).name, startNode(r).height"
  rows: [[Dee, 1.65]]
a label test that the schema decides is no column number:
  query: "MATCH (p:Person {role: 'lead'}) RETURN DISTINCT ({k: p}.k:Team) AS team, p.role"
  rows: [[false, lead]]
