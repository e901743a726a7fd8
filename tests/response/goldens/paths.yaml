input:
  query_type: path_finding
  nodes:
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
    path_id: 1
    step: 1
  - type: AUTHORED
    source: [User, 9]
    target: [MergeRequest, 71]
    path_id: 1
    step: 0
  - type: IN_PROJECT
    source: [MergeRequest, 70]
    target: [Project, 5]
    path_id: 0
    step: 1
  - type: REVIEWED
    source: [User, 9]
    target: [MergeRequest, 70]
    path_id: 0
    step: 0
goon: |
  @header
  query_type:path_finding
  goon_version:1.2.0
  nodes:4
  edges:4
  @nodes
  MergeRequest(2):
  70 iid=4 state=merged title="Trim the cache"
  71 iid=5 state=opened title=Retry
  Project(1):
  5 name=API full_path=tide/api
  User(1):
  9 username=ines name="Ines Roca" state=active
  @paths
  path=0: User:9 --REVIEWED--> MergeRequest:70 --IN_PROJECT--> Project:5
  path=1: User:9 --AUTHORED--> MergeRequest:71 --IN_PROJECT--> Project:5
raw: |-
  {"edges":[{"from":"User","from_id":"9","path_id":0,"step":0,"to":"MergeRequest","to_id":"70","type":"REVIEWED"},{"from":"MergeRequest","from_id":"70","path_id":0,"step":1,"to":"Project","to_id":"5","type":"IN_PROJECT"},{"from":"User","from_id":"9","path_id":1,"step":0,"to":"MergeRequest","to_id":"71","type":"AUTHORED"},{"from":"MergeRequest","from_id":"71","path_id":1,"step":1,"to":"Project","to_id":"5","type":"IN_PROJECT"}],"format_version":"1.2.0","nodes":[{"id":"70","iid":4,"state":"merged","title":"Trim the cache","type":"MergeRequest"},{"id":"71","iid":5,"state":"opened","title":"Retry","type":"MergeRequest"},{"full_path":"tide/api","id":"5","name":"API","type":"Project"},{"id":"9","name":"Ines Roca","state":"active","type":"User","username":"ines"}],"query_type":"path_finding"}
