input:
  query_type: aggregation
  group_columns:
  - {name: status, kind: property, node: j, property: status}
  columns:
  - {name: jobs, function: count, target: j}
  rows:
  - {jobs: 310, status: success}
  - {jobs: 44, status: failed}
  - {jobs: 7, status: null}
  - {jobs: 2, status: "null"}
  - {jobs: 1, status: ""}
goon: |
  @header
  query_type:aggregation
  goon_version:1.2.0
  nodes:0
  edges:0
  rows:5
  group_by:status(property)
  aggregations:jobs(count:j)
  @nodes
  @edges
  @rows
  status=success jobs=310
  status=failed jobs=44
  status=null jobs=7
  status="null" jobs=2
  status="" jobs=1
raw: |-
  {"columns":[{"function":"count","name":"jobs","target":"j"}],"edges":[],"format_version":"1.2.0","group_columns":[{"kind":"property","name":"status","node":"j","property":"status"}],"nodes":[],"query_type":"aggregation","rows":[{"jobs":310,"status":"success"},{"jobs":44,"status":"failed"},{"jobs":7,"status":null},{"jobs":2,"status":"null"},{"jobs":1,"status":""}]}
