a time is read from each form of text:
  query: >-
    RETURN date('2015-07-21'), date('20150721'), date('2015-W30-2'), date('2015-202'), date('2015-07'),
    datetime('2015-07-21T21:40:32.142+01:00'), localdatetime('2015-07-21 21:40'), datetime('2015-07-21T21:40[Europe/Paris]')
  rows: [['2015-07-21', '2015-07-21', '2015-07-21', '2015-07-21', '2015-07-01', '2015-07-21T20:40:32.142Z', '2015-07-21T21:40:00Z', '2015-07-21T19:40:00Z']]
text that is no date is null on a row:
  query: UNWIND ['2024-02-29', '2023-02-29', '2024-00-10', 'soon', '2015-W30-2', '1969-12-31T23:30:00.5-01:00', null] AS t RETURN date(t), datetime(t)
  rows:
    - ['2024-02-29', '2024-02-29T00:00:00Z']
    - [null, null]
    - [null, null]
    - [null, null]
    - ['2015-07-21', '2015-07-21T00:00:00Z']
    - ['1970-01-01', '1970-01-01T00:30:00.5Z']
    - [null, null]
a literal that is no date is an error:
  query: RETURN date('2023-02-31')
  error: invalid_value no day
a time is made from a map:
  query: >-
    RETURN date({year: 1984, week: 10, dayOfWeek: 3}), date({year: 1984, quarter: 3, dayOfQuarter: 45}),
    date({date: date('1984-11-11'), day: 28}), datetime({year: 1984, month: 10, day: 11, hour: 12, timezone: '+01:00'}),
    datetime({epochMillis: -1}), datetime.fromepoch(416779, 999999999)
  rows: [['1984-03-07', '1984-08-14', '1984-11-28', '1984-10-11T11:00:00Z', '1969-12-31T23:59:59.999Z', '1970-01-05T19:46:19.999999999Z']]
  notes: [shown in UTC]
a map that names no day is null on a row:
  query: "UNWIND [2, 3, 13, null] AS m RETURN date({year: 2023, month: m, day: 30}), datetime({epochSeconds: m * 100000000000})"
  rows: [[null, '8307-10-01T19:33:20Z'], ['2023-03-30', null], [null, null], [null, null]]
a map names its larger parts first:
  query: "RETURN date({year: 2023, day: 3})"
  error: invalid_query year, month, day
a map changes the parts of a time from a row:
  query: "MATCH (p:Person {name: 'Ada'}) RETURN date({date: p.born + duration('P1D'), month: 1}), datetime({datetime: p.seen, hour: 1})"
  rows: [['1988-01-11', '2024-02-29T01:30:00.25Z']]
a column in another zone has the parts of UTC:
  query: MATCH (p:Person) WHERE p.name < 'D' RETURN date(p.seen), p.seen.hour, p.seen.millisecond, p.born.year, datetime.truncate('month', p.seen) ORDER BY p.name
  rows:
    - ['2024-02-29', 23, 250, 1988, '2024-02-01T00:00:00Z']
    - ['2024-03-01', 0, 0, 1999, '2024-03-01T00:00:00Z']
    - [null, null, null, 1960, null]
the clock stands still during a query:
  query: RETURN date() = date(datetime()), timestamp() = datetime().epochMillis, date().year > 2024
  rows: [[true, true, true]]
a month later is never in the month after:
  query: "MATCH (p:Person) WHERE p.born + duration({years: 1}) = date('1985-02-28') RETURN p.name"
  rows: [[Éva]]
a duration carries its fractions down:
  query: "RETURN duration({months: 0.75}), duration('P2.5W'), duration({minutes: 1.5, seconds: 1}), duration({days: 0}), -duration('P1DT0.5S')"
  rows: [[P22DT19H51M49.5S, P17DT12H, PT1M31S, PT0S, P-1DT-0.5S]]
a duration from a row carries its fractions down:
  query: "UNWIND [0.75, 1e300, null] AS n RETURN duration({months: n}), duration('P1D') * n, duration('PT3S') / (n - 0.75)"
  rows: [[P22DT19H51M49.5S, PT18H, null], [null, null, null], [null, null, null]]
a duration is read from text on a row, and written as text:
  query: UNWIND ['P1Y14MT61M1.5S', '-PT0.5S', 'PT0S', 'P3D', 'P', null] AS t RETURN toString(duration(t)), duration(t).seconds
  rows: [[P2Y2MT1H1M1.5S, 3661], [PT-0.5S, -1], [PT0S, 0], [P3D, 0], [null, null], [null, null]]
durations are equal by their parts, and ordered by their length:
  query: RETURN duration('P1D') = duration('PT24H'), duration('PT1H') = duration('PT60M'), duration('P1M') > duration('P30D'), duration('P1D') <= duration('PT24H')
  rows: [[false, true, true, true]]
durations sort by their length:
  query: UNWIND [duration('P1M'), null, duration('PT1.5S'), duration('P40D'), duration('PT1.25S')] AS d RETURN d ORDER BY d
  rows: [[PT1.25S], [PT1.5S], [P1M], [P40D], [null]]
the time between two times:
  query: >-
    MATCH (p:Person {name: 'Bob'}) RETURN duration.between(p.born, p.seen), duration.inMonths(p.born, p.seen).months,
    duration.inDays(p.born, date('1999-03-31')), duration.inSeconds(p.seen, date('2024-02-28')), date('2000-02-28') - p.born
  rows: [[P25Y2D, 300, P31D, PT-48H, P365D]]
durations are summed and averaged:
  query: >-
    MATCH (p:Person) WITH p.role AS role, p.seen - datetime('2024-03-01T00:00') AS d
    WHERE d IS NULL OR d > duration('-P1D') RETURN role, sum(d), avg(d), min(d)
  rows: [[dev, PT0S, PT0S, PT0S], [lead, PT-29M-59.75S, PT-29M-59.75S, PT-29M-59.75S]]
a mean duration carries its fractions down:
  query: "UNWIND [1, 2, null] AS n RETURN sum(duration({days: n})), avg(duration({days: n}))"
  rows: [[P3D, P1DT12H]]
no durations have a sum and no mean:
  query: MATCH (p:Person) WHERE p.age > 99 RETURN sum(p.seen - p.born), avg(p.seen - p.born)
  rows: [[PT0S, null]]
durations add up in a window and in a list:
  query: >-
    UNWIND [1, 2] AS n RETURN sum(duration({hours: n})) OVER (ORDER BY n),
    reduce(t = duration('PT0S'), x IN [n, 2] | t + duration({days: x}))
  rows: [[PT1H, P3D], [PT3H, P4D]]
a number needs a unit to be added to a date:
  query: RETURN date() - 7
  error: "invalid_value duration({days: 7})"
a time of day needs a date:
  query: RETURN localtime('12:00')
  error: unsupported datetime(x).hour
a truncated time is that of the timezone beside it:
  query: "MATCH (p:Person {id: 2}) RETURN toString(datetime.truncate('day', p.seen, {timezone: '+05:00'})), toString(datetime.truncate('year', datetime('2024-07-01T23:30Z'), {timezone: 'Europe/Paris'}))"
  rows: [["2024-02-29T19:00:00Z", "2023-12-31T23:00:00Z"]]
a date takes no timezone:
  query: "RETURN date.truncate('day', datetime('2024-01-01T23:30Z'), {timezone: '+05:00'})"
  error: invalid_value A date has no timezone
