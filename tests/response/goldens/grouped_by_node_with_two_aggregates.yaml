input:
  query_type: aggregation
  nodes:
  - {type: Project, id: 5, properties: {name: API}}
  - {type: Project, id: 30, properties: {name: Web}}
  group_columns:
  - {name: p, kind: node, node: p, entity: Project}
  columns:
  - {name: runs, function: count, target: j}
  - {name: mean, function: avg, target: j, property: duration}
  rows:
  - {p: [Project, 30], mean: 61.5, runs: 12}
  - {p: [Project, 5], mean: 7.25, runs: 4}
goon: |
  @header
  query_type:aggregation
  goon_version:1.2.0
  nodes:2
  edges:0
  rows:2
  group_by:p(node:Project)
  aggregations:runs(count:j),mean(avg:j.duration)
  @nodes
  Project(2):
  30 name=Web
  5 name=API
  @edges
  @rows
  p=Project:30 runs=12 mean=61.5
  p=Project:5 runs=4 mean=7.25
raw: |-
  {"columns":[{"function":"count","name":"runs","target":"j"},{"function":"avg","name":"mean","property":"duration","target":"j"}],"edges":[],"format_version":"1.2.0","group_columns":[{"entity":"Project","kind":"node","name":"p","node":"p"}],"nodes":[{"id":"30","mean":61.5,"name":"Web","runs":12,"type":"Project"},{"id":"5","mean":7.25,"name":"API","runs":4,"type":"Project"}],"query_type":"aggregation"}
