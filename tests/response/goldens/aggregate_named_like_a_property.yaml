input:
  query_type: aggregation
  nodes:
  - {type: Project, id: 5, properties: {stars: 3}}
  group_columns:
  - {name: p, kind: node, node: p, entity: Project}
  columns:
  - {name: stars, function: count, target: u}
  rows:
  - {p: [Project, 5], stars: 8}
goon: |
  @header
  query_type:aggregation
  goon_version:1.2.0
  nodes:1
  edges:0
  rows:1
  group_by:p(node:Project)
  aggregations:stars(count:u)
  @nodes
  Project(1):
  5 stars=3
  @edges
  @rows
  p=Project:5 stars=8
raw: |-
  {"columns":[{"function":"count","name":"stars","target":"u"}],"edges":[],"format_version":"1.2.0","group_columns":[{"entity":"Project","kind":"node","name":"p","node":"p"}],"nodes":[{"id":"5","stars":3,"type":"Project"}],"query_type":"aggregation","rows":[{"p":{"id":"5","type":"Project"},"stars":8}]}
