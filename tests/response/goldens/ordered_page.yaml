input:
  query_type: traversal
  nodes:
  - {type: User, id: 10, properties: {username: kenji}}
  - {type: MergeRequest, id: 71, properties: {iid: 5}}
  - {type: User, id: 9, properties: {username: ines}}
  - {type: MergeRequest, id: 70, properties: {iid: 4}}
  edges:
  - {type: AUTHORED, source: [User, 10], target: [MergeRequest, 71]}
  - {type: AUTHORED, source: [User, 9], target: [MergeRequest, 70]}
  order_by: [-mr.iid, u.username]
  truncated: true
  pagination: {has_more: true, total_rows: 50, next_offset: 12}
goon: |
  @header
  query_type:traversal
  goon_version:1.2.0
  nodes:4
  edges:2
  truncated:true
  has_more:true
  total_rows:50
  next_offset:12
  order_by:-mr.iid,u.username
  @nodes
  MergeRequest(2):
  71 iid=5
  70 iid=4
  User(2):
  10 username=kenji
  9 username=ines
  @edges
  AUTHORED(2):
  User:9 --> MergeRequest:70
  User:10 --> MergeRequest:71
raw: |-
  {"edges":[{"from":"User","from_id":"9","to":"MergeRequest","to_id":"70","type":"AUTHORED"},{"from":"User","from_id":"10","to":"MergeRequest","to_id":"71","type":"AUTHORED"}],"format_version":"1.2.0","nodes":[{"id":"71","iid":5,"type":"MergeRequest"},{"id":"70","iid":4,"type":"MergeRequest"},{"id":"10","type":"User","username":"kenji"},{"id":"9","type":"User","username":"ines"}],"order_by":["-mr.iid","u.username"],"pagination":{"has_more":true,"next_offset":12,"total_rows":50},"query_type":"traversal","truncated":true}
