input:
  query_type: neighbors
  nodes:
  - type: User
    id: 9
    properties: {state: active, name: Ines Roca, username: ines}
  - type: Project
    id: 5
    properties: {full_path: tide/api, name: API}
  - type: MergeRequest
    id: 70
    properties: {title: Trim the cache, state: merged, iid: 4}
  - type: File
    id: 800
    properties: {path: src/cache.py}
  edges:
  - type: MEMBER_OF
    source: [User, 9]
    target: [Project, 5]
  - type: IN_PROJECT
    source: [MergeRequest, 70]
    target: [Project, 5]
  - type: CONTAINS
    source: [Project, 5]
    target: [File, 800]
goon: |
  @header
  query_type:neighbors
  goon_version:1.2.0
  nodes:4
  edges:3
  @nodes
  File(1):
  800 path=src/cache.py
  MergeRequest(1):
  70 iid=4 state=merged title="Trim the cache"
  Project(1):
  5 name=API full_path=tide/api
  User(1):
  9 username=ines name="Ines Roca" state=active
  @edges
  CONTAINS(1):
  Project:5 --> File:800
  IN_PROJECT(1):
  MergeRequest:70 --> Project:5
  MEMBER_OF(1):
  User:9 --> Project:5
raw: |-
  {"edges":[{"from":"Project","from_id":"5","to":"File","to_id":"800","type":"CONTAINS"},{"from":"MergeRequest","from_id":"70","to":"Project","to_id":"5","type":"IN_PROJECT"},{"from":"User","from_id":"9","to":"Project","to_id":"5","type":"MEMBER_OF"}],"format_version":"1.2.0","nodes":[{"id":"800","path":"src/cache.py","type":"File"},{"id":"70","iid":4,"state":"merged","title":"Trim the cache","type":"MergeRequest"},{"full_path":"tide/api","id":"5","name":"API","type":"Project"},{"id":"9","name":"Ines Roca","state":"active","type":"User","username":"ines"}],"query_type":"neighbors"}
