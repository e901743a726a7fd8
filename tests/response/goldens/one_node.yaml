input:
  query_type: traversal
  nodes:
  - type: User
    id: 10
    properties: {state: blocked, name: Tomo, username: tomo}
  - type: User
    id: 9
    properties: {state: active, name: Ines Roca, username: ines}
goon: |
  @header
  query_type:traversal
  goon_version:1.2.0
  nodes:2
  edges:0
  @nodes
  User(2):
  9 username=ines name="Ines Roca" state=active
  10 username=tomo name=Tomo state=blocked
  @edges
raw: |-
  {"edges":[],"format_version":"1.2.0","nodes":[{"id":"9","name":"Ines Roca","state":"active","type":"User","username":"ines"},{"id":"10","name":"Tomo","state":"blocked","type":"User","username":"tomo"}],"query_type":"traversal"}
