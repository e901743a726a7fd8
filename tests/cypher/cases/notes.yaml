a join that repeats a node inflates its sum:
  query: "MATCH (p:Person)-[:PLACED]->(o:Order)-[:BILLED_TO]->() RETURN p.name, sum(o.total) AS spent"
  rows: [[Ada, 20], [Bob, 0.1]]
  notes: ["sum(o.total) counted some o more than once. To count each once, first write WITH DISTINCT p, o."]
the form that the note gives counts each once:
  query: "MATCH (p:Person)-[:PLACED]->(o:Order)-[:BILLED_TO]->() WITH DISTINCT p, o RETURN p.name, sum(o.total)"
  rows: [[Ada, 10], [Bob, 0.1]]
  notes: []
a mean is inflated too, through a name and in a subquery:
  query: "CALL { MATCH (a:Person)-[:KNOWS]->() WITH a.age AS age RETURN avg(age) AS mean } RETURN mean"
  rows: [[30.5]]
  notes: ["avg(age) counted some a more than once"]
a node that stands in two groups is not repeated in either:
  query: "MATCH (o:Order)-[:BILLED_TO]->(t) RETURN t.code, sum(o.total)"
  rows: [[eng, 10.1], [ops, 10]]
  notes: []
a repeat in a group that is not shown is not mentioned:
  query: "MATCH (p:Person)-[:PLACED]->(o)-[:BILLED_TO]->() WITH p, sum(o.total) AS s WHERE s < 1 RETURN s"
  rows: [[0.1]]
  notes: []
a product with a relationship's property is meant for each row:
  query: "MATCH (o:Order)-[b:BILLED_TO]->() RETURN sum(o.total * b.quantity)"
  rows: [[50.7]]
  notes: []
a conditional count sums no property:
  query: "MATCH (a:Person)-[:KNOWS]->() RETURN sum(CASE WHEN a.age > 30 THEN 1 ELSE 0 END)"
  rows: [[2]]
  notes: []
a limit cuts between tied rows:
  query: "MATCH (p:Person) RETURN p.name ORDER BY p.age LIMIT 1"
  rows: [[Bob]]
  notes: [More rows tie]
a limit that keeps all the tied rows:
  query: "MATCH (p:Person) RETURN p.name ORDER BY p.age LIMIT 2"
  rows: [[Bob], [Cy]]
  notes: []
a limit with no order cuts no tie:
  query: "MATCH (p:Person) RETURN p.role LIMIT 1"
  rows: [[dev]]
  notes: []
a limit in a WITH cuts between tied rows:
  query: "MATCH (p:Person) WITH p ORDER BY p.age LIMIT 1 MATCH (p)-->(t:Team) RETURN count(t)"
  rows: [[1]]
  notes: [More rows tie]
a limit in a WITH that keeps all the tied rows:
  query: "MATCH (p:Person) WITH p ORDER BY p.age SKIP 1 LIMIT 1 RETURN p.name"
  rows: [[Cy]]
  notes: []
a text that no row has:
  query: "MATCH (t:Team {name: 'engineering'})<--(p) RETURN p"
  rows: []
  notes: ['No Team.name is "engineering". Near: "Engineering"']
a count of nothing, for a text with no near value:
  query: "MATCH (p:Person) WHERE p.name IN ['Ada', 'Zzz'] AND p.age > 99 RETURN count(p)"
  rows: [[0]]
  notes: ['No Person.name is "Zzz".']
a part of a text that no row has:
  query: "MATCH (t:Team) WHERE t.name CONTAINS 'operation' RETURN t"
  rows: []
  notes: ['No Team.name contains "operation". Near: "Operations"']
nothing matches though the text is in a row:
  query: "MATCH (t:Team {name: 'Legal'})<--(p) RETURN p"
  rows: []
  notes: []
something matches though one text is in no row:
  query: "MATCH (p:Person) WHERE p.name IN ['Ada', 'Zzz'] RETURN p.age"
  rows: [[36]]
  notes: []
a division drops a remainder:
  query: "MATCH (p:Person) RETURN sum(p.age) / count(p.age)"
  rows: [[31]]
  notes: [toFloat]
a division drops a remainder inside an aggregate:
  query: "MATCH (p:Person) RETURN max(p.age / 10)"
  rows: [[4]]
  notes: [toFloat]
a division in a condition drops the rows that would show it:
  query: "MATCH (p:Person) WHERE p.age / 100 > 0.3 RETURN p"
  rows: []
  notes: [toFloat]
a division that comes out even:
  query: "MATCH (p:Person {age: 25}) WHERE p.age / 5 = 5 RETURN p.age / 25, 7 / 2.0, 1 / 0"
  rows: [[1, 3.5, null], [1, 3.5, null]]
  notes: []
a division in a branch that is not taken:
  query: "UNWIND [3, 4] AS n RETURN CASE WHEN n % 2 = 0 THEN n / 2 END"
  rows: [[null], [2]]
  notes: []
a division in a list, in one part of a union:
  query: "RETURN [1] AS x UNION RETURN [n IN [3, 4] | n / 2] AS x"
  rows: [[[1]], [[1, 2]]]
  notes: [toFloat]
an arrow that fits only the other way:
  query: "MATCH (t:Team {code: 'ops'})-[:MEMBER_OF]->(p) RETURN p.name"
  rows: [[Cy]]
  notes: ["(:Person)-[:MEMBER_OF]->(:Team)"]
an arrow that fits both ways is read as written:
  query: "MATCH (:Person {name: 'Bob'})<-[:REPORTS_TO]-(p) RETURN p.name"
  rows: []
  notes: []
the days of a duration leave out its months:
  query: "MATCH (p:Person {id: 1}) RETURN duration.between(p.born, date('1989-02-15')).days"
  rows: [[5]]
  notes: [duration.inDays]
a condition on the days of a duration leaves out its months:
  query: "MATCH (p:Person) WITH p, duration.between(p.born, date('2020-01-01')) AS age WHERE age.days > 365 RETURN count(*)"
  rows: [[0]]
  notes: [duration.inDays]
a duration under a month has all its days:
  query: "MATCH (p:Person {id: 1}) RETURN duration.between(p.born, date('1988-12-25')).days"
  rows: [[15]]
  notes: []
a query that reads the months too is told nothing of them:
  query: "MATCH (p:Person {id: 1}) WITH duration.between(p.born, date('1989-02-15')) AS d RETURN d.months, d.days"
  rows: [[2, 5]]
  notes: []
