a comprehension takes each item of a mixed list at its own type:
  query: "MATCH (p:Person {id: 1}) RETURN [x IN [p.id, 'a', true] | toString(x)]"
  rows: [[["1", a, "true"]]]
a quantifier takes each item of a mixed list at its own type:
  query: RETURN any(x IN [1, 'a', null] WHERE x IS NULL), none(x IN [1, 'a'] WHERE x IS NULL)
  rows: [[true, true]]
a list among nulls is unknown:
  query: RETURN [null] IN [null]
  rows: [[null]]
a number among texts names the cast:
  query: MATCH (p:Person) WHERE p.age IN ['30', '40'] RETURN p
  error: invalid_value toString(p.age)
a list among texts names the test for an item in common:
  query: MATCH (p:Person) WHERE p.tags IN ['a', 'b'] RETURN p
  error: invalid_value any(x IN p.tags WHERE x IN ['a', 'b'])
lists of different types name those types:
  query: RETURN ['a'] = [1]
  error: unsupported text and an integer
