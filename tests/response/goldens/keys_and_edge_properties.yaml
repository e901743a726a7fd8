input:
  query_type: traversal
  nodes:
  - {type: City, id: São Paulo}
  - {type: City, id: "007"}
  - {type: City, id: Oslo}
  - {type: Account, id: [12, 'a|b\']}
  - {type: Account, id: [12, 7]}
  edges:
  - {type: PAID, source: [Account, [12, 7]], target: [City, São Paulo], properties: {sum: 190}}
  - {type: PAID, source: [Account, [12, 7]], target: [City, São Paulo], properties: {sum: 25}}
  - {type: PAID, source: [Account, [12, 7]], target: [City, São Paulo], properties: {sum: 190}}
goon: |
  @header
  query_type:traversal
  goon_version:1.2.0
  nodes:5
  edges:2
  @nodes
  Account(2):
  12|7
  12|a\|b\\
  City(3):
  "007"
  Oslo
  "São Paulo"
  @edges
  PAID(2):
  Account:12|7 --> City:"São Paulo" sum=25
  Account:12|7 --> City:"São Paulo" sum=190
raw: |-
  {"edges":[{"from":"Account","from_id":"12|7","properties":{"sum":25},"to":"City","to_id":"São Paulo","type":"PAID"},{"from":"Account","from_id":"12|7","properties":{"sum":190},"to":"City","to_id":"São Paulo","type":"PAID"}],"format_version":"1.2.0","nodes":[{"id":"12|7","type":"Account"},{"id":"12|a\\|b\\\\","type":"Account"},{"id":"007","type":"City"},{"id":"Oslo","type":"City"},{"id":"São Paulo","type":"City"}],"query_type":"traversal"}
