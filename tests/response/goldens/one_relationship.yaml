input:
  query_type: traversal
  nodes:
  - type: User
    id: 10
    properties: {state: blocked, name: Tomo, username: tomo}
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
  - type: MEMBER_OF
    source: [User, 10]
    target: [Project, 5]
  - type: MEMBER_OF
    source: [User, 9]
    target: [Project, 30]
  - type: MEMBER_OF
    source: [User, 9]
    target: [Project, 5]
goon: |
  @header
  query_type:traversal
  goon_version:1.2.0
  nodes:4
  edges:3
  @nodes
  Project(2):
  5 name=API full_path=tide/api
  30 name=Web full_path=tide/web
  User(2):
  9 username=ines name="Ines Roca" state=active
  10 username=tomo name=Tomo state=blocked
  @edges
  MEMBER_OF(3):
  User:9 --> Project:5
  User:9 --> Project:30
  User:10 --> Project:5
raw: |-
  {"edges":[{"from":"User","from_id":"9","to":"Project","to_id":"5","type":"MEMBER_OF"},{"from":"User","from_id":"9","to":"Project","to_id":"30","type":"MEMBER_OF"},{"from":"User","from_id":"10","to":"Project","to_id":"5","type":"MEMBER_OF"}],"format_version":"1.2.0","nodes":[{"full_path":"tide/api","id":"5","name":"API","type":"Project"},{"full_path":"tide/web","id":"30","name":"Web","type":"Project"},{"id":"9","name":"Ines Roca","state":"active","type":"User","username":"ines"},{"id":"10","name":"Tomo","state":"blocked","type":"User","username":"tomo"}],"query_type":"traversal"}
