input:
  query_type: aggregation
  columns:
  - {name: people, function: count, target: u}
  rows:
  - {people: 250}
  sql: ["SELECT count()\nFROM users"]
goon: |
  @header
  query_type:aggregation
  goon_version:1.2.0
  nodes:0
  edges:0
  rows:1
  aggregations:people(count:u)
  @nodes
  @edges
  @rows
  people=250
  @sql
  SELECT count()\nFROM users
raw: |-
  {"columns":[{"function":"count","name":"people","target":"u","value":250}],"edges":[],"format_version":"1.2.0","nodes":[],"query_type":"aggregation","raw_query_strings":["SELECT count()\nFROM users"]}
