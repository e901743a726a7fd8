input:
  query_type: aggregation
  columns:
  - {name: n, function: count, target: m}
  - {name: mean, function: avg, target: m, property: lines}
  rows:
  - {mean: 18.25, n: 61}
goon: |
  @header
  query_type:aggregation
  goon_version:1.2.0
  nodes:0
  edges:0
  rows:1
  aggregations:n(count:m),mean(avg:m.lines)
  @nodes
  @edges
  @rows
  n=61 mean=18.25
raw: |-
  {"columns":[{"function":"count","name":"n","target":"m","value":61},{"function":"avg","name":"mean","property":"lines","target":"m","value":18.25}],"edges":[],"format_version":"1.2.0","nodes":[],"query_type":"aggregation"}
