input:
  query_type: traversal
  nodes:
  - type: User
    id: 9
    properties: {state: active, name: Ines Roca, username: ines}
  - type: Project
    id: 30
    properties: {full_path: tide/web, name: Web}
  - type: Project
    id: 5
    properties: {full_path: tide/api, name: API}
  edges:
  - type: MEMBER_OF|OWNS
    source: [User, 9]
    target: [Project, 5]
    depth: 1
  - type: MEMBER_OF
    source: [User, 9]
    target: [Project, 30]
    depth: 3
  - type: MEMBER_OF
    source: [User, 9]
    target: [Project, 30]
    depth: 2
  - type: MEMBER_OF
    source: [User, 9]
    target: [Project, 5]
    depth: 1
goon: |
  @header
  query_type:traversal
  goon_version:1.2.0
  nodes:3
  edges:4
  @nodes
  Project(2):
  5 name=API full_path=tide/api
  30 name=Web full_path=tide/web
  User(1):
  9 username=ines name="Ines Roca" state=active
  @edges
  MEMBER_OF(3):
  User:9 --> Project:5 depth=1
  User:9 --> Project:30 depth=2
  User:9 --> Project:30 depth=3
  MEMBER_OF|OWNS(1):
  User:9 --> Project:5 depth=1
raw: |-
  {"edges":[{"depth":1,"from":"User","from_id":"9","to":"Project","to_id":"5","type":"MEMBER_OF"},{"depth":2,"from":"User","from_id":"9","to":"Project","to_id":"30","type":"MEMBER_OF"},{"depth":3,"from":"User","from_id":"9","to":"Project","to_id":"30","type":"MEMBER_OF"},{"depth":1,"from":"User","from_id":"9","to":"Project","to_id":"5","type":"MEMBER_OF|OWNS"}],"format_version":"1.2.0","nodes":[{"full_path":"tide/api","id":"5","name":"API","type":"Project"},{"full_path":"tide/web","id":"30","name":"Web","type":"Project"},{"id":"9","name":"Ines Roca","state":"active","type":"User","username":"ines"}],"query_type":"traversal"}
