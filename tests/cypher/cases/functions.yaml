text functions count characters:
  query: "MATCH (p:Person {id: 5}) RETURN lower(p.name), upper(p.name), left(p.name, 1), substring(p.name, 1), reverse(p.name), char_length(p.name)"
  rows: [[éva, ÉVA, É, va, avÉ, 3]]
an enum is text:
  query: "MATCH (p:Person {id: 1}) RETURN toUpper(p.role), split(p.role, 'e'), size(p.role)"
  rows: [[LEAD, [l, ad], 4]]
part of a date is part of its ISO text:
  query: "MATCH (p:Person {id: 1}) RETURN left(p.born, 4), substring(p.born, 5, 2), right(p.born, 2), left(p.seen, 13)"
  rows: [["1988", "12", "10", "2024-02-29T23"]]
functions give null for what an optional match did not find:
  query: "MATCH (p:Person {id: 4}) OPTIONAL MATCH (p)-[:MEMBER_OF]->(t) RETURN split(t.name, 'e'), trim(t.name), round(t.budget, 1), abs(t.budget), toInteger(t.budget), isEmpty(t.name), replace('a', 'a', t.name)"
  rows: [[null, null, null, null, null, null, null]]
functions give null for null:
  query: "RETURN trim(null), left('a', null), split(null, ','), abs(null), round(null, 2), round(1.5, null), toInteger(null), toStringList(null), tail(null), reverse(null), head(null), isEmpty(null), range(1, null)"
  rows: [[null, null, null, null, null, null, null, null, null, null, null, null, null]]
a float is rounded as it is shown:
  query: "RETURN round(2.675, 2), round(1.005, 2), round(-2.5), round(-1.55, 1), round(2.5, 0, 'half_even'), round(7), round(1250, -2), ceil(1), floor(-0.5)"
  rows: [[2.68, 1.01, -2.0, -1.6, 2.0, 7.0, 1300.0, 1.0, -1.0]]
a precision past every digit changes nothing, or leaves nothing:
  query: "MATCH (t:Team {id: 'ops'}) RETURN round(1.5, 99999999999), round(1.5, -99999999999), round(t.budget, 99999999999), round(t.budget, -99999999999), round(t.budget, 1)"
  rows: [[1.5, 0.0, 200.25, 0, 200.3]]
a rounded value can be grouped and summed:
  query: "MATCH (p:Person) WHERE round(p.height, 1) > 0 RETURN round(p.height, 1) AS h, sum(toInteger(p.height * 10)) ORDER BY h"
  rows: [[1.7, 33], [1.8, 35]]
functions nest, in a comprehension too:
  query: "MATCH (p:Person {id: 1}) RETURN [x IN split(' 1.25;x; 3', ';') | toString(round(toFloat(trim(x)) * p.age / 8, 2))]"
  rows: [[["5.63", null, "13.5"]]]
an unknown rounding mode lists the modes:
  query: "RETURN round(1.5, 0, 'NEAREST')"
  error: invalid_value HALF_UP|HALF_DOWN
logarithms and powers give the usual floats:
  query: "RETURN exp(1), exp(2), exp(0), log(e()), log(10), log(1), log10(1000), sqrt(-1), degrees(pi()), cot(pi() / 4) > 0.99, haversin(pi()), isNaN(1.5)"
  rows: [[2.718281828459045, 7.38905609893065, 1.0, 1.0, 2.302585092994046, 0.0, 3.0, null, 180.0, true, 1.0, false]]
a float is written as in Neo4j:
  query: "RETURN toString(1.0), toString(0.1 + 0.2), toString(1234567.5), toString(1e7), toString(-0.00012), toString(true), toString(7)"
  rows: [["1.0", "0.30000000000000004", "1234567.5", "1.0E7", "-1.2E-4", "true", "7"]]
booleans are cast from words and integers:
  query: "RETURN toBoolean(' TRUE '), toBoolean('false'), toBoolean('yes'), toBoolean(0), toBoolean(-2), toInteger(true)"
  rows: [[true, false, null, false, true, 1]]
the OrNull casts take anything:
  query: "MATCH (p:Person {id: 1}) RETURN toStringOrNull(p), toIntegerOrNull(p.tags), toFloatOrNull(true), toBooleanOrNull(1.5), toIntegerOrNull('7')"
  rows: [[null, null, null, null, 7]]
the List casts take mixed lists:
  query: "RETURN toIntegerList([1, '2', 'x', 3.9, null]), toFloatList(['1.5']), toBooleanList(['true', 0, []]), toStringList([])"
  rows: [[[1, 2, null, 3, null], [1.5], [true, false, null], []]]
a cast of a list names the List form:
  query: "RETURN toString([1])"
  error: invalid_value toStringList([1])
