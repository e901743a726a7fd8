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
    id: 5
    properties: {full_path: tide/api, name: API}
  - type: MergeRequest
    id: 71
    properties: {title: Retry, state: opened, iid: 5}
  - type: MergeRequest
    id: 70
    properties: {title: Trim the cache, state: merged, iid: 4}
  edges:
  - type: IN_PROJECT
    source: [MergeRequest, 71]
    target: [Project, 5]
  - type: IN_PROJECT
    source: [MergeRequest, 70]
    target: [Project, 5]
  - type: AUTHORED
    source: [User, 10]
    target: [MergeRequest, 70]
  - type: AUTHORED
    source: [User, 9]
    target: [MergeRequest, 71]
goon: |
  @header
  query_type:traversal
  goon_version:1.2.0
  nodes:5
  edges:4
  @nodes
  MergeRequest(2):
  70 iid=4 state=merged title="Trim the cache"
  71 iid=5 state=opened title=Retry
  Project(1):
  5 name=API full_path=tide/api
  User(2):
  9 username=ines name="Ines Roca" state=active
  10 username=tomo name=Tomo state=blocked
  @edges
  AUTHORED(2):
  User:9 --> MergeRequest:71
  User:10 --> MergeRequest:70
  IN_PROJECT(2):
  MergeRequest:70 --> Project:5
  MergeRequest:71 --> Project:5
raw: |-
  {"edges":[{"from":"User","from_id":"9","to":"MergeRequest","to_id":"71","type":"AUTHORED"},{"from":"User","from_id":"10","to":"MergeRequest","to_id":"70","type":"AUTHORED"},{"from":"MergeRequest","from_id":"70","to":"Project","to_id":"5","type":"IN_PROJECT"},{"from":"MergeRequest","from_id":"71","to":"Project","to_id":"5","type":"IN_PROJECT"}],"format_version":"1.2.0","nodes":[{"id":"70","iid":4,"state":"merged","title":"Trim the cache","type":"MergeRequest"},{"id":"71","iid":5,"state":"opened","title":"Retry","type":"MergeRequest"},{"full_path":"tide/api","id":"5","name":"API","type":"Project"},{"id":"9","name":"Ines Roca","state":"active","type":"User","username":"ines"},{"id":"10","name":"Tomo","state":"blocked","type":"User","username":"tomo"}],"query_type":"traversal"}
