input:
  query_type: path_finding
  nodes:
  - {type: User, id: 9, properties: {username: ines}}
  - {type: MergeRequest, id: 9007199254740993, properties: {title: Retry}}
  - {type: Project, id: 5, properties: {name: API}}
  edges:
  - {type: AUTHORED, source: [User, 9], target: [MergeRequest, 9007199254740993], path_id: 30, step: 0}
  - {type: IN_PROJECT, source: [MergeRequest, 9007199254740993], target: [Project, 5], path_id: 30, step: 1}
goon: |
  @header
  query_type:path_finding
  goon_version:1.2.0
  nodes:3
  edges:2
  @nodes
  MergeRequest(1):
  9007199254740993 title=Retry
  Project(1):
  5 name=API
  User(1):
  9 username=ines
  @paths
  path=30: User:9 --AUTHORED--> MergeRequest:9007199254740993 --IN_PROJECT--> Project:5
raw: |-
  {"edges":[{"from":"User","from_id":"9","path_id":30,"step":0,"to":"MergeRequest","to_id":"9007199254740993","type":"AUTHORED"},{"from":"MergeRequest","from_id":"9007199254740993","path_id":30,"step":1,"to":"Project","to_id":"5","type":"IN_PROJECT"}],"format_version":"1.2.0","nodes":[{"id":"9007199254740993","title":"Retry","type":"MergeRequest"},{"id":"5","name":"API","type":"Project"},{"id":"9","type":"User","username":"ines"}],"query_type":"path_finding"}
