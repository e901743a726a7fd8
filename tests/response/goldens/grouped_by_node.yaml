input:
  query_type: aggregation
  nodes:
  - {type: User, id: 2, properties: {username: omar}}
  - {type: User, id: 9, properties: {username: ines}}
  - {type: User, id: 10, properties: {username: kenji}}
  group_columns:
  - {name: u, kind: node, node: u, entity: User}
  columns:
  - {name: reviews, function: count, target: u}
  rows:
  - {u: [User, 9], reviews: 81}
  - {u: [User, 10], reviews: 30}
  - {u: [User, 2], reviews: 4}
goon: |
  @header
  query_type:aggregation
  goon_version:1.2.0
  nodes:3
  edges:0
  rows:3
  group_by:u(node:User)
  aggregations:reviews(count:u)
  @nodes
  User(3):
  9 username=ines
  10 username=kenji
  2 username=omar
  @edges
  @rows
  u=User:9 reviews=81
  u=User:10 reviews=30
  u=User:2 reviews=4
raw: |-
  {"columns":[{"function":"count","name":"reviews","target":"u"}],"edges":[],"format_version":"1.2.0","group_columns":[{"entity":"User","kind":"node","name":"u","node":"u"}],"nodes":[{"id":"9","reviews":81,"type":"User","username":"ines"},{"id":"10","reviews":30,"type":"User","username":"kenji"},{"id":"2","reviews":4,"type":"User","username":"omar"}],"query_type":"aggregation"}
