input:
  query_type: traversal
  pagination: {has_more: false, total_rows: 0}
goon: |
  @header
  query_type:traversal
  goon_version:1.2.0
  nodes:0
  edges:0
  total_rows:0
  @nodes
  @edges
raw: |-
  {"edges":[],"format_version":"1.2.0","nodes":[],"pagination":{"has_more":false,"total_rows":0},"query_type":"traversal"}
