input:
  query_type: path_finding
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
  edges:
  - type: MEMBER_OF
    source: [User, 10]
    target: [Project, 5]
    path_id: 0
    step: 1
    reversed: true
  - type: MEMBER_OF
    source: [User, 9]
    target: [Project, 5]
    path_id: 0
    step: 0
goon: |
  @header
  query_type:path_finding
  goon_version:1.2.0
  nodes:3
  edges:2
  @nodes
  Project(1):
  5 name=API full_path=tide/api
  User(2):
  9 username=ines name="Ines Roca" state=active
  10 username=tomo name=Tomo state=blocked
  @paths
  path=0: User:9 --MEMBER_OF--> Project:5 <--MEMBER_OF-- User:10
raw: |-
  {"edges":[{"from":"User","from_id":"9","path_id":0,"step":0,"to":"Project","to_id":"5","type":"MEMBER_OF"},{"from":"User","from_id":"10","path_id":0,"reversed":true,"step":1,"to":"Project","to_id":"5","type":"MEMBER_OF"}],"format_version":"1.2.0","nodes":[{"full_path":"tide/api","id":"5","name":"API","type":"Project"},{"id":"9","name":"Ines Roca","state":"active","type":"User","username":"ines"},{"id":"10","name":"Tomo","state":"blocked","type":"User","username":"tomo"}],"query_type":"path_finding"}
