input:
  query_type: traversal
  nodes:
  - type: Item
    id: 1
    properties: {gone: null, empty: "", draft: true, said: "true", big: 18446744073709551615,
      ratio: 0.125, nan: .nan, mail: a+b@example.com, zip: "02134"}
  - type: Item
    id: 2
    properties: {title: "say \"hi\"\n@edges\t\\\a\N\L!", updated_at: "2026-03-04 05:06:07.250",
      created_at: "2026-03-04T05:06:07Z", zone: b, area: a, status: ok, uuid: u, iid: 3}
  - type: Item
    id: 3
    properties: {type: tool, id: x1, Unit Price: 4, tags: [a, 1], sizes: {w: 2, h: 1}}
  - type: Item
    id: 4
    properties:
      description: "word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word "
goon: |
  @header
  query_type:traversal
  goon_version:1.2.0
  nodes:4
  edges:0
  @nodes
  Item(4):
  1 big=18446744073709551615 draft=true mail=a+b@example.com ratio=0.125 said="true" zip="02134"
  2 iid=3 uuid=u status=ok area=a zone=b created_at=2026-03-04T05:06:07Z updated_at=2026-03-04T05:06:07.250 title="say \"hi\"\n@edges\t\\!"
  3 "Unit Price"=4 id=x1 sizes="{\"h\":1,\"w\":2}" tags="[\"a\",1]" type=tool
  4 description="word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word wo..." description_len=250
  @edges
raw: |-
  {"edges":[],"format_version":"1.2.0","nodes":[{"big":18446744073709551615,"draft":true,"empty":"","gone":null,"id":"1","mail":"a+b@example.com","ratio":0.125,"said":"true","type":"Item","zip":"02134"},{"area":"a","created_at":"2026-03-04T05:06:07Z","id":"2","iid":3,"status":"ok","title":"say \"hi\"\n@edges\t\\\u0007\u0085\u2028!","type":"Item","updated_at":"2026-03-04 05:06:07.250","uuid":"u","zone":"b"},{"Unit Price":4,"id":"3","id_":"x1","sizes":{"h":1,"w":2},"tags":["a",1],"type":"Item","type_":"tool"},{"description":"word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word word ","id":"4","type":"Item"}],"query_type":"traversal"}