a number is no text:
  query: "MATCH (p:Person) RETURN left(p.age, 1)"
  error: invalid_value toString(p.age)
too few arguments are told what is needed:
  query: "RETURN substring('a')"
  error: invalid_query takes text, an integer, an integer. The last may be left out
nullIf gives null just where the two are equal:
  query: "MATCH (p:Person) WHERE p.id IN [1, 2, 4] RETURN nullIf(p.age, 25), nullIf(p.name, null), nullIf(p.tags, []) ORDER BY p.id"
  rows: [[36, Ada, [math, code]], [null, Bob, [code]], [null, Dee, null]]
list functions take mixed and empty lists:
  query: "RETURN head([1, 'a']), last([1, 'a']), tail([1, 'a']), reverse([1, 'a']), head([]), tail([]), reverse([])"
  rows: [[1, a, [a], [a, 1], null, [], []]]
list functions keep nodes:
  query: "MATCH (p:Person) WHERE p.id < 4 WITH p ORDER BY p.id WITH collect(p) AS all RETURN tail(all), head(reverse(all)).name"
  rows: [[["Person:2", "Person:3"], Cy]]
isEmpty takes lists, maps and text:
  query: "RETURN isEmpty([]), isEmpty([null]), isEmpty({}), isEmpty({a: 1}), isEmpty(''), isEmpty(' ')"
  rows: [[true, false, true, false, true, false]]
a function of SQL is told its form:
  query: "MATCH (p:Person) RETURN YEAR(p.born)"
  error: unsupported Write d.year
a function of APOC is told its form:
  query: "RETURN apoc.coll.sort([2, 1])"
  error: unsupported COLLECT { UNWIND list AS x RETURN x ORDER BY x }
the forms that replace APOC work:
  query: "WITH ['b', 'a', 'b'] AS list RETURN COLLECT { UNWIND list AS x RETURN x ORDER BY x }, COLLECT { UNWIND list AS x RETURN DISTINCT x }, COLLECT { UNWIND list AS x RETURN max(x) }[0], reduce(s = head(list), x IN tail(list) | s + ', ' + x), [i IN range(0, size(list) - 1) WHERE list[i] = 'a'][0], reduce(s = [], x IN [list, list] | s + x)"
  rows: [[[a, b, b], [b, a], b, "b, a, b", 1, [b, a, b, b, a, b]]]
nothing is random:
  query: "RETURN rand()"
  error: unsupported always gives the same answer
a misspelt function is told the nearest:
  query: "RETURN toUper('a')"
  error: unsupported toupper
a constant range may have a million items:
  query: "RETURN size(range(1, 1000000)), range(3, 1), range(3, 1, -2)"
  rows: [[1000000, [], [3, 1]]]
a longer constant range is refused:
  query: "RETURN range(1000000, 0, -1)"
  error: limit_exceeded at most 1,000,000 items
a constant step of 0 is refused:
  query: "RETURN range(2, 8, 0)"
  error: invalid_value cannot be 0
a duration is cast to its ISO text:
  query: "RETURN toString(duration({days: 1, hours: 2})), 'in ' + duration({months: 1})"
  rows: [[P1DT2H, in P1M]]
trim takes a side and a character:
  query: "WITH ' b ' AS from RETURN trim(BOTH 'x' FROM 'xax'), trim(LEADING FROM from), trim(TRAILING 'x' FROM 'xax'), trim('x' FROM 'xax'), trim(from)"
  rows: [[a, "b ", xa, a, b]]
normalize composes and decomposes:
  query: "MATCH (p:Person {id: 5}) RETURN size(normalize(p.name, NFD)), normalize(normalize(p.name, NFD)), normalize('ﬁ', NFKC), normalize(null)"
  rows: [[4, Éva, fi, null]]
valueType points to the schema:
  query: "RETURN valueType(1)"
  error: unsupported get_schema
a sum of booleans is told the cast that takes them:
  query: "MATCH (p:Person) RETURN sum(p.age > 30)"
  error: invalid_value toInteger(p.age > 30)
a regular expression is put together from constants:
  query: "MATCH (p:Person) WHERE p.name =~ '(?i)' + toUpper($start) + '.{' + 2 + '}' RETURN p.name"
  params: {start: a}
  rows: [[Ada]]
a key in brackets may vary:
  query: "WITH {Ada: 1, Cy: 3} AS points MATCH (p:Person) WHERE p.id < 4 RETURN points[p.name] ORDER BY p.id"
  rows: [[1], [null], [3]]
a key that varies needs values of one type:
  query: "MATCH (t:Team) UNWIND keys(t) AS k RETURN t[k]"
  error: unsupported Write CASE k WHEN
maps with different keys are told to have the same:
  query: "UNWIND [{a: 1, b: 2}, {a: 2}] AS row RETURN row.a"
  error: unsupported Give each map the same keys
