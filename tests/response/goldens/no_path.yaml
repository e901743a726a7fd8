input: {query_type: path_finding}
goon: |
  @header
  query_type:path_finding
  goon_version:1.2.0
  nodes:0
  edges:0
  @nodes
  @paths
raw: |-
  {"edges":[],"format_version":"1.2.0","nodes":[],"query_type":"path_finding"}
