input:
  query_type: table
  column_names: [u.name, reviews, labels]
  rows:
  - {u.name: Alice Hartley, reviews: 58, labels: [bug, needs review]}
  - {u.name: '42', reviews: null, labels: []}
  pagination: {has_more: true, total_rows: 31, next_offset: 2}
  notes: [More rows tie with the last.]
goon: |
  @rows(2 of 31): u.name|reviews|labels
  Alice Hartley|58|[bug,needs review]
  "42"|null|[]
  @note More rows tie with the last.
  @note For more, use SKIP 2
raw: |-
  {"column_names":["u.name","reviews","labels"],"edges":[],"format_version":"1.2.0","nodes":[],"notes":["More rows tie with the last."],"pagination":{"has_more":true,"next_offset":2,"total_rows":31},"query_type":"table","rows":[{"labels":["bug","needs review"],"reviews":58,"u.name":"Alice Hartley"},{"labels":[],"reviews":null,"u.name":"42"}]}
