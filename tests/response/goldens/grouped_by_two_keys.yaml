input:
  query_type: aggregation
  nodes:
  - {type: User, id: 9, properties: {username: ines}}
  group_columns:
  - {name: u, kind: node, node: u, entity: User}
  - {name: mr_state, kind: property, node: mr, property: state}
  columns:
  - {name: count, function: count}
  - {name: labels, function: collect, target: l, property: name}
  rows:
  - {u: [User, 9], mr_state: merged, count: 6, labels: [bug, ui], labels_len: 140}
  - {u: [User, 9], mr_state: opened, count: 2, labels: [bug]}
  - {u: null, mr_state: opened, count: 1, labels: null}
goon: |
  @header
  query_type:aggregation
  goon_version:1.2.0
  nodes:1
  edges:0
  rows:3
  group_by:u(node:User),mr_state(property:state)
  aggregations:count(count),labels(collect:l.name)
  @nodes
  User(1):
  9 username=ines
  @edges
  @rows
  u=User:9 mr_state=merged count=6 labels="[\"bug\",\"ui\"]" labels_len=140
  u=User:9 mr_state=opened count=2 labels="[\"bug\"]"
  u=null mr_state=opened count=1 labels=null
raw: |-
  {"columns":[{"function":"count","name":"count"},{"function":"collect","name":"labels","property":"name","target":"l"}],"edges":[],"format_version":"1.2.0","group_columns":[{"entity":"User","kind":"node","name":"u","node":"u"},{"kind":"property","name":"mr_state","node":"mr","property":"state"}],"nodes":[{"id":"9","type":"User","username":"ines"}],"query_type":"aggregation","rows":[{"count":6,"labels":["bug","ui"],"labels_len":140,"mr_state":"merged","u":{"id":"9","type":"User"}},{"count":2,"labels":["bug"],"mr_state":"opened","u":{"id":"9","type":"User"}},{"count":1,"labels":null,"mr_state":"opened","u":null}]}
