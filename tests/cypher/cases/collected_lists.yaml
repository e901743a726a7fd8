a value is looked up in a list that was collected earlier:
  query: "MATCH (:Person)-[:REPORTS_TO]->(b) WITH collect(b.id) AS ids MATCH (p:Person) WHERE p.id IN ids RETURN p.name ORDER BY p.name"
  rows: [[Ada], [Cy]]
a node is looked up in collected nodes:
  query: "MATCH (:Person)-[:REPORTS_TO]->(b) WITH collect(b) AS bosses MATCH (p)-[:MEMBER_OF]->(t) WHERE NOT p IN bosses RETURN p.name, t.name, size(bosses)"
  rows: [[Bob, Engineering, 3]]
a relationship is looked up in collected relationships:
  query: "MATCH ({id: 1})-[r:KNOWS]->() WITH collect(r)[..1] AS one MATCH ()-[k:KNOWS]->() RETURN k IN one AS found, count(*) ORDER BY found"
  rows: [[false, 4], [true, 1]]
null is neither in nor out of a list with items:
  query: "MATCH (a:Person {id: 2}) WITH collect(a.age) AS ages MATCH (p:Person) RETURN p.age IN ages ORDER BY p.id"
  rows: [[false], [true], [true], [null], [false]]
null is not in an empty list:
  query: "MATCH (a:Person {id: 99}) WITH collect(a.age) AS ages MATCH (p:Person) WHERE NOT p.age IN ages RETURN count(*)"
  rows: [[5]]
a null item leaves every other value unknown:
  query: "MATCH (p:Person) RETURN p.age IN COLLECT { MATCH (a:Person) WHERE a.id > 3 RETURN a.age } ORDER BY p.id"
  rows: [[null], [null], [null], [null], [true]]
a null list leaves every value unknown:
  query: "MATCH (a:Person) WITH CASE WHEN count(*) > 9 THEN collect(a.id) END AS ids MATCH (t:Person {id: 1}) RETURN t.id IN ids"
  rows: [[null]]
each group has its own list, also that of a null key:
  query: "MATCH (a:Person) WITH a.age AS age, collect(a.id) AS ids MATCH (p:Person) WHERE p.id IN ids RETURN age, collect(p.name) ORDER BY age"
  rows: [[25, [Bob, Cy]], [36, [Ada]], [41, [Éva]], [null, [Dee]]]
a list outlasts the key of its group:
  query: "MATCH (a:Person) WITH a.role AS role, collect(a.id) AS ids UNWIND [1, 2] AS n WITH DISTINCT ids MATCH (p:Person) WHERE p.id IN ids RETURN count(*)"
  rows: [[5]]
an optional pattern looks in its own row's list:
  query: "MATCH (a:Person)-[:KNOWS]->(b) WITH a, collect(b) AS known OPTIONAL MATCH (c:Person)-[:REPORTS_TO]->(a) WHERE c IN known RETURN a.name, c.name ORDER BY a.name"
  rows: [[Ada, Bob], [Bob, null], [Cy, null], [Dee, null]]
a subquery in a subquery looks in the outer list:
  query: "MATCH (a:Person {role: 'dev'}) WITH collect(a.name) AS devs MATCH (t:Team) WHERE EXISTS { (t)<-[:MEMBER_OF]-(p) WHERE EXISTS { (p)-[:KNOWS]->(k) WHERE k.name IN devs } } RETURN t.name"
  rows: [[Engineering]]
a list that a CALL returns is looked in:
  query: "CALL { MATCH (o:Order) RETURN collect(o.total) AS totals } UNWIND [10, 5] AS n RETURN n IN totals"
  rows: [[true], [false]]
the list is looked in by an aggregate's argument:
  query: "MATCH (a:Person {role: 'lead'}) WITH collect(a.height) AS heights MATCH (p:Person) RETURN count(CASE WHEN p.height IN heights THEN 1 END)"
  rows: [[2]]
a path ends at a collected node:
  query: "MATCH (a:Person {role: 'lead'}) WITH collect(a) AS leads MATCH (p:Person)-[:REPORTS_TO*]->(b) WHERE b IN leads RETURN count(*)"
  rows: [[3]]
